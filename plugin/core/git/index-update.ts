// The calls that write the working tree. `git sparse-checkout` is never aimed at it: it deletes ignored files.
import type { LayoutMode } from '../model/layout';
import type { TreeEntry } from '../model/tree';
import type { ChildResult } from '../support/child';
import { SKIP_LFS } from './lfs';
import { indexInfo } from './objects';
import { gitFailure, joinRecords, type Git } from './run';
import { SEE_ALL, stagedEntry, TRUST_SKIP_BITS } from './status';

export interface TreeUpdate {
  /** Undefined when nothing is checked out yet. */
  from: string | undefined;
  to: string;
  /** Undefined to go by the repository's own settings. */
  mode: LayoutMode | undefined;
  /** Files on disk that already hold the target's content. */
  adopted: readonly TreeEntry[];
  hasConflicts: boolean;
  /** A first try that trusts the index. Undefined where an edit may hide behind a skip bit. */
  hurry: ((git: Git) => Promise<ChildResult>) | undefined;
  leftAnyBehind: () => boolean;
}

export const NEEDS_REFRESH = /not up ?to ?date|would be|already present/;
const INDEX_INFO = ['update-index', '-z', '--index-info'];

/** Given two trees, read-tree keeps staged work. Given one, it would reset it. */
export function mergeTrees(git: Git, from: string | undefined, to: string): Promise<ChildResult> {
  // Recursing could delete a dirty file in a submodule.
  return git.attempt(['read-tree', '--no-recurse-submodules', '-mu', '-v', ...(from === undefined ? [] : [from]), to], {
    relay: () => false,
    env: { LC_ALL: 'C' },
  });
}

/** Applies the patterns and the new commit in one pass, keeping staged, dirty and ignored files. */
export async function updateTree(base: Git, update: TreeUpdate): Promise<void> {
  const { from, to, mode, adopted } = update;
  const gitWith = (sparse: readonly string[]): Git =>
    base.with({
      config: mode === undefined ? ['index.sparse=false'] : [...sparse, `core.sparseCheckoutCone=${mode === 'cone'}`],
    });
  const git = gitWith(SEE_ALL);
  // read-tree refuses an index with conflicts, so they are taken out for the moment. Their files are not touched.
  const conflicts = update.hasConflicts ? await git.records(['ls-files', '--unmerged', '-z']) : [];
  const entries = [...adopted, ...conflicts.map((record) => ({ ...stagedEntry(record), mode: '0' }))];
  if (entries.length > 0) await git.bytes(INDEX_INFO, { input: indexInfo(entries) });

  // Refreshing the index and looking behind its skip bits cost as much as the change, and are seldom needed. Without
  // them Git errs on the safe side: it refuses, or leaves files behind. Only then is it run again with both.
  const quick = adopted.length === 0 ? await update.hurry?.(gitWith(TRUST_SKIP_BITS)) : undefined;
  let result = quick;
  if (!quick || NEEDS_REFRESH.test(quick.stderr) || (quick.exitCode === 0 && update.leftAnyBehind())) {
    await git.attempt(['update-index', '-q', '--ignore-submodules', '--refresh']);
    result = await mergeTrees(git, quick?.exitCode === 0 ? to : from, to);
  }
  if (result && result.exitCode !== 0) throw gitFailure(['read-tree'], result);
  if (conflicts.length > 0) await git.bytes(INDEX_INFO, { input: joinRecords(conflicts) });
}

export async function markInIndex(git: Git, flag: string, paths: readonly string[]): Promise<void> {
  await git.bytes(['update-index', flag, '-z', '--stdin'], { input: joinRecords(paths) });
}

/**
 * A first checkout of named files. Git would try each of thousands of patterns on each file to learn what we already
 * know, so the skip bits are set outright. With nothing on disk yet, there is nothing to merge or remove.
 */
export async function populateWithFiles(
  base: Git,
  commit: string,
  written: readonly string[],
  skipped: readonly string[],
): Promise<void> {
  const git = base.with({ config: TRUST_SKIP_BITS });
  await git.bytes(['read-tree', '--no-recurse-submodules', commit]);
  await markInIndex(git, '--skip-worktree', skipped);
  await writeFiles(git, written, true);
}

/** Never overwrites. */
export async function writeFiles(git: Git, paths: readonly string[], recordStats: boolean): Promise<void> {
  if (paths.length === 0) return;
  await git.bytes(['checkout-index', ...(recordStats ? ['--index'] : []), '-z', '--stdin'], {
    input: joinRecords(paths),
  });
}

export async function restoreMissingFiles(
  git: Git,
  isWanted: (path: string) => boolean,
  leavePointers: boolean,
): Promise<void> {
  const missing = (await git.records(['ls-files', '--deleted', '--deduplicate', '-z'])).filter(isWanted);
  await writeFiles(
    git.with({ env: leavePointers ? SKIP_LFS : {}, config: ['lfs.skipdownloaderrors=true', 'index.sparse=false'] }),
    missing,
    false,
  );
}

/** Collapses the folders outside the cone, where the sparse index is on. */
export async function rewriteIndex(git: Git): Promise<void> {
  await git.bytes(['update-index', '--force-write-index']);
}
