// The files of a commit. A large list is stored once, and that of another commit is the stored one plus a diff.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { indexBlocks, Listing } from '../planning/listing';
import type { BlockIndex, Bytes } from '../planning/listing';
import { FileTree, recordOf } from '../planning/tree';
import { remove, rename } from '../support/disk';
import { FileBytes } from '../support/file-bytes';
import { prefetchTrees, rawDiff, withoutFetching } from './objects';
import type { Repository } from './repository';
import { splitRecords } from './run';
import type { Git } from './run';

/** It follows the list in the stored file, and is followed by its own length. */
interface Trailer extends BlockIndex {
  version: 1;
  tree: string;
}

/** Below this, listing takes no longer than a diff. */
const WORTH_STORING_BYTES = 512 * 1024;
/** Beyond this, the stored list is replaced. */
const MOST_CHANGES = 5000;
const COPY_BYTES = 1 << 20;

function storedFile(repo: Repository): string {
  return path.join(repo.commonDir, 'monosparse', 'tree');
}

function readStored(repo: Repository): { tree: string; listing: Listing } | undefined {
  try {
    const file = new FileBytes(fs.openSync(storedFile(repo), 'r'));
    const end = file.length - 4;
    const length = end - file.subarray(end, end + 4).readUInt32BE();
    if (length < 0) return undefined;
    const trailer = JSON.parse(file.subarray(length, end).toString('latin1')) as Trailer;
    if (trailer.version !== 1 || trailer.offsets.at(-1) !== length) return undefined;
    return { tree: trailer.tree, listing: new Listing({ length, subarray: file.subarray.bind(file) }, trailer) };
  } catch {
    return undefined;
  }
}

function store(repo: Repository, bytes: Bytes, trailer: Trailer): void {
  const draft = `${storedFile(repo)}.${process.pid}.tmp`;
  try {
    fs.mkdirSync(path.dirname(draft), { recursive: true });
    fs.writeFileSync(draft, '');
    for (let start = 0; start < bytes.length; start += COPY_BYTES) {
      fs.appendFileSync(draft, bytes.subarray(start, start + COPY_BYTES));
    }
    const ending = Buffer.from(`${JSON.stringify(trailer)}size`, 'latin1');
    ending.writeUInt32BE(ending.length - 4, ending.length - 4);
    fs.appendFileSync(draft, ending);
    rename(draft, storedFile(repo));
  } catch {
    // Only a cache: without it the next command lists anew.
    if (fs.existsSync(draft)) remove(draft);
  }
}

async function fromStored(repo: Repository, commit: string): Promise<Listing | undefined> {
  const stored = readStored(repo);
  const diff = stored && (await rawDiff(withoutFetching(repo.git), stored.tree, commit).catch(() => undefined));
  if (!stored || !diff) return undefined;
  const fields = splitRecords(diff.toString('latin1'));
  if (fields.length / 2 > MOST_CHANGES) return undefined;
  const changes = new Map<string, string | undefined>();
  for (let index = 0; index < fields.length; index += 2) {
    const [summary = '', file = ''] = fields.slice(index, index + 2);
    const [, mode = '', , oid = '', status] = summary.split(' ');
    changes.set(file, status === 'D' ? undefined : recordOf(mode, oid, file));
  }
  return stored.listing.patched(changes);
}

async function listAnew(repo: Repository, commit: string): Promise<Listing> {
  const output = FileBytes.spool();
  const piped = await repo.git.bytes(['ls-tree', '-r', '-z', commit], { output });
  if (!output || output.length < WORTH_STORING_BYTES) return new Listing(output?.drain() ?? piped);
  const asking = repo.git.text(['rev-parse', `${commit}^{tree}`]);
  const index = indexBlocks(output);
  store(repo, output, { version: 1, tree: await asking, ...index });
  return new Listing(output, index);
}

export async function readTree(repo: Repository, commit: string): Promise<FileTree> {
  await prefetchTrees(repo, [commit]);
  return new FileTree((await fromStored(repo, commit)) ?? (await listAnew(repo, commit)));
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
    if (stage !== '0') conflicted.add(Buffer.from(file, 'latin1').toString());
  }
  const listing = new Listing(Buffer.from([...entries.values()].join(''), 'latin1'));
  return { tree: new FileTree(listing), conflicted: [...conflicted] };
}
