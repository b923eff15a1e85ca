// What a commit that is about to be made changes by the user's own hand.
import { diffTrees, type TreeChange } from '../git/diffs';
import { headCommit, type Repository } from '../git/repository';
import { isMerging, stagedSources } from '../git/staged-sources';
import { listFiles } from '../git/trees';
import type { FileTree } from '../model/tree';

export interface StagedCommit {
  /** The commit's files. */
  tree: FileTree;
  /** For each tree that it is made from, HEAD's first, the files in which it differs from them all. */
  changes: TreeChange[][];
}

/** `index` is the one that Git commits, which under -a or with paths is not the worktree's own. */
export async function stagedCommit(repo: Repository, index: string | undefined): Promise<StagedCommit> {
  const tree = await repo.git.text(['write-tree'], { env: { GIT_INDEX_FILE: index } });
  // What a stash has merged is the user's own work.
  const sources = [headCommit(repo), ...(await stagedSources(repo, isMerging(repo)))];
  const diffs = await Promise.all(sources.map((source) => diffTrees(repo.git, source, tree)));
  const paths = diffs.map((diff) => new Set(diff.map((change) => change.path)));
  const isOwn = (change: TreeChange): boolean => paths.every((differing) => differing.has(change.path));
  return { tree: await listFiles(repo, tree), changes: diffs.map((diff) => diff.filter(isOwn)) };
}
