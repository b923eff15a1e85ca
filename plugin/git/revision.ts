// One interface over the working tree and a commit, so that a plan for another branch needs no checkout.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { SUBMODULE_MODE, SYMLINK_MODE } from '../planning/tree';
import type { FileTree, TreeEntry } from '../planning/tree';
import { ALL_NAMES, FILE_NAMES, fileNamesIn, listFolder, lstat, readBytes, stampOf } from '../support/disk';
import { badInput } from '../support/errors';
import { childOf, parentOf, resolveInside } from '../support/paths';
import { missingObjects, prefetch, readBlobs } from './objects';
import type { Repository } from './repository';
import { currentLayout } from './sparse';
import { localWork, skippedFiles } from './status';

export interface Revision {
  readonly commit: string;
  readonly tree: FileTree;
  /** Whether uncommitted edits count. */
  readonly isWorkingTree: boolean;
  /** Each file on disk that was looked at, with its stamp at that moment. In a commit, those that would have been. */
  readonly stamps: Map<string, string>;
  /** Absent files are left out of the result. */
  read(paths: readonly string[], maxBytes?: number): Promise<Map<string, Buffer>>;
  /** Where each of these links of the tree points. */
  readLinks(entries: readonly TreeEntry[]): Promise<Map<string, string>>;
  filesIn(folder: string): string[];
  /** The folders directly in it that no commit has yet. */
  newFoldersIn(folder: string): string[];
  isFile(path: string): boolean;
  isFolder(path: string): boolean;
}

export const NOT_STAMPED = '?';

export interface Likely {
  read: TreeEntry[];
  checkedOut: TreeEntry[];
}

export function checkSize(file: string, size: number, maxBytes: number): void {
  if (size <= maxBytes) return;
  throw badInput(
    `${file} is larger than the limit of ${maxBytes / 1024 / 1024} MiB.`,
    'Check that it is the right file, or split it.',
  );
}

/** `likely` gives what else will soon be read or checked out, to share the round trip if one has to be made. */
export function commitRevision(
  repo: Repository,
  commit: string,
  tree: FileTree,
  likely: (wanted: readonly TreeEntry[]) => Likely = () => ({ read: [], checkedOut: [] }),
): Revision {
  const loaded = new Map<string, Buffer>();
  const unread = (entries: readonly TreeEntry[]): string[] => [
    ...new Set(
      entries.flatMap(({ mode, oid }) => (mode === SUBMODULE_MODE || loaded.has(oid) || /^0+$/.test(oid) ? [] : oid)),
    ),
  ];
  const load = async (entries: readonly TreeEntry[]): Promise<void> => {
    let oids = unread(entries);
    if ((await missingObjects(repo, oids)).length > 0) {
      const { read, checkedOut } = likely(entries);
      oids = unread([...entries, ...read]);
      await prefetch(repo, [...oids, ...unread(checkedOut)]);
    }
    (await readBlobs(repo.git, oids)).forEach((content, index) => loaded.set(oids[index] ?? '', content));
  };
  const fileAt = (file: string | undefined): TreeEntry[] => {
    const entry = file === undefined ? undefined : tree.entry(file);
    return entry && entry.mode !== SUBMODULE_MODE ? [entry] : [];
  };
  const stamps = new Map<string, string>();
  const note = (file: string): void => void stamps.set(`${repo.root}${path.sep}${file}`, NOT_STAMPED);
  return {
    commit,
    tree,
    isWorkingTree: false,
    stamps,
    async read(paths, maxBytes = Infinity) {
      paths.forEach(note);
      const entries = paths.flatMap(fileAt);
      await load(entries);
      const contents = new Map<string, Buffer>();
      for (const entry of entries) {
        const isLink = entry.mode === SYMLINK_MODE;
        const targets = isLink ? fileAt(resolveInside(parentOf(entry.path), String(loaded.get(entry.oid)))) : [entry];
        if (isLink) await load(targets);
        targets.forEach((target) => note(target.path));
        const content = loaded.get(targets[0]?.oid ?? '');
        if (!content) continue;
        checkSize(entry.path, content.length, maxBytes);
        contents.set(entry.path, content);
      }
      return contents;
    },
    async readLinks(entries) {
      await load(entries);
      return new Map(entries.map(({ path: link, oid }) => [link, String(loaded.get(oid))]));
    },
    filesIn(folder) {
      note(folder + FILE_NAMES);
      return tree.children(folder).entries.map((entry) => entry.path);
    },
    newFoldersIn(folder) {
      note(folder + ALL_NAMES);
      return [];
    },
    isFile(file) {
      note(file);
      return tree.isFile(file);
    },
    isFolder(folder) {
      const isTracked = tree.isFolder(folder) || tree.isSubmodule(folder);
      if (!isTracked) note(folder);
      return isTracked;
    },
  };
}

/** The disk, with HEAD standing in for the files that the sparse checkout leaves out. */
export function workingRevision(repo: Repository, head: Revision): Revision {
  const stamps = new Map<string, string>();
  const look = (file: string): string => {
    const absolute = `${repo.root}${path.sep}${file}`;
    if (!stamps.has(absolute)) stamps.set(absolute, stampOf(absolute));
    return absolute;
  };
  const stats = (file: string): fs.Stats | undefined => (stamps.get(look(file)) ? fs.statSync(look(file)) : undefined);
  // A file that is missing from a folder in the checkout was deleted by the user, unless it has a skip bit, which can
  // outlive the patterns that set it.
  let skipped: Set<string> | undefined;
  const isLeftOut = (file: string): boolean =>
    !currentLayout(repo)?.holds(file) ||
    !lstat(path.join(repo.root, parentOf(file))) ||
    (skipped ??= skippedFiles(repo)).has(file);
  return {
    ...head,
    isWorkingTree: true,
    stamps,
    async read(paths, maxBytes) {
      const contents = new Map<string, Buffer>();
      const leftOut: string[] = [];
      for (const file of paths) {
        if (maxBytes !== undefined) checkSize(file, stats(file)?.size ?? 0, maxBytes);
        const content = stamps.get(look(file)) ? readBytes(look(file)) : undefined;
        if (content) contents.set(file, content);
        else if (head.isFile(file) && isLeftOut(file)) leftOut.push(file);
      }
      for (const [file, content] of await head.read(leftOut, maxBytes)) contents.set(file, content);
      return contents;
    },
    filesIn(folder) {
      look(folder + FILE_NAMES);
      const files = fileNamesIn(path.join(repo.root, folder)).map((name) => childOf(folder, name));
      return [
        ...new Set([...files, ...head.filesIn(folder).filter((file) => !files.includes(file) && isLeftOut(file))]),
      ].sort();
    },
    newFoldersIn(folder) {
      look(folder + ALL_NAMES);
      const known = new Set([...head.tree.children(folder).folders, childOf(folder, '.git')]);
      const children = listFolder(path.join(repo.root, folder)).map((name) => childOf(folder, name));
      return children.filter((child) => !known.has(child) && lstat(path.join(repo.root, child))?.isDirectory());
    },
    isFile: (file) => stats(file)?.isFile() ?? (head.isFile(file) && isLeftOut(file)),
    isFolder: (folder) => head.isFolder(folder) || (stats(folder)?.isDirectory() ?? false),
  };
}

/** The revision with the tree that committing everything would give: new files count, and ignored ones do not. */
export async function asIfCommitted(repo: Repository, revision: Revision): Promise<Revision> {
  const paths = revision.isWorkingTree
    ? (await localWork(repo.git)).filter((item) => !item.isSubmodule).map((item) => item.path)
    : [];
  const isOnDisk = (file: string): boolean => lstat(path.join(repo.root, file))?.isDirectory() === false;
  const added = [...new Set(paths)].filter((file) => isOnDisk(file) && !revision.tree.entry(file));
  const removed = paths.filter((file) => !isOnDisk(file) && currentLayout(repo)?.holds(file));
  return added.length + removed.length === 0 ? revision : { ...revision, tree: revision.tree.amended(added, removed) };
}

export async function readOne(revision: Revision, file: string, maxBytes?: number): Promise<Buffer | undefined> {
  return (await revision.read([file], maxBytes)).get(file);
}
