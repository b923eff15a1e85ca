import * as path from 'node:path';
import { SUBMODULE_MODE, SYMLINK_MODE, type TreeEntry } from '../model/tree';
import type { ChildResult } from '../support/child';
import { lstat, readLink, remove } from '../support/disk';
import { failure, isFailedStep } from '../support/errors';
import { pathsOf } from '../support/paths';
import { count, quoteForGit } from '../support/text';
import { serverFlags } from './local-server';
import { SIDE_FETCH } from './remotes';
import type { Repository } from './repository';
import { gitFailure, IN_ENGLISH, joinLines, joinRecords, MISSING_ON_REMOTE, type Git } from './run';

/** Settings for a throwaway index, which must not take on the worktree's. */
export const PLAIN_INDEX: readonly string[] = [
  'core.sparseCheckout=false',
  'index.sparse=false',
  'core.splitIndex=false',
  'core.fsmonitor=false',
];

/** The remotes that supply missing objects, in the order that Git tries them. Only a partial clone has any. */
export function promisorRemotes({ config }: Repository): string[] {
  const promisors = config.subsections('remote', 'promisor').filter((name) => config.flag(`remote.${name}.promisor`));
  const first = config.all('extensions.partialClone');
  return [...promisors.filter((name) => !first.includes(name)), ...first];
}

/** Fetches nothing, since `--missing=print` turns lazy fetching off. */
const LIST_OBJECTS = ['rev-list', '--objects', '--no-object-names', '--missing=print'];

export async function localObjects({ git }: Repository, oids: readonly string[]): Promise<Set<string>> {
  const args = [...LIST_OBJECTS, '--ignore-missing', '--stdin'];
  return new Set(oids.length === 0 ? [] : await git.lines(args, { input: joinLines(oids) }));
}

export async function missingObjects(repo: Repository, oids: Iterable<string>): Promise<string[]> {
  if (promisorRemotes(repo).length === 0) return [];
  const missing = new Set([...oids].filter((oid) => !repo.fetched.has(oid)));
  if (missing.size === 0 || repo.hasNoBlobs) return [...missing];
  const local = await localObjects(repo, [...missing]);
  return [...missing].filter((oid) => !local.has(oid));
}

/** One round trip, with the flags of Git's own lazy fetch. A tree comes with all its subtrees. */
async function fetchFrom(repo: Repository, remote: string, oids: readonly string[]): Promise<ChildResult> {
  const flags = [...SIDE_FETCH, '--no-write-fetch-head', '--filter=blob:none', ...(await serverFlags(repo, remote))];
  return repo.git.attempt(['fetch', ...flags, '--stdin', '--', remote], {
    config: ['fetch.negotiationAlgorithm=noop', 'fetch.writeCommitGraph=false'],
    ...IN_ENGLISH,
    input: joinLines(oids),
    isRemote: true,
  });
}

export async function fetchObjects(repo: Repository, oids: readonly string[]): Promise<void> {
  if (oids.length === 0) return;
  repo.git.step(`Fetching ${count(oids.length, 'object')}`);
  const failures: ChildResult[] = [];
  for (const remote of promisorRemotes(repo)) {
    const result = await fetchFrom(repo, remote, oids);
    if (result.exitCode === 0) return oids.forEach((oid) => repo.fetched.add(oid));
    failures.push(result);
  }
  // A remote sends all or nothing, so a batch that is spread over several is halved until one remote has each part.
  const lacking = failures.filter(({ stderr }) => MISSING_ON_REMOTE.test(stderr));
  if (lacking.length > 1 && oids.length > 1) {
    await fetchObjects(repo, oids.slice(0, oids.length >> 1));
    return fetchObjects(repo, oids.slice(oids.length >> 1));
  }
  const cause = failures.find((result) => !lacking.includes(result)) ?? lacking[0];
  if (cause) throw gitFailure(['fetch'], cause);
}

export async function prefetch(repo: Repository, oids: Iterable<string>): Promise<void> {
  await fetchObjects(repo, await missingObjects(repo, oids));
}

/** Tries to fetch the objects, and gives those that are local. A laptop may be offline, and a job may lack a token. */
export async function reachableObjects(repo: Repository, oids: readonly string[]): Promise<Set<string>> {
  try {
    await prefetch(repo, oids);
    return new Set(oids);
  } catch (error) {
    if (!isFailedStep(error)) throw error;
    return localObjects(repo, oids);
  }
}

export function prefetchFiles(repo: Repository, entries: readonly TreeEntry[]): Promise<void> {
  const oids = entries.flatMap(({ mode, oid }) => (mode === SUBMODULE_MODE ? [] : oid));
  return prefetch(repo, oids);
}

/** In a treeless clone, gets the trees of these commits in one trip rather than one each. */
export async function prefetchTrees(repo: Repository, commits: readonly string[]): Promise<void> {
  const filters = promisorRemotes(repo).map((remote) => repo.config.get(`remote.${remote}.partialCloneFilter`));
  if (!filters.some((filter) => filter?.includes('tree'))) return;
  const args = [...LIST_OBJECTS, '--no-walk', '--filter=object:type=tree', '--stdin'];
  const objects = await repo.git.lines(args, { input: joinLines(commits) });
  const missing = objects.filter((line) => line.startsWith('?')).map((line) => line.slice(1));
  await fetchObjects(repo, missing);
}

/** The sizes of blobs in bytes, in order. Prefetch the blobs first. */
export async function blobSizes(git: Git, oids: readonly string[]): Promise<number[]> {
  const args = ['cat-file', '--batch-check=%(objectsize)', '--buffer'];
  return (await git.lines(args, { input: joinLines(oids) })).map(Number);
}

/** The contents of blobs, in order. Prefetch them first, or each costs a round trip. */
export async function readBlobs(git: Git, oids: readonly string[]): Promise<Buffer[]> {
  if (oids.length === 0) return [];
  const input = joinLines(oids);
  const output = await git.bytes(['cat-file', '--batch', '--buffer'], { input, isLarge: oids.length > 100 });
  let offset = 0;
  return oids.map((oid) => {
    const start = output.indexOf('\n', offset) + 1;
    const size = Number(output.toString('latin1', offset, start).split(' ')[2]);
    if (Number.isNaN(size)) {
      throw failure(`The object ${oid} is missing.`, 'Check that the remote can be reached, then run "git fsck".');
    }
    offset = start + size + 1;
    return output.subarray(start, start + size);
  });
}

/** A blob as checkout would write it, with line endings and filters applied. */
export async function checkedOutForm(git: Git, entry: TreeEntry): Promise<Buffer | undefined> {
  const result = await git.attempt(['cat-file', '--filters', `--path=${entry.path}`, entry.oid]);
  return result.exitCode === 0 ? result.stdout : undefined;
}

/** The ids that Git would give to what is on disk at these paths, in order. */
export function hashFiles({ git }: Repository, files: readonly TreeEntry[], flags: string[] = []): Promise<string[]> {
  const input = joinLines(pathsOf(files).map(quoteForGit));
  return git.lines(['hash-object', ...flags, '--stdin-paths'], { input });
}

/** The entries whose path on disk holds exactly their content. Hashing needs no blob, so nothing is fetched. */
export async function sameOnDisk(repo: Repository, entries: readonly TreeEntry[]): Promise<Set<string>> {
  const same = new Set<string>();
  const files: TreeEntry[] = [];
  for (const entry of entries) {
    const file = path.join(repo.root, entry.path);
    const stats = lstat(file);
    if (stats?.isFile()) files.push(entry);
    if (!stats?.isSymbolicLink() || entry.mode !== SYMLINK_MODE) continue;
    const oid = await repo.git.text(['hash-object', '--stdin'], { input: readLink(file) });
    if (oid === entry.oid) same.add(entry.path);
  }
  if (files.length === 0) return same;
  const oids = await hashFiles(repo, files);
  files.forEach((entry, index) => oids[index] === entry.oid && same.add(entry.path));
  return same;
}

export function emptyTree(git: Git): Promise<string> {
  return git.text(['hash-object', '-t', 'tree', '--stdin'], { input: '' });
}

/** Runs with an index that holds just `entries`. */
export async function withIndexOf<T>(
  repo: Repository,
  entries: readonly TreeEntry[],
  use: (git: Git) => Promise<T>,
): Promise<T> {
  const index = path.join(repo.gitDir, `monosparse-${process.pid}.index`);
  const git = repo.git.with({ env: { GIT_INDEX_FILE: index }, config: PLAIN_INDEX });
  try {
    await git.bytes(['update-index', '-z', '--index-info'], { input: indexInfo(entries) });
    return await use(git);
  } finally {
    remove(index);
  }
}

/** Input for `git update-index -z --index-info`. */
export function indexInfo(entries: readonly TreeEntry[]): string {
  return joinRecords(entries.map((entry) => `${entry.mode} ${entry.oid}\t${entry.path}`));
}
