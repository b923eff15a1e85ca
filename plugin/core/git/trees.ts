// The files of a commit. One list is cached, and that of another commit is the cached one plus a diff.
import * as fs from 'node:fs';
import { indexBlocks, Listing, type BlockIndex, type Bytes } from '../model/listing';
import { FileTree, recordOf } from '../model/tree';
import { FileBytes } from '../support/file-bytes';
import { decodeNames } from '../support/names';
import { findCached, storeCached, type CacheKey } from './cache';
import { treeChange } from './diffs';
import { prefetchTrees } from './objects';
import type { Repository } from './repository';
import { splitRecords, type Git } from './run';

/** With more changed files than this, the stored list is replaced and not patched. */
const MOST_CHANGES = 5000;
const COPY_BYTES = 1 << 20;

/** An entry of format v1 holds Git's list, the index of its blocks as JSON, and the length of that JSON. */
const keyOf = (commit: string): CacheKey => ({ kind: 'files', name: 'v1', commit });

function readListing(file: string): Listing | undefined {
  try {
    const bytes = new FileBytes(fs.openSync(file, 'r'));
    const end = bytes.length - 4;
    const length = end - bytes.subarray(end, end + 4).readUInt32BE();
    if (length < 0) return undefined;
    const index = JSON.parse(bytes.subarray(length, end).toString('latin1')) as BlockIndex;
    if (index.offsets.at(-1) !== length) return undefined;
    return new Listing({ length, subarray: bytes.subarray.bind(bytes) }, index);
  } catch {
    return undefined;
  }
}

function writeListing(file: string, bytes: Bytes, index: BlockIndex): void {
  fs.writeFileSync(file, '');
  for (let start = 0; start < bytes.length; start += COPY_BYTES) {
    fs.appendFileSync(file, bytes.subarray(start, start + COPY_BYTES));
  }
  const ending = Buffer.from(`${JSON.stringify(index)}size`, 'latin1');
  ending.writeUInt32BE(ending.length - 4, ending.length - 4);
  fs.appendFileSync(file, ending);
}

async function cachedListing(repo: Repository, commit: string): Promise<Listing | undefined> {
  const cached = await findCached(repo, keyOf(commit));
  if (!cached) return undefined;
  const fields = splitRecords(cached.diff.toString('latin1'));
  const changes = new Map<string, string | undefined>();
  for (let index = 0; index < fields.length; index += 2) {
    const [summary = '', file = ''] = fields.slice(index, index + 2);
    const [, mode = '', , oid = '', status] = summary.split(' ');
    if (!treeChange(summary, file).isFolder) changes.set(file, status === 'D' ? undefined : recordOf(mode, oid, file));
    if (changes.size > MOST_CHANGES) return undefined;
  }
  return readListing(cached.file)?.patched(changes);
}

async function listWithGit(repo: Repository, commit: string): Promise<Listing> {
  const output = FileBytes.spool();
  const piped = await repo.git.bytes(['ls-tree', '-r', '-z', commit], { output });
  if (!output) return new Listing(piped);
  const index = indexBlocks(output);
  storeCached(repo, keyOf(commit), (file) => writeListing(file, output, index));
  return new Listing(output, index);
}

/** The commit's trees must be local. */
export async function listFiles(repo: Repository, commit: string): Promise<FileTree> {
  return new FileTree((await cachedListing(repo, commit)) ?? (await listWithGit(repo, commit)));
}

export async function readTree(repo: Repository, commit: string): Promise<FileTree> {
  await prefetchTrees(repo, [commit]);
  return listFiles(repo, commit);
}

/** The index as a tree. For a conflicted file it has the last side that is there. */
export async function readIndexTree(git: Git): Promise<{ tree: FileTree; conflicted: string[] }> {
  const output = await git.bytes(['ls-files', '--stage', '-z'], { config: ['index.sparse=false'], isLarge: true });
  const entries = new Map<string, string>();
  const conflicted = new Set<string>();
  for (const record of splitRecords(output.toString('latin1'))) {
    const file = record.slice(record.indexOf('\t') + 1);
    const [mode = '', oid = '', stage] = record.split(/[ \t]/, 3);
    entries.set(file, `${recordOf(mode, oid, file)}\0`);
    if (stage !== '0') conflicted.add(decodeNames(Buffer.from(file, 'latin1')));
  }
  const listing = new Listing(Buffer.from([...entries.values()].join(''), 'latin1'));
  return { tree: new FileTree(listing), conflicted: [...conflicted] };
}
