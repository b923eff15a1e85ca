// The calls that write the working tree. `git sparse-checkout` is never aimed at it: it deletes ignored files.
import type { ChildResult } from '../support/child';
import { IN_ENGLISH, joinRecords, type Git } from './run';

/** Given two trees, read-tree keeps staged work. Given one, it would reset that work. */
export function mergeTrees(git: Git, from: string | undefined, to: string): Promise<ChildResult> {
  // Recursing could delete a dirty file in a submodule.
  const args = ['read-tree', '--no-recurse-submodules', '-mu', '-v', ...(from === undefined ? [] : [from]), to];
  return git.attempt(args, { ...IN_ENGLISH, relay: () => false });
}

export async function markInIndex(git: Git, flag: string, paths: readonly string[]): Promise<void> {
  await git.bytes(['update-index', flag, '-z', '--stdin'], { input: joinRecords(paths) });
}

/** Never overwrites. */
export async function checkOutFiles(git: Git, paths: readonly string[], recordStats: boolean): Promise<void> {
  if (paths.length === 0) return;
  const input = joinRecords(paths);
  await git.bytes(['checkout-index', ...(recordStats ? ['--index'] : []), '-z', '--stdin'], { input });
}
