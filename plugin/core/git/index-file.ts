// A look at the skip bits, straight from the index (gitformat-index). Git would load every entry to list them, which in a
// large repository takes longer than all else that a small change needs. Wherever this gives up, Git is asked.
import * as fs from 'node:fs';
import type { Layout } from '../model/layout';
import { DiskProbe } from '../support/disk';
import { FileBytes } from '../support/file-bytes';
import { decodeNames, encodeNames } from '../support/names';
import { parentOf } from '../support/paths';
import { indexFile, type Repository } from './repository';

/** A file as Git last saw it on disk. */
export interface IndexedFile {
  path: string;
  ctimeMs: number;
  mtimeMs: number;
  size: number;
}

/** A file with a skip bit, or the outermost absent folder around some. */
interface Skipped {
  path: string;
  isFolder: boolean;
}

export interface IndexScan {
  /** The entries with no skip bit. */
  present: string[];
  /** The present entries that the caller asked for. */
  chosen: IndexedFile[];
  skipped: Skipped[];
  assumedUnchanged: string[];
  /** Whether any entry is conflicted or intent-to-add. */
  isUnsettled: boolean;
  /** The id of the tree that a commit would get, from the index's cache tree. Staging anything invalidates that. */
  tree?: string;
  /** In a sparse index, the folders that are one entry each. */
  collapsed?: string[];
}

type PathTest = (path: string) => boolean;

const ASSUME_UNCHANGED = 0x8000;
const EXTENDED = 0x4000;
const STAGE = 0x3000;
const NAME_LENGTH = 0xfff;
/** These two are among the extended flags. */
const SKIP_WORKTREE = 0x4000;
const INTENT_TO_ADD = 0x2000;
const STAT_BYTES = 40;
const CHUNK_BYTES = 1 << 20;
const LONGEST_ENTRY = 8192;

/** Where each extension's content starts, by its name. */
function extensionsOf(bytes: FileBytes, start: number, end: number): Map<string, number> {
  const extensions = new Map<string, number>();
  for (let at = start; at < end;) {
    const header = bytes.subarray(at, at + 8);
    extensions.set(header.toString('latin1', 0, 4), at + 8);
    at += 8 + header.readUInt32BE(4);
  }
  return extensions;
}

/** The root comes first in the cache tree, with its counts of files and folders. The former is -1 if it is out of date. */
function notedTree(bytes: FileBytes, start: number | undefined, oidBytes: number): string | undefined {
  const root = start === undefined ? '' : bytes.subarray(start, start + 64).toString('latin1');
  const oid = /^\0\d+ \d+\n([^]*)/.exec(root)?.[1]?.slice(0, oidBytes);
  return oid && Buffer.from(oid, 'latin1').toString('hex');
}

function indexedFile(path: string, chunk: Buffer, at: number): IndexedFile {
  const time = (offset: number): number =>
    chunk.readUInt32BE(at + offset) * 1e3 + chunk.readUInt32BE(at + offset + 4) / 1e6;
  return { path, ctimeMs: time(0), mtimeMs: time(8), size: chunk.readUInt32BE(at + STAT_BYTES - 4) };
}

function outermostSkipped(file: string, hasFolder: PathTest): string {
  let outermost = file.endsWith('/') ? file.slice(0, -1) : file;
  while (!hasFolder(parentOf(outermost))) outermost = parentOf(outermost);
  return outermost;
}

/** Where a walk stands: at which byte of a chunk, and before how many more entries. */
interface Cursor {
  at: number;
  left: number;
}

/** Passes the skipped entries in a folder, with no string made for them. It is kept small, so that V8 optimises it soon. */
function passFolder(chunk: Buffer, cursor: Cursor, flagsOffset: number, folder: Buffer): void {
  let { at, left } = cursor;
  for (; left > 0 && at <= CHUNK_BYTES - LONGEST_ENTRY; left--) {
    const start = at + flagsOffset + 4;
    const flags = ((chunk[start - 4] ?? 0) << 8) | (chunk[start - 3] ?? 0);
    let same = 0;
    while (same < folder.length && chunk[start + same] === folder[same]) same++;
    if (same < folder.length || (flags & ~NAME_LENGTH) !== EXTENDED || chunk[start - 2] !== SKIP_WORKTREE >> 8) break;
    at += (start + (flags & NAME_LENGTH) - at + 8) & ~7;
  }
  cursor.at = at;
  cursor.left = left;
}

function walk(bytes: FileBytes, oidBytes: number, hasFolder: PathTest, isChosen: PathTest): IndexScan | undefined {
  let chunk = bytes.subarray(0, CHUNK_BYTES);
  if (chunk.toString('latin1', 0, 4) !== 'DIRC' || ![2, 3].includes(chunk.readUInt32BE(4))) return undefined;
  const [present, assumedUnchanged, collapsed] = [[], [], []] as [string[], string[], string[]];
  const [chosen, skipped] = [[], []] as [IndexedFile[], Skipped[]];
  const cursor = { at: 12, left: chunk.readUInt32BE(8) };
  let [base, unsettled] = [0, 0];
  while (cursor.left-- > 0) {
    if (cursor.at > CHUNK_BYTES - LONGEST_ENTRY) {
      base += cursor.at;
      cursor.at = 0;
      chunk = bytes.subarray(base, base + CHUNK_BYTES);
    }
    const { at } = cursor;
    const flagsAt = at + STAT_BYTES + oidBytes;
    const flags = chunk.readUInt16BE(flagsAt);
    const extended = flags & EXTENDED ? chunk.readUInt16BE(flagsAt + 2) : 0;
    const start = flagsAt + (flags & EXTENDED ? 4 : 2);
    const end = start + (flags & NAME_LENGTH);
    if (chunk[end] !== 0) return undefined;
    const file = decodeNames(chunk.subarray(start, end));
    cursor.at += (end - at + 8) & ~7;
    unsettled |= (flags & STAGE) | (extended & INTENT_TO_ADD);
    if (extended & SKIP_WORKTREE) {
      const outermost = outermostSkipped(file, hasFolder);
      if (skipped.at(-1)?.path !== outermost) skipped.push({ path: outermost, isFolder: outermost !== file });
      if (file.endsWith('/')) collapsed.push(file.slice(0, -1));
      else passFolder(chunk, cursor, flagsAt - at, encodeNames(`${outermost}/`));
    } else {
      present.push(file);
      if (isChosen(file)) chosen.push(indexedFile(file, chunk, at));
      if (flags & ASSUME_UNCHANGED) assumedUnchanged.push(file);
    }
  }
  const extensions = extensionsOf(bytes, base + cursor.at, bytes.length - oidBytes);
  // A reader must know each extension whose name is in lower case. "sdir" only says that folders are collapsed.
  if ([...extensions.keys()].some((name) => !/^[A-Z]|sdir/.test(name))) return undefined;
  return {
    ...{ present, chosen, skipped, assumedUnchanged, isUnsettled: unsettled !== 0 },
    tree: notedTree(bytes, extensions.get('TREE'), oidBytes),
    collapsed: extensions.has('sdir') ? collapsed : undefined,
  };
}

/** `hasFolder` says which folders are not absent, the root among them. Undefined for index version 4 and a split index. */
export function scanIndex(
  repo: Repository,
  hasFolder: PathTest,
  isChosen: PathTest = () => false,
): IndexScan | undefined {
  let bytes: FileBytes | undefined;
  try {
    bytes = new FileBytes(fs.openSync(indexFile(repo), 'r'));
    return walk(bytes, repo.config.get('extensions.objectFormat') === 'sha256' ? 32 : 20, hasFolder, isChosen);
  } catch {
    return undefined;
  } finally {
    bytes?.close();
  }
}

/** Whether the layout holds this skipped file, or any part of this skipped folder. */
export function enters(layout: Layout, { path, isFolder }: Skipped): boolean {
  return isFolder ? layout.hasFolder(path) : layout.holds(path);
}

/** Whether nothing is on disk at these paths. A link may lead to one. */
export function areAbsent(probe: DiskProbe, skipped: readonly Skipped[]): boolean {
  return skipped.every(({ path: file }) => !probe.stats(file) && probe.nonFolderAbove(file) === undefined);
}

/** Undefined unless every skipped entry is really absent, so that no edit can hide behind a skip bit. */
export function scanIndexIfAccurate(repo: Repository): IndexScan | undefined {
  const probe = new DiskProbe(repo.root);
  const scan = scanIndex(repo, (folder) => probe.isFolder(folder));
  return scan && areAbsent(probe, scan.skipped) ? scan : undefined;
}
