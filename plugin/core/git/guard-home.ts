// Where the guard keeps its notes in the git directory. The hooks, and whatever copies untracked files, read them too.
import * as path from 'node:path';
import { readRecord } from '../support/disk';

/** From the git directory. The loaders that teams have committed name it. */
export const GUARD_HOME = 'monosparse/script-guard';

/** The second line of each file that is the guard's to change or remove. */
export const SIGNATURE = 'monosparse wrote this, to stop the scripts of packages that are not checked out.';

export const guardHome = ({ gitDir }: { gitDir: string }): string => path.join(gitDir, GUARD_HOME);

export const guardListFile = (home: string): string => path.join(home, 'files.json');

/** The untracked files that the guard has written in the worktree. */
export const guardFiles = (home: string): string[] => readRecord<{ files: string[] }>(guardListFile(home))?.files ?? [];
