// A tool that finds no file at an absent path writes a new one, without the tracked file's content. Once the checkout has
// grown to hold that file it looks like any edit, so it is noted before then.
import type { ChangeObserver } from '../../core/extensions';
import type { TreeChange } from '../../core/git/diffs';
import { hashFiles, localObjects, reachableObjects, readBlobs, sameOnDisk } from '../../core/git/objects';
import { headCommit, privatePath, type Repository } from '../../core/git/repository';
import { stagedSources } from '../../core/git/staged-sources';
import type { LocalWork } from '../../core/git/status';
import { readTree } from '../../core/git/trees';
import type { TreeEntry } from '../../core/model/tree';
import { DiskProbe, readRecord, remove, writeRecord } from '../../core/support/disk';
import { countLostLines } from './lines';

/** The tracked file, and the blob that was written in its place. */
interface BlindWrite extends TreeEntry {
  written: string;
}

const recordFile = (repo: Repository): string => privatePath(repo, 'blind-writes.json');
const readWrites = (repo: Repository): BlindWrite[] =>
  readRecord<{ writes: BlindWrite[] }>(recordFile(repo))?.writes ?? [];

/** The paths at which one of these commits has just what was written. */
async function foundIn(repo: Repository, commits: string[], writes: readonly BlindWrite[]): Promise<Set<string>> {
  const trees = await Promise.all(commits.map((commit) => readTree(repo, commit)));
  const found = writes.filter(({ path, written }) => trees.some((tree) => tree.entry(path)?.oid === written));
  return new Set(found.map(({ path }) => path));
}

/** Forgets each write whose file the user has restored, unless the write only waits in a stash. */
async function stillPending(repo: Repository, writes: readonly BlindWrite[]): Promise<BlindWrite[]> {
  const restored = await sameOnDisk(repo, writes);
  const stashes = restored.size > 0 ? await repo.git.lines(['stash', 'list', '--format=%H']) : [];
  const stashed = await foundIn(repo, stashes, writes);
  return writes.filter(({ path }) => !restored.has(path) || stashed.has(path));
}

/** Leaves out what a merge or a stash has written outside the checkout, since Git has seen the tracked file. */
async function newWrites(repo: Repository, entries: readonly TreeEntry[], isAfterGit: boolean): Promise<BlindWrite[]> {
  if (entries.length === 0) return [];
  const ofGit = await localObjects(repo, isAfterGit ? await hashFiles(repo, entries) : []);
  const oids = await hashFiles(repo, entries, ['-w']);
  const writes = entries.map((entry, index) => ({ ...entry, written: oids[index] ?? '' }));
  const merged = await foundIn(repo, await stagedSources(repo, true), writes);
  return writes.filter(({ path, written }) => !ofGit.has(written) && !merged.has(path));
}

/** `isAfterGit` says that one of Git's commands has just left work outside the checkout. */
export async function noteBlindWrites(repo: Repository, work: readonly LocalWork[], isAfterGit = false): Promise<void> {
  const known = readWrites(repo);
  const probe = new DiskProbe(repo.root);
  const outside = work.filter(
    ({ path, kind }) =>
      (kind === 'modified' || kind === 'staged') && repo.layout?.holds(path) === false && probe.stats(path)?.isFile(),
  );
  if (known.length + outside.length === 0 || !repo.head.commit) return;
  const head = await readTree(repo, headCommit(repo));
  const unchanged = known.filter(({ path, oid }) => head.entry(path)?.oid === oid);
  const pending = await stillPending(repo, unchanged);
  const noted = new Set(pending.map(({ path }) => path));
  const entries = outside.flatMap(({ path }) => (!noted.has(path) && head.entry(path)) || []);
  const writes = [...pending, ...(await newWrites(repo, entries, isAfterGit))];
  if (writes.length === 0) remove(recordFile(repo));
  else writeRecord(recordFile(repo), { writes });
}

/**
 * The files that still lack most of what a blind write dropped. A formatter or the user may have edited them since.
 * `leftOut` has the files that the commit passes over, which the user would add next.
 */
export async function stillBlind(
  repo: Repository,
  changes: readonly TreeChange[],
  leftOut: readonly string[],
): Promise<string[]> {
  const staged = new Map(changes.map(({ path, oids }) => [path, oids[1]]));
  const writes = readWrites(repo).filter(({ path }) => staged.get(path) !== undefined || leftOut.includes(path));
  const trackedOids = writes.map(({ oid }) => oid);
  const readable = await reachableObjects(repo, trackedOids);
  // Nothing refers to a written blob, so Git may have pruned it.
  const writtenOids = writes.map(({ written }) => written);
  const kept = await localObjects(repo, writtenOids);
  const isBlind = async ({ path, oid, written }: BlindWrite): Promise<boolean> => {
    if (!readable.has(oid)) return true;
    const now = staged.get(path) ?? written;
    const blobs = await readBlobs(repo.git, [oid, kept.has(written) ? written : now, now]);
    const [tracked = '', blind = '', committed = ''] = blobs.map((blob) => blob.toString('latin1'));
    const dropped = countLostLines(tracked, blind);
    return dropped > 0 && countLostLines(tracked, committed) > dropped / 2;
  };
  const found: string[] = [];
  for (const write of writes) if (await isBlind(write)) found.push(write.path);
  return found;
}

export const blindWriteObserver: ChangeObserver = {
  beforeChange({ plan, survey }) {
    const { repo, isAfterGit } = plan.revision.session;
    return noteBlindWrites(repo, survey.work, isAfterGit);
  },
};
