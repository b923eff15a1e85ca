import * as path from 'node:path';
import { exists, readText } from './disk';

/** Whether the checkout around a folder has sparse patterns. By files alone, so that a full checkout starts no Git. */
export function mayBeSparse(folder: string): boolean {
  const link = path.join(folder, '.git');
  if (!exists(link)) return path.dirname(folder) !== folder && mayBeSparse(path.dirname(folder));
  const gitDir = path.resolve(folder, /^gitdir: (.*)/.exec(readText(link) ?? '')?.[1] ?? '.git');
  return (readText(path.join(gitDir, 'info', 'sparse-checkout')) ?? '/*').trim() !== '/*';
}
