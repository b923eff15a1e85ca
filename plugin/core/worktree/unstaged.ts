// Unstaging a change leaves it in the worktree. For an absent file Git changes the index alone, and the change is gone.
// This puts on disk what a full clone would have there.
import { diffTrees } from '../git/diffs';
import { checkOutFiles, markInIndex } from '../git/index-update';
import { filesInAncestors } from '../git/lfs';
import { prefetchFiles, withIndexOf } from '../git/objects';
import { headCommit, indexFile, type Repository } from '../git/repository';
import { mapPairs } from '../git/run';
import { stagedSources } from '../git/staged-sources';
import { TRUST_SKIP_BITS, type LocalWork } from '../git/status';
import { indexBefore, type IndexEvent } from '../hooks/index-hook';
import { SUBMODULE_MODE, type FileTree, type TreeEntry } from '../model/tree';
import { DiskProbe } from '../support/disk';
import { pathsOf } from '../support/paths';
import { unique } from '../support/text';

/** Each path at which an index differs from HEAD, with its entry, or undefined where it has none. */
async function stagedIn({ git }: Repository, index: string): Promise<Map<string, TreeEntry | undefined>> {
  const args = ['diff-index', '--cached', '-z', '--no-renames', '--diff-filter=u', 'HEAD', '--'];
  const fields = await git.records(args, { config: TRUST_SKIP_BITS, env: { GIT_INDEX_FILE: index } });
  const entries = mapPairs(fields, (record, path) => {
    const [, mode = '', , oid = '', status] = record.split(' ');
    return [path, status === 'D' ? undefined : { path, mode, oid }] as const;
  });
  return new Map(entries);
}

/** The files that some commit or stash deletes. Any other was staged as deleted only because it was absent. */
async function trulyDeleted(repo: Repository, head: FileTree, paths: readonly string[]): Promise<string[]> {
  const sources = paths.some((path) => head.isFile(path)) ? await stagedSources(repo, true) : [];
  const diffs = await Promise.all(sources.map((source) => diffTrees(repo.git, headCommit(repo), source)));
  const gone = new Set(diffs.flat().flatMap(({ path, status }) => (status === 'D' ? path : [])));
  return paths.filter((path) => gone.has(path) || !head.isFile(path));
}

/** Call this before HEAD moves; `head` has HEAD's files. Gives the deletions, which nothing on disk can show. */
export async function restoreUnstaged(repo: Repository, head: FileTree, event: IndexEvent): Promise<LocalWork[]> {
  const earlier = indexBefore(repo);
  // With no earlier index, a reset is taken to have started with nothing staged. No other command allows that guess.
  if (earlier === undefined && event !== 'reset') return [];
  const [before, now] = await Promise.all([
    earlier ? stagedIn(repo, earlier) : undefined,
    stagedIn(repo, indexFile(repo)),
  ]);
  const entryIn = (staged: typeof before, path: string): TreeEntry | undefined =>
    staged?.has(path) ? staged.get(path) : head.entry(path);
  const probe = new DiskProbe(repo.root);
  const lost: TreeEntry[] = [];
  const [returned, removed] = [[], []] as [string[], string[]];
  for (const path of unique(before?.keys() ?? [], now.keys())) {
    const [was, is] = [entryIn(before, path), entryIn(now, path)];
    const isAbsent = repo.layout?.holds(path) === false && !probe.stats(path) && !probe.nonFolderAbove(path);
    if (!isAbsent || (was?.oid === is?.oid && was?.mode === is?.mode) || (was ?? is)?.mode === SUBMODULE_MODE) continue;
    if (!was) returned.push(path);
    else if (is || event === 'reset') lost.push(was);
    // A patch that takes a file out of the index means it to go from the worktree too.
    else removed.push(path);
  }
  const deleted = await trulyDeleted(repo, head, returned);
  if (deleted.length > 0) await markInIndex(repo.git, '--no-skip-worktree', deleted);
  if (lost.length > 0) {
    const entries = [...filesInAncestors('.gitattributes', head, lost), ...lost];
    await prefetchFiles(repo, entries);
    await withIndexOf(repo, entries, (git) => checkOutFiles(git, pathsOf(lost), false));
  }
  return [...deleted, ...removed].map((path) => ({ path, kind: 'deleted' }));
}

/** The untracked files that a stash is about to bring back, from the index that it has made for them. */
export async function untrackedToCome({ git }: Repository, index: string | undefined): Promise<LocalWork[]> {
  const paths = await git.records(['ls-files', '-z'], { config: TRUST_SKIP_BITS, env: { GIT_INDEX_FILE: index } });
  return paths.map((path) => ({ path, kind: 'untracked' }));
}
