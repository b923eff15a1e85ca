// A commit with the local work laid over it, so that a plan for another branch needs no checkout.
import * as path from 'node:path';
import type { Session } from '../git/session';
import { editedFiles, localWork } from '../git/status';
import { SYMLINK_MODE, type FileTree, type TreeEntry } from '../model/tree';
import { lstat, pathInside, readBytes, readText, stat } from '../support/disk';
import { parentOf } from '../support/paths';
import { remembered } from '../support/values';
import { BlobReader } from './blobs';
import { Facts } from './facts';
import {
  blobId,
  digestsOfBytes,
  MEMBERS,
  withoutVersions,
  type Answer,
  type Digests,
  type Inputs,
  type Lookup,
  type ScannedFolder,
} from './inputs';
import { checkSize, OverlaidFiles, type DiskFile, type Overlay } from './overlay';

export interface Revision {
  readonly session: Session;
  readonly commit: string;
  /** The commit's own files, without the local work. */
  readonly tree: FileTree;
  /** Undefined where no local work counts. */
  readonly overlay: Overlay | undefined;
  /** Whether the commit is checked out, so that a tool which reads the disk sees this revision. */
  readonly isWorkingTree: boolean;
  /** The commit that HEAD leaves for this one, or has just left. */
  readonly cameFrom?: string;
  /** Whether it is about to be checked out, so that fetching its files early costs nothing. */
  readonly fetchesAhead?: boolean;
  readonly blobs: BlobReader;
  readonly facts: Facts;
  /** The reader of sources adds to this. */
  readonly scanned: ScannedFolder[];
  /** Follows links. Absent files are left out of the result. */
  read(paths: readonly string[], maxBytes?: number): Promise<Map<string, Buffer>>;
  /** The same for an adapter that makes the graph from them. */
  readManifests(paths: readonly string[]): Promise<Map<string, Buffer>>;
  /** What a reader makes of each file. Absent files are left out of the result. */
  derived<T extends Fact>(paths: readonly string[], reader: FactReader<T>): Promise<Map<string, T | undefined>>;
  /** Where each of these links of the commit points. */
  readLinks(entries: readonly TreeEntry[]): Promise<Map<string, string>>;
  /** But for prose and pictures. */
  filesIn(folder: string): string[];
  /** The folders directly in it that no commit has yet. */
  newFoldersIn(folder: string): string[];
  isFile(path: string): boolean;
  isFolder(path: string): boolean;
  /** The new and changed files of the local work: those in these folders, and perhaps others. */
  edited(folders?: readonly string[]): Promise<readonly string[]>;
  /** Counts a file among the inputs that is read by its absolute path. */
  noteOutside(file: string): void;
  /** All that has been read so far. */
  inputs(): Inputs;
  digestsOf(file: string): Digests;
}

interface Fact {
  /** The same for facts that lead to the same plan. */
  digest: string;
}

export interface FactReader<T> {
  name: string;
  /** All that a fact depends on beside the file's bytes. */
  roleOf: (file: string) => string;
  /** Undefined is never stored, since a parser may have run out of time. */
  derive: (file: string, bytes: Buffer) => Promise<T | undefined>;
}

/** A file that is there, with the id of its content. */
interface Found {
  file: string;
  source: DiskFile | TreeEntry;
  id: string;
}

/** As on Linux. */
const MOST_LINKS_IN_A_ROW = 40;
/** Recorded for a file that changed between two lookups. No later answer equals it. */
const UNSTEADY = '?';

function contentId(found: DiskFile | TreeEntry | undefined, commit: string): string {
  return found && 'oid' in found ? found.oid : blobId(found?.bytes, commit);
}

/** Git may have written the file with other line endings. */
function isCheckoutOf(entry: TreeEntry | undefined, bytes: Buffer, commit: string): boolean {
  const withUnixEndings = (): Buffer => Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
  return blobId(bytes, commit) === entry?.oid || blobId(withUnixEndings(), commit) === entry?.oid;
}

const isLink = (found: DiskFile | TreeEntry): boolean => ('oid' in found ? found.mode === SYMLINK_MODE : found.isLink);

/** Without an overlay, this is the commit alone. */
export function revisionOf(session: Session, commit: string, tree: FileTree, overlay?: Overlay): Revision {
  const { repo } = session;
  const files = new OverlaidFiles(repo, tree, overlay);
  const blobs = new BlobReader(repo, tree.aside());
  const facts = new Facts(repo, commit);
  const answers = new Map<string, Answer>();
  const digests = new Map<string, Digests>();
  const scanned: ScannedFolder[] = [];
  const note = <T>(lookup: Lookup, file: string, value: T): T => {
    const [key, answer] = [`${lookup} ${file}`, String(value)];
    answers.set(key, [lookup, file, (answers.get(key)?.[2] ?? answer) === answer ? answer : UNSTEADY]);
    return value;
  };
  const noteOutside = (file: string): void => void note('outside', file, blobId(readBytes(file), commit));
  const digestsOf = (file: string): Digests => remembered(digests, file, () => ({}));

  // Several steps read each manifest, and all of them are to see one version.
  const manifests = new Map<string, Found>();
  const find = (paths: readonly string[], maxBytes?: number): Found[] =>
    paths.flatMap((file) => {
      const known = manifests.get(file);
      if (known) return known;
      const source = files.find(file, maxBytes);
      const id = note('content', file, contentId(source, commit));
      if (source && file.endsWith('/package.json')) manifests.set(file, { file, source, id });
      return source ? { file, source, id } : [];
    });
  const load = async (
    found: readonly Found[],
    maxBytes = Infinity,
    links = 0,
  ): Promise<(Found & { bytes: Buffer })[]> => {
    await blobs.load(found.flatMap(({ source }) => ('oid' in source ? source : [])));
    const loaded = [];
    for (const { file, source, id } of found) {
      const own = 'oid' in source ? blobs.get(source) : source.bytes;
      const bytes = isLink(source) ? await readThrough(file, String(own), maxBytes, links) : own;
      if (!bytes) continue;
      checkSize(file, bytes.length, maxBytes);
      loaded.push({ file, source, id, bytes });
    }
    return loaded;
  };
  const read = async (paths: readonly string[], maxBytes?: number, links?: number): Promise<Map<string, Buffer>> => {
    const loaded = await load(find(paths, maxBytes), maxBytes, links);
    for (const { file, bytes, id } of loaded) Object.assign(digestsOf(file), digestsOfBytes(file, bytes, id));
    return new Map(loaded.map(({ file, bytes }) => [file, bytes]));
  };
  const readThrough = async (
    link: string,
    text: string,
    maxBytes: number,
    links: number,
  ): Promise<Buffer | undefined> => {
    const absolute = path.resolve(repo.root, parentOf(link), text);
    const target = pathInside(repo.root, absolute);
    if (target !== undefined) {
      return links < MOST_LINKS_IN_A_ROW ? (await read([target], maxBytes, links + 1)).get(target) : undefined;
    }
    // Only a link that is on disk may lead out of the repository.
    if (files.diskPath(link) === undefined || !lstat(path.join(repo.root, link)) || !stat(absolute)?.isFile()) {
      return undefined;
    }
    noteOutside(absolute);
    return readBytes(absolute);
  };
  const derived = async <T extends Fact>(
    paths: readonly string[],
    { name, roleOf, derive }: FactReader<T>,
  ): Promise<Map<string, T | undefined>> => {
    const keyOf = ({ file, id }: Found): string => `${name} ${roleOf(file)} ${id}`;
    const found = find(paths);
    const results = new Map(found.map((one) => [one.file, isLink(one.source) ? undefined : facts.get<T>(keyOf(one))]));
    const unknown = found.filter(({ file }) => !results.get(file) && results.delete(file));
    for (const one of await load(unknown)) {
      const { file, source, bytes } = one;
      const fact = await derive(file, bytes);
      results.set(file, fact);
      // Worktrees share the facts, so local work stays out of them.
      const isCommitted = !isLink(source) && ('oid' in source || isCheckoutOf(tree.entry(file), bytes, commit));
      if (fact && isCommitted) facts.set(keyOf(one), fact);
    }
    results.forEach((fact, file) => (digestsOf(file)[name] = fact?.digest ?? UNSTEADY));
    return results;
  };

  return {
    session,
    commit,
    tree,
    overlay,
    isWorkingTree: overlay !== undefined && commit === (repo.head.commit ?? commit),
    blobs,
    facts,
    scanned,
    derived,
    read: (paths, maxBytes) => read(paths, maxBytes),
    async readManifests(paths) {
      const loaded = await load(find(paths));
      for (const { file, bytes } of loaded) digestsOf(file)[MEMBERS] ??= withoutVersions(bytes);
      return new Map(loaded.map(({ file, bytes }) => [file, bytes]));
    },
    async readLinks(entries) {
      await blobs.load(entries);
      return new Map(entries.map((entry) => [entry.path, String(blobs.get(entry))]));
    },
    filesIn: (folder) => note('filesIn', folder, files.filesIn(folder)),
    newFoldersIn: (folder) => note('newFoldersIn', folder, files.newFoldersIn(folder)),
    isFile: (file) => note('isFile', file, files.isFile(file)),
    isFolder: (folder) =>
      tree.isFolder(folder) || tree.isSubmodule(folder) || note('isFolder', folder, files.isFolder(folder)),
    edited: (folders) => editedFiles(repo, overlay ? folders : []),
    noteOutside,
    digestsOf,
    inputs: () => ({
      id: `${process.pid}-${Math.random()}`,
      answers: [...answers.values()],
      digests,
      scanned,
      questions: tree.asked.list(),
    }),
  };
}

/** The lookups that give another answer at this revision, each with the new one. */
export function changedAnswers(
  answers: readonly Answer[],
  { session, commit, tree, overlay }: Pick<Revision, 'session' | 'commit' | 'tree' | 'overlay'>,
): Answer[] {
  const files = new OverlaidFiles(session.repo, tree.aside(), overlay);
  const answerTo = ([lookup, file, answer]: Answer): string => {
    if (lookup === 'outside') return blobId(readBytes(file), commit);
    if (lookup !== 'content') return String(files[lookup](file));
    // Most inputs are unchanged files on disk, and Node reads text in one call, with no look at its kind.
    const absolute = answer === '' ? undefined : files.diskPath(file);
    if (absolute !== undefined && blobId(readText(absolute), commit) === answer) return answer;
    return contentId(files.find(file), commit);
  };
  return answers.flatMap((old): Answer[] => {
    const now = answerTo(old);
    return now === old[2] ? [] : [[old[0], old[1], now]];
  });
}

/** The revision with the tree that committing everything would give: new files count, and ignored ones do not. */
export async function asIfCommitted(revision: Revision): Promise<Revision> {
  const { repo } = revision.session;
  const paths = revision.isWorkingTree
    ? (await localWork(repo.git)).filter((item) => !item.isSubmodule).map((item) => item.path)
    : [];
  const isOnDisk = (file: string): boolean => lstat(path.join(repo.root, file))?.isDirectory() === false;
  const added = [...new Set(paths)].filter((file) => isOnDisk(file) && !revision.tree.entry(file));
  const removed = paths.filter((file) => !isOnDisk(file) && repo.layout?.holds(file));
  return added.length + removed.length === 0 ? revision : { ...revision, tree: revision.tree.amended(added, removed) };
}

export async function readOne(revision: Revision, file: string, maxBytes?: number): Promise<Buffer | undefined> {
  return (await revision.read([file], maxBytes)).get(file);
}
