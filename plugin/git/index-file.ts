// A look at the skip bits, straight from the index (gitformat-index). Git would load every entry to list them, which in a
// large repository takes longer than all else that a small change needs. Wherever this gives up, Git is asked.
import * as fs from 'node:fs';
import { DiskProbe } from '../support/disk';
import { FileBytes } from '../support/file-bytes';
import { parentOf } from '../support/paths';
import { indexFile } from './repository';
import type { Repository } from './repository';

export interface IndexGlance {
  /** The entries with no skip bit. */
  present: string[];
  assumedUnchanged: string[];
  /** In a sparse index, the folders that are one entry each. */
  collapsed?: string[];
}

const ASSUME_UNCHANGED = 0x8000;
const EXTENDED = 0x4000;
const SKIP_WORKTREE = 0x4000;
const NAME_LENGTH = 0xfff;
const STAT_BYTES = 40;
const SLASH = 0x2f;
const CHUNK_BYTES = 1 << 20;
const LONGEST_ENTRY = 8192;

/** Gets the name of a skipped entry as a range of `chunk`, and says whether to go on. */
type SkipCheck = (chunk: Buffer, start: number, end: number) => boolean;

/** A reader must know each extension whose name is in lower case. "sdir" only says that folders are collapsed. */
function requiredExtensions(bytes: FileBytes, start: number, end: number): string[] {
  const names: string[] = [];
  for (let at = start; at < end;) {
    const header = bytes.subarray(at, at + 8);
    names.push(header.toString('latin1', 0, 4));
    at += 8 + header.readUInt32BE(4);
  }
  return names.filter((name) => !/^[A-Z]/.test(name));
}

function walk(bytes: FileBytes, oidBytes: number, check?: SkipCheck): IndexGlance | undefined {
  let chunk = bytes.subarray(0, CHUNK_BYTES);
  if (chunk.toString('latin1', 0, 4) !== 'DIRC' || ![2, 3].includes(chunk.readUInt32BE(4))) return undefined;
  const glance = { present: [] as string[], assumedUnchanged: [] as string[], collapsed: [] as string[] };
  let [base, at] = [0, 12];
  for (let left = chunk.readUInt32BE(8); left > 0; left--) {
    if (at > CHUNK_BYTES - LONGEST_ENTRY) {
      base += at;
      at = 0;
      chunk = bytes.subarray(base, base + CHUNK_BYTES);
    }
    const flagsAt = at + STAT_BYTES + oidBytes;
    const flags = chunk.readUInt16BE(flagsAt);
    const start = flagsAt + (flags & EXTENDED ? 4 : 2);
    const end = start + (flags & NAME_LENGTH);
    if (chunk[end] !== 0) return undefined;
    if (flags & EXTENDED && chunk.readUInt16BE(flagsAt + 2) & SKIP_WORKTREE) {
      if (check && !check(chunk, start, end)) return undefined;
      if (chunk[end - 1] === SLASH) glance.collapsed.push(chunk.toString('utf8', start, end - 1));
    } else {
      const file = chunk.toString('utf8', start, end);
      glance.present.push(file);
      if (flags & ASSUME_UNCHANGED) glance.assumedUnchanged.push(file);
    }
    at += (end - at + 8) & ~7;
  }
  const required = requiredExtensions(bytes, base + at, bytes.length - oidBytes);
  if (required.some((name) => name !== 'sdir')) return undefined;
  return { ...glance, collapsed: required.length > 0 ? glance.collapsed : undefined };
}

/** Entries are sorted, so one absent folder answers for all that follow in it. */
function isAbsentFrom(root: string): SkipCheck {
  const probe = new DiskProbe(root);
  let absent = Buffer.from('/');
  return (chunk, start, end) => {
    let same = 0;
    while (same < absent.length && chunk[start + same] === absent[same]) same++;
    if (same === absent.length) return true;
    let outermost = chunk.toString('utf8', start, end).replace(/\/$/, '');
    // A link may lead to the file, and a name that is no UTF-8 cannot be looked for.
    if (probe.stats(outermost) || probe.nonFolderAbove(outermost) !== undefined || outermost.includes('\ufffd')) {
      return false;
    }
    while (!probe.isFolder(parentOf(outermost))) outermost = parentOf(outermost);
    absent = Buffer.from(`${outermost}/`);
    return true;
  };
}

function glanceWith(repo: Repository, check?: SkipCheck): IndexGlance | undefined {
  let bytes: FileBytes | undefined;
  try {
    bytes = new FileBytes(fs.openSync(indexFile(repo), 'r'));
    return walk(bytes, repo.config.get('extensions.objectFormat') === 'sha256' ? 32 : 20, check);
  } catch {
    return undefined;
  } finally {
    bytes?.close();
  }
}

/** With no look at the disk. Undefined for index version 4 and a split index. */
export function glanceAtIndex(repo: Repository): IndexGlance | undefined {
  return glanceWith(repo);
}

/** Also undefined unless every skipped entry is really absent, so that no edit can hide behind a skip bit. */
export function glanceIfTruthful(repo: Repository): IndexGlance | undefined {
  return glanceWith(repo, isAbsentFrom(repo.root));
}
