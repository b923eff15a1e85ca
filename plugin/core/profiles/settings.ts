import type { AbsentTasks } from '../model/selection';
import { readOne, type Revision } from '../revision/revision';
import { LIMITS } from '../support/limits';
import { childOf } from '../support/paths';
import { parseChecked } from './json';
import * as validators from './validators';

export const SPARSE_FOLDER = '.sparse';

/** `.sparse/config.json`. */
export interface Settings {
  workspace?: string;
  skeletonFolders?: string[];
  defaultBase?: string;
  hooks?: boolean;
  lean?: boolean;
  sparseIndex?: boolean;
  scriptGuard?: boolean;
  absentTasks?: AbsentTasks;
  shareCache?: boolean;
}

export function settingsFile(home: string): string {
  return childOf(home, `${SPARSE_FOLDER}/config.json`);
}

export async function readSettings(revision: Revision, home: string): Promise<Settings> {
  const file = settingsFile(home);
  const bytes = await readOne(revision, file, LIMITS.profileBytes);
  return bytes ? parseChecked<Settings>(file, bytes, validators.config) : {};
}
