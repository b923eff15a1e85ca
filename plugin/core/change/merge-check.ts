// In a sparse checkout, Git's merge and rebase overwrite untracked and ignored files. This finds them first.
import { diffTrees, type TreeChange } from '../git/diffs';
import { markInIndex } from '../git/index-update';
import { emptyTree, prefetch, prefetchTrees } from '../git/objects';
import { headCommit, type Repository } from '../git/repository';
import { gitFailure, splitRecords, type Git } from '../git/run';
import { stagedEntry, surveyWorktree, type LocalWork } from '../git/status';
import { SUBMODULE_MODE, type TreeEntry } from '../model/tree';
import { pathsOf } from '../support/paths';
import type { Blocker } from './change';
import { findObstacles } from './obstacles';
import { refusalFor } from './refusals';

export interface MergeOrRebase {
  /** The commits to merge, or the one to rebase onto. */
  theirs: readonly string[];
  /** For a rebase, the commits after this one are replayed. */
  replaysFrom?: string;
  /** Whether Git wants an index with nothing staged, as it does for all but a fast-forward. */
  makesCommit: boolean;
  /** Whether Git puts edits to tracked files away meanwhile. */
  stashes: boolean;
}

/** No file has this id, so whatever is at the path is in the way. */
const unknownEntry = (path: string): TreeEntry => ({ path, mode: '100644', oid: '' });

/** A changed path that is a file on neither side is a submodule. */
const entryAfter = ({ path, oids }: TreeChange): TreeEntry => ({
  path,
  mode: oids.length === 0 ? SUBMODULE_MODE : '100644',
  oid: oids.at(-1) ?? '',
});

/** The files that differ once `theirs` is merged. Gets the blobs that this takes in one trip. */
async function mergeOutcome(repo: Repository, ours: string, theirs: string): Promise<TreeChange[]> {
  const { git } = repo;
  const base = await git.optional(['merge-base', ours, theirs]);
  await prefetchTrees(repo, [ours, theirs, ...(base ? [base] : [])]);
  const start = base ?? (await emptyTree(git));
  const [mine, incoming] = await Promise.all([diffTrees(git, start, ours), diffTrees(git, start, theirs)]);
  const [minePaths, incomingPaths] = [mine, incoming].map((diff) => new Set(diff.map(({ path }) => path)));
  const { layout } = repo;
  await prefetch(repo, [
    ...incoming.flatMap(({ path, oids, status }) => {
      if (minePaths?.has(path)) return oids;
      return layout?.holds(path) && status !== 'D' ? oids.slice(-1) : [];
    }),
    ...mine.flatMap(({ path, oids }) => (incomingPaths?.has(path) ? oids : [])),
  ]);
  if (base === ours || base === undefined) return incoming;
  // Only the merge itself knows where a renamed folder takes a new file. Exit code 1 means conflicts.
  const args = ['merge-tree', '--write-tree', '--no-messages', '-z', ours, theirs];
  // A driver of the user's may prompt or take minutes. One that fails makes a conflict, which counts as a change.
  const config = repo.config.subsections('merge', 'driver').map((name) => `merge.${name}.driver=false`);
  const merged = await git.attempt(args, { isRemote: true, config });
  if (merged.exitCode > 1) throw gitFailure(args, merged);
  const [tree = '', ...conflicts] = splitRecords(merged.stdout);
  const conflicted = conflicts.map(stagedEntry).map(({ path }) => ({ path, status: 'M', isFolder: false, oids: [''] }));
  return [...(await diffTrees(git, ours, tree)), ...conflicted];
}

/** A rebase checks out their commit, and then writes whatever each of ours touches, even if a later one removes it. */
async function pathsWrittenByRebase(repo: Repository, ours: string, onto: string, from: string): Promise<string[]> {
  const flags = ['-z', '-m', '--format=', '--name-only', '--no-renames', '--no-show-signature'];
  const log = ['log', ...flags, `${from}..${ours}`, '--'];
  const [dropped, replayed] = await Promise.all([diffTrees(repo.git, onto, ours), repo.git.records(log)]);
  return [...dropped.filter(({ status }) => status === 'D').map(({ path }) => path), ...replayed];
}

/** Refuses if local work is in the way. Otherwise gives the edited files that are marked assume-unchanged. */
export async function checkMergeIsSafe(repo: Repository, request: MergeOrRebase): Promise<string[]> {
  const { theirs, replaysFrom, makesCommit, stashes } = request;
  const ours = headCommit(repo);
  const { present, work, unmarked } = await surveyWorktree(repo);
  const changes: TreeChange[] = [];
  for (const commit of theirs) changes.push(...(await mergeOutcome(repo, ours, commit)));
  const passing = replaysFrom === undefined ? [] : await pathsWrittenByRebase(repo, ours, theirs[0] ?? '', replaysFrom);
  const tracked = work.filter((item) => item.kind !== 'untracked' && !(item.isSubmodule && item.kind === 'modified'));
  // Stashing, or aborting a merge, restores a deleted file over whatever has taken its place.
  const restored = tracked.filter(({ kind, staged }) => kind === 'deleted' || (kind === 'staged' && !staged));
  const written = changes.filter(({ status }) => status !== 'D').map(entryAfter);
  let arriving = [...written, ...passing.map(unknownEntry)].filter(({ path }) => !present.has(path));
  const touched = new Set([...changes.map(({ path }) => path), ...passing]);
  if (makesCommit || stashes) arriving = [...arriving, ...pathsOf(restored).map(unknownEntry)];
  const replaced = [...touched].filter((path) => present.has(path));
  const { blockers } = await findObstacles(repo, arriving, [], replaced);
  const isInTheWay = ({ path, kind }: LocalWork): boolean =>
    stashes
      ? kind === 'intent-to-add' || kind === 'conflicted'
      : touched.has(path) || (makesCommit && ['staged', 'intent-to-add', 'conflicted'].includes(kind));
  const dirty = tracked
    .filter(isInTheWay)
    .map(({ path, kind }): Blocker => ({ path, what: kind, danger: 'overwritten' }));
  if (blockers.length + dirty.length > 0) throw refusalFor([...blockers, ...dirty]);
  // Git would take absent files without a skip bit for deletions, and stash them or refuse to rebase.
  if (unmarked.length > 0) await markInIndex(repo.git, '--skip-worktree', unmarked);
  return tracked.filter((item) => item.isAssumedUnchanged).map((item) => item.path);
}

/** Git resets the tree when it stashes and when a merge fails, and saves only the edits that it can see. */
export async function withEditsShown(git: Git, paths: readonly string[], run: () => Promise<void>): Promise<void> {
  if (paths.length === 0) return run();
  await markInIndex(git, '--no-assume-unchanged', paths);
  try {
    await run();
  } finally {
    await markInIndex(git.with({ signal: undefined }), '--assume-unchanged', paths).catch(() => undefined);
  }
}
