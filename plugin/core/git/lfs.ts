import * as path from 'node:path';
import { SYMLINK_MODE, type FileTree, type TreeEntry } from '../model/tree';
import { lstat, readText } from '../support/disk';
import { failure } from '../support/errors';
import { decodeNames } from '../support/names';
import { childOf, parentOf, pathsOf, withAncestors } from '../support/paths';
import { count } from '../support/text';
import { readBlobs, withIndexOf } from './objects';
import { defaultRemote } from './remotes';
import type { Repository } from './repository';
import { joinRecords, type Git } from './run';

const POINTER = /^version https:\/\/git-lfs\.github\.com\/spec\/v1\r?\n/;
const MAX_POINTER_BYTES = 1024;

/** Makes a checkout leave pointers. */
export const SKIP_LFS: NodeJS.ProcessEnv = { GIT_LFS_SKIP_SMUDGE: '1' };

/** Makes a checkout leave pointers where git-lfs may not be installed. */
export const NO_LFS_FILTER: readonly string[] = [
  'filter.lfs.process=',
  'filter.lfs.smudge=',
  'filter.lfs.clean=',
  'filter.lfs.required=false',
];

export function isPointerOnDisk(repo: Repository, file: string): boolean {
  const absolute = path.join(repo.root, file);
  const stats = lstat(absolute);
  return Boolean(stats?.isFile() && stats.size < MAX_POINTER_BYTES) && POINTER.test(readText(absolute) ?? '');
}

export async function isLfsInstalled(git: Git): Promise<boolean> {
  return (await git.attempt(['lfs', 'version'])).exitCode === 0;
}

/** The files of this name in the folders of `entries`, and above them. */
export function filesInAncestors(name: string, tree: FileTree, entries: readonly TreeEntry[]): TreeEntry[] {
  const folders = withAncestors(entries.map((entry) => parentOf(entry.path)));
  return [...folders].flatMap((folder) => tree.entry(childOf(folder, name)) ?? []);
}

/** The root's files that Git and git-lfs take their settings from. */
export function settingsFiles(tree: FileTree): TreeEntry[] {
  return ['.lfsconfig', '.gitmodules'].flatMap((file) => tree.entry(file) ?? []);
}

/** Those of `entries` that LFS stores, by the attributes of their own commit. The blobs of `attributes` must be local. */
export async function lfsEntries(
  repo: Repository,
  attributes: readonly TreeEntry[],
  entries: readonly TreeEntry[],
): Promise<TreeEntry[]> {
  if (entries.length === 0) return [];
  const oids = attributes.map((entry) => entry.oid);
  if (!(await readBlobs(repo.git, oids)).some((rules) => rules.includes('filter=lfs'))) return [];
  const input = joinRecords(pathsOf(entries));
  const output = await withIndexOf(repo, attributes, (git) =>
    git.bytes(['check-attr', '--cached', '-z', '--stdin', 'filter'], { input }),
  );
  const fields = decodeNames(output).split('\0');
  return entries.filter((entry, index) => fields[index * 3 + 2] === 'lfs' && entry.mode !== SYMLINK_MODE);
}

/**
 * Downloads in batches. `git lfs fetch` takes whole commits and would fault in every blob of a partial clone, so
 * it is given a commit of just these files. `settings` is the `.lfsconfig` of the commit they come from.
 */
export async function downloadLfs(
  repo: Repository,
  entries: readonly TreeEntry[],
  settings: TreeEntry | undefined,
): Promise<void> {
  const remote = defaultRemote(repo);
  if (!remote) return;
  repo.git.step(`Downloading ${count(entries.length, 'LFS file')}`);
  const config = ['user.name=monosparse', 'user.email=monosparse@localhost'];
  const result = await withIndexOf(repo, [...entries, ...(settings ? [settings] : [])], async (git) => {
    const tree = await git.text(['write-tree']);
    const commit = await git.text(['commit-tree', '--no-gpg-sign', '-m', 'LFS download', tree], { config });
    const args = ['lfs', 'fetch', '--', remote, commit];
    return git.attempt(args, { config: ['lfs.fetchrecentalways=false'], isRemote: true });
  });
  if (result.exitCode === 0) return;
  throw failure(
    `The LFS download failed:\n${result.stderr.trim()}`,
    'Check that the LFS store can be reached, or pass --no-lfs to leave pointers.',
  );
}
