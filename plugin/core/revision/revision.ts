// A commit with the local work laid over it, so that a plan for another branch needs no checkout.
import * as path from 'node:path';
import type { Session } from '../git/session';
import { editedFiles } from '../git/status';
import { SYMLINK_MODE, type FileTree, type TreeEntry } from '../model/tree';
import { lstat, pathInside, readBytes, stat } from '../support/disk';
import { parentOf } from '../support/paths';
import { BlobReader } from './blobs';
import { Facts } from './facts';
import { blobId, digestsOfBytes, MEMBERS, withoutVersions } from './inputs';
import { checkSize, contentId, OverlaidFiles, type DiskFile, type Overlay } from './overlay';
import { InputRecorder, NEVER_EQUAL } from './recorder';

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
  /** Whether the commit is about to be checked out, so that fetching its files early costs nothing. */
  readonly fetchesAhead?: boolean;
  readonly blobs: BlobReader;
  readonly facts: Facts;
  readonly recorder: InputRecorder;
  /** Follows links. Absent files are left out of the result. */
  read(paths: readonly string[], maxBytes?: number): Promise<Map<string, Buffer>>;
  /** Like `read`, for the files that an adapter makes the graph from. */
  readManifests(paths: readonly string[]): Promise<Map<string, Buffer>>;
  /** What a reader makes of each file. Absent files are left out of the result. */
  derived<T extends Fact>(paths: readonly string[], reader: FactReader<T>): Promise<Map<string, T | undefined>>;
  /** The files directly in a folder, except for prose and pictures. */
  filesIn(folder: string): string[];
  /** The subfolders that no commit has yet. */
  newFoldersIn(folder: string): string[];
  isFile(path: string): boolean;
  isFolder(path: string): boolean;
  /** The new and changed files of the local work: those in these folders, and perhaps others. */
  edited(folders?: readonly string[]): Promise<readonly string[]>;
  /** Records, as an input of the plan, a file that the caller reads by its absolute path. */
  noteOutside(file: string): void;
}

interface Fact {
  /** Equal for two facts that lead to the same plan. */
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
interface FoundFile {
  file: string;
  source: DiskFile | TreeEntry;
  id: string;
}

type LoadedFile = FoundFile & { bytes: Buffer };

/** As on Linux. */
const MOST_LINKS_IN_A_ROW = 40;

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
  const blobs = new BlobReader(repo, tree.unrecorded());
  const facts = new Facts(repo, commit);
  const recorder = new InputRecorder(tree);
  const noteOutside = (file: string): void => void recorder.note('outside', file, blobId(readBytes(file), commit));

  // Several steps read each manifest, and all of them are to see one version.
  const manifests = new Map<string, FoundFile>();
  const find = (paths: readonly string[], maxBytes?: number): FoundFile[] =>
    paths.flatMap((file) => {
      const known = manifests.get(file);
      if (known) return known;
      const source = files.find(file, maxBytes);
      const id = recorder.note('content', file, contentId(source, commit));
      if (source && file.endsWith('/package.json')) manifests.set(file, { file, source, id });
      return source ? { file, source, id } : [];
    });
  const load = async (found: readonly FoundFile[], maxBytes = Infinity, links = 0): Promise<LoadedFile[]> => {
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
    for (const { file, bytes, id } of loaded) Object.assign(recorder.digestsOf(file), digestsOfBytes(file, bytes, id));
    return new Map(loaded.map(({ file, bytes }) => [file, bytes]));
  };
  const readThrough = async (link: string, text: string, limit: number, links: number): Promise<Buffer | undefined> => {
    const absolute = path.resolve(repo.root, parentOf(link), text);
    const target = pathInside(repo.root, absolute);
    if (target !== undefined) {
      return links < MOST_LINKS_IN_A_ROW ? (await read([target], limit, links + 1)).get(target) : undefined;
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
    const keyOf = ({ file, id }: FoundFile): string => `${name} ${roleOf(file)} ${id}`;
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
    results.forEach((fact, file) => (recorder.digestsOf(file)[name] = fact?.digest ?? NEVER_EQUAL));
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
    recorder,
    derived,
    read: (paths, maxBytes) => read(paths, maxBytes),
    async readManifests(paths) {
      const loaded = await load(find(paths));
      for (const { file, bytes } of loaded) recorder.digestsOf(file)[MEMBERS] ??= withoutVersions(bytes);
      return new Map(loaded.map(({ file, bytes }) => [file, bytes]));
    },
    filesIn: (folder) => recorder.note('filesIn', folder, files.filesIn(folder)),
    newFoldersIn: (folder) => recorder.note('newFoldersIn', folder, files.newFoldersIn(folder)),
    isFile: (file) => recorder.note('isFile', file, files.isFile(file)),
    isFolder: (folder) =>
      tree.isFolder(folder) || tree.isSubmodule(folder) || recorder.note('isFolder', folder, files.isFolder(folder)),
    edited: (folders) => editedFiles(repo, overlay ? folders : []),
    noteOutside,
  };
}

export async function readOne(revision: Revision, file: string, maxBytes?: number): Promise<Buffer | undefined> {
  return (await revision.read([file], maxBytes)).get(file);
}
