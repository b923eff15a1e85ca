// A commit with the local work laid over it, so that a plan for another branch needs no checkout.
import * as path from 'node:path';
import type { Session } from '../git/session';
import { localWork } from '../git/status';
import { SYMLINK_MODE, type FileTree, type TreeEntry } from '../model/tree';
import { lstat, pathInside, readBytes, readText, stat } from '../support/disk';
import { parentOf } from '../support/paths';
import { BlobReader } from './blobs';
import { blobId, type Inputs, type Lookup } from './inputs';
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
  /** Follows links. Absent files are left out of the result. */
  read(paths: readonly string[], maxBytes?: number): Promise<Map<string, Buffer>>;
  /** Where each of these links of the commit points. */
  readLinks(entries: readonly TreeEntry[]): Promise<Map<string, string>>;
  filesIn(folder: string): string[];
  /** The folders directly in it that no commit has yet. */
  newFoldersIn(folder: string): string[];
  isFile(path: string): boolean;
  isFolder(path: string): boolean;
  /** Counts a file among the inputs that is read by its absolute path. */
  noteOutside(file: string): void;
  /** All that has been read so far. */
  inputs(): Inputs;
}

/** As on Linux. */
const MOST_LINKS_IN_A_ROW = 40;
/** Recorded for a file that changed between two lookups. No later answer equals it. */
const UNSTEADY = '?';

function contentId(found: DiskFile | TreeEntry | undefined, commit: string): string {
  return found && 'oid' in found ? found.oid : blobId(found?.bytes, commit);
}

/** Without an overlay, this is the commit alone. */
export function revisionOf(session: Session, commit: string, tree: FileTree, overlay?: Overlay): Revision {
  const { repo } = session;
  const files = new OverlaidFiles(repo, tree, overlay);
  const blobs = new BlobReader(repo, tree.aside());
  const answers = new Map<string, Inputs['answers'][number]>();
  const note = <T>(lookup: Lookup, file: string, value: T): T => {
    const [key, answer] = [`${lookup} ${file}`, String(value)];
    answers.set(key, [lookup, file, (answers.get(key)?.[2] ?? answer) === answer ? answer : UNSTEADY]);
    return value;
  };
  const noteOutside = (file: string): void => void note('outside', file, blobId(readBytes(file), commit));

  const read = async (paths: readonly string[], maxBytes = Infinity, links = 0): Promise<Map<string, Buffer>> => {
    const found = paths.map((file) => ({ file, source: files.find(file, maxBytes) }));
    await blobs.load(found.flatMap(({ source }) => (source && 'oid' in source ? source : [])));
    const contents = new Map<string, Buffer>();
    for (const { file, source } of found) {
      note('content', file, contentId(source, commit));
      if (!source) continue;
      const isLink = 'oid' in source ? source.mode === SYMLINK_MODE : source.isLink;
      const own = 'oid' in source ? blobs.get(source) : source.bytes;
      const content = isLink ? await readThrough(file, String(own), maxBytes, links) : own;
      if (!content) continue;
      checkSize(file, content.length, maxBytes);
      contents.set(file, content);
    }
    return contents;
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

  return {
    session,
    commit,
    tree,
    overlay,
    isWorkingTree: overlay !== undefined && commit === (repo.head.commit ?? commit),
    blobs,
    read: (paths, maxBytes) => read(paths, maxBytes),
    async readLinks(entries) {
      await blobs.load(entries);
      return new Map(entries.map((entry) => [entry.path, String(blobs.get(entry))]));
    },
    filesIn: (folder) => note('filesIn', folder, files.filesIn(folder)),
    newFoldersIn: (folder) => note('newFoldersIn', folder, files.newFoldersIn(folder)),
    isFile: (file) => note('isFile', file, files.isFile(file)),
    isFolder: (folder) =>
      tree.isFolder(folder) || tree.isSubmodule(folder) || note('isFolder', folder, files.isFolder(folder)),
    noteOutside,
    inputs: () => ({
      id: `${process.pid}-${Math.random()}`,
      answers: [...answers.values()],
      questions: tree.questions,
    }),
  };
}

/** Whether each lookup of `inputs` gives the same answer at this revision. */
export function answersAlike(
  { answers }: Inputs,
  { session, commit, tree, overlay }: Pick<Revision, 'session' | 'commit' | 'tree' | 'overlay'>,
): boolean {
  const files = new OverlaidFiles(session.repo, tree.aside(), overlay);
  return answers.every(([lookup, file, answer]) => {
    if (lookup === 'outside') return blobId(readBytes(file), commit) === answer;
    if (lookup !== 'content') return String(files[lookup](file)) === answer;
    // Most inputs are unchanged files on disk, and Node reads text in one call, with no look at its kind.
    const absolute = answer === '' ? undefined : files.diskPath(file);
    if (absolute !== undefined && blobId(readText(absolute), commit) === answer) return true;
    return contentId(files.find(file), commit) === answer;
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
