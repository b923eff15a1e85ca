// How two commits differ, by the names of their files alone.
import { emptyTree } from './objects';
import { isPopulated, type Repository } from './repository';
import { mapPairs, splitRecords, type Git } from './run';

export interface TreeChange {
  path: string;
  /** A, D, M or T. */
  status: string;
  isFolder: boolean;
  isLinkOrSubmodule?: boolean;
  /** The path's object ids before and after, for each side on which it is a file. */
  oids: string[];
}

/** From a record of `git diff-tree --raw`. */
export function treeChange(record: string, file: string): TreeChange {
  const words = record.split(' ');
  return {
    path: file,
    status: words[4]?.charAt(0) ?? '',
    isFolder: /^:(\d+ )?040000 /.test(record),
    isLinkOrSubmodule: /^:(\d+ )?1[26]0000 /.test(record),
    oids: [0, 1].flatMap((side) => (/^:?1[02]0/.test(words[side] ?? '') ? (words[side + 2] ?? []) : [])),
  };
}

/** `--no-renames` keeps Git from fetching blobs to compare, and counts both ends of a move. */
function rawDiff(git: Git, from: string, to: string): Promise<Buffer> {
  const args = ['diff-tree', '-t', '-z', '--no-renames', '--ignore-submodules=none', from, to];
  // Git would read the whole index, for attributes that a list of names does not use. An empty name is no index.
  return git.bytes(args, { env: { GIT_INDEX_FILE: '' }, config: ['core.fsmonitor=false'] });
}

/** The result lists changed folders as well as files. */
export function parseDiff(diff: Buffer): TreeChange[] {
  return mapPairs(splitRecords(diff), treeChange);
}

/** The files that differ. */
export async function diffTrees(git: Git, from: string, to: string): Promise<TreeChange[]> {
  return parseDiff(await rawDiff(git, from, to)).filter((change) => !change.isFolder);
}

/** The raw diff between two object ids, taken once however many steps ask for it. */
export function compareCommits({ git, diffs }: Repository, from: string, to: string): Promise<Buffer> {
  const key = `${from} ${to}`;
  const diff = diffs.get(key) ?? (from === to ? Promise.resolve(Buffer.alloc(0)) : rawDiff(git, from, to));
  diffs.set(key, diff);
  diff.catch(() => diffs.delete(key));
  return diff;
}

/** The tree that the index was checked out from. Undefined when nothing is checked out yet. */
export async function checkedOutTree(repo: Repository): Promise<string | undefined> {
  if (!isPopulated(repo)) return undefined;
  // On a branch with no commit yet, all that is in the index is staged work.
  return repo.head.commit ?? emptyTree(repo.git);
}

/** The files and folders in which a commit differs from what is checked out. None if nothing is. */
export async function changesFromHead(repo: Repository, commit: string): Promise<TreeChange[]> {
  const from = await checkedOutTree(repo);
  return from === undefined ? [] : parseDiff(await compareCommits(repo, from, commit));
}
