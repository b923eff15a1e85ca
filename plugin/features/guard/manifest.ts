import * as path from 'node:path';
import { readText } from '../../core/support/disk';
import { asObject, type Json } from '../../core/support/values';

/** A folder's package.json as a manager reads it. Undefined where that fails, which is for the manager to report. */
export function manifestIn(folder: string): Json | undefined {
  try {
    return asObject(JSON.parse(readText(path.join(folder, 'package.json'))?.trim() ?? ''));
  } catch {
    return undefined;
  }
}

export const scriptsIn = (folder: string): Json => asObject(manifestIn(folder)?.scripts);
