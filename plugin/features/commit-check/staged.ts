// What a commit that is about to be made changes by the user's own hand.
import { diffTrees, type TreeChange } from '../../core/git/diffs';
import { reachableObjects, readBlobs } from '../../core/git/objects';
import { headCommit, type Repository } from '../../core/git/repository';
import { isMerging, stagedSources } from '../../core/git/staged-sources';
import { listFiles } from '../../core/git/trees';
import type { FileTree } from '../../core/model/tree';
import { decodeNames } from '../../core/support/names';
import type { Edit } from './lines';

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

/** The old and new text of each file that is not deleted, and whose old one can be had. */
export async function editsOf(repo: Repository, changes: readonly TreeChange[]): Promise<Edit[]> {
  const edited = changes.filter(({ status, oids }) => status !== 'D' && oids.length > 0);
  const wanted = edited.flatMap((file) => file.oids);
  const readable = await reachableObjects(repo, wanted);
  const files = edited.filter((file) => file.oids.every((oid) => readable.has(oid)));
  const oids = files.flatMap((file) => file.oids);
  // Of a binary file it is enough to know that it has changed.
  const blobs = (await readBlobs(repo.git, oids)).map((blob, index) =>
    blob.subarray(0, 8000).includes(0) ? (oids[index] ?? '') : decodeNames(blob),
  );
  let next = 0;
  return files.map(({ path, oids: { length } }) => ({
    path,
    before: length === 2 ? (blobs[next++] ?? '') : '',
    after: blobs[next++] ?? '',
  }));
}
