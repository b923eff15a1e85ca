// The calls that write the working tree. `git sparse-checkout` is never one of them: it deletes ignored files.
import type { LayoutMode } from '../planning/layout';
import type { TreeEntry } from '../planning/tree';
import { SKIP_LFS } from './lfs';
import { indexInfo } from './objects';
import { joinRecords } from './run';
import type { Git } from './run';
import { SEE_ALL, stagedEntry } from './status';

export interface TreeUpdate {
  /** Undefined when nothing is checked out yet. */
  from: string | undefined;
  to: string;
  /** Undefined to go by the repository's own settings. */
  mode: LayoutMode | undefined;
  /** Files on disk that already hold the target's content. */
  adopted: readonly TreeEntry[];
  hasConflicts: boolean;
  onStart: (pid: number) => void;
}

const INDEX_INFO = ['update-index', '-z', '--index-info'];

/** Applies the patterns and the new commit in one pass, keeping staged, dirty and ignored files. */
export async function updateTree(base: Git, update: TreeUpdate): Promise<void> {
  const { from, to, mode, adopted, onStart } = update;
  const git = base.with({
    config: mode === undefined ? ['index.sparse=false'] : [...SEE_ALL, `core.sparseCheckoutCone=${mode === 'cone'}`],
  });
  // read-tree refuses an index with conflicts, so they are taken out for the moment. Their files are not touched.
  const conflicts = update.hasConflicts ? await git.records(['ls-files', '--unmerged', '-z']) : [];
  const entries = [...adopted, ...conflicts.map((record) => ({ ...stagedEntry(record), mode: '0' }))];
  if (entries.length > 0) await git.bytes(INDEX_INFO, { input: indexInfo(entries) });
  // Without the refresh, a file that was merely touched would count as dirty and stay behind.
  if (from !== undefined || adopted.length > 0)
    await git.attempt(['update-index', '-q', '--ignore-submodules', '--refresh']);
  // Two trees keep staged work, where one would reset it. Recursing could delete a dirty file in a submodule.
  await git.bytes(['read-tree', '--no-recurse-submodules', '-mu', '-v', ...(from === undefined ? [] : [from]), to], {
    onStart,
    meter: true,
  });
  if (conflicts.length > 0) await git.bytes(INDEX_INFO, { input: joinRecords(conflicts) });
}

/** Writes files that were removed from the disk. Never overwrites. */
export async function writeFiles(git: Git, paths: readonly string[], recordStats: boolean): Promise<void> {
  if (paths.length === 0) return;
  await git.bytes(['checkout-index', ...(recordStats ? ['--index'] : []), '-z', '--stdin'], {
    input: joinRecords(paths),
    config: ['index.sparse=false'],
  });
}

export async function restoreMissingFiles(
  git: Git,
  except: ReadonlySet<string>,
  leavePointers: boolean,
): Promise<void> {
  const missing = (await git.records(['ls-files', '--deleted', '--deduplicate', '-z'])).filter(
    (path) => !except.has(path),
  );
  await writeFiles(
    git.with({ env: leavePointers ? SKIP_LFS : {}, config: ['lfs.skipdownloaderrors=true'] }),
    missing,
    false,
  );
}

/** Collapses the folders outside the cone, where the sparse index is on. */
export async function rewriteIndex(git: Git): Promise<void> {
  await git.bytes(['update-index', '--force-write-index']);
}
