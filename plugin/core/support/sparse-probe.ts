// Looks at the checkout around a folder by files alone, so that a full checkout starts no Git.
import * as path from 'node:path';
import { exists, readText } from './disk';

export function worktreeAround(folder: string): { root: string; gitDir: string } | undefined {
  const link = path.join(folder, '.git');
  if (!exists(link)) return path.dirname(folder) === folder ? undefined : worktreeAround(path.dirname(folder));
  return { root: folder, gitDir: path.resolve(folder, /^gitdir: (.*)/.exec(readText(link) ?? '')?.[1] ?? '.git') };
}

/** Whether the worktree around this folder has sparse patterns. */
export function mayBeSparse(folder: string): boolean {
  const gitDir = worktreeAround(folder)?.gitDir;
  return gitDir !== undefined && (readText(path.join(gitDir, 'info', 'sparse-checkout')) ?? '/*').trim() !== '/*';
}
