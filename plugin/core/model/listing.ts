// The output of `git ls-tree -r -z`, read in blocks, so that of a million records only those asked about are in memory.
// Git sorts them by the bytes of the path. All text here has one character per byte, and so sorts the same way.
import { createHash } from 'node:crypto';
import { failure } from '../support/errors';

/** Bytes that may lie in a file. A slice is valid until the next is taken. */
export interface Bytes {
  length: number;
  subarray(start: number, end: number): Buffer;
}

export interface BlockIndex {
  /** No path in a block sorts before its key, or reaches the next one. */
  keys: string[];
  counts: number[];
  /** Where each block starts, and where the last one ends. */
  offsets: number[];
}

interface Block {
  records: string[];
  paths: string[];
}

const RECORDS_PER_BLOCK = 32;
const BLOCKS_IN_MEMORY = 2048;
const BLOCKS_PER_READ = 256;
const CHUNK_BYTES = 1 << 20;

export const pathIn = (record: string): string => record.slice(record.indexOf('\t') + 1);

const byPath = (one: string, other: string): number => (pathIn(one) < pathIn(other) ? -1 : 1);

const blockOf = (records: string[]): Block => ({ records, paths: records.map(pathIn) });

/** How many of the sorted values are less than `value`, or with `orEqual` no more than it. */
function rank<T>(sorted: readonly T[], value: T, orEqual: boolean): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    const other = sorted[middle] as T;
    if (other < value || (orEqual && other === value)) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function indexBlocks(bytes: Bytes): BlockIndex {
  const index: BlockIndex = { keys: [''], counts: [], offsets: [0] };
  let count = 0;
  for (let base = 0, start = 0; base < bytes.length; base += start) {
    const chunk = bytes.subarray(base, Math.min(bytes.length, base + CHUNK_BYTES));
    start = 0;
    for (let end = chunk.indexOf(0); end !== -1; start = end + 1, end = chunk.indexOf(0, start), count++) {
      if (count < RECORDS_PER_BLOCK) continue;
      index.keys.push(chunk.toString('latin1', chunk.indexOf(9, start) + 1, end));
      index.counts.push(count);
      index.offsets.push(base + start);
      count = 0;
    }
    if (start === 0) throw failure("Git's list of files was cut short.", 'Check the free space for temporary files.');
  }
  index.counts.push(count);
  index.offsets.push(bytes.length);
  return index;
}

export class Listing {
  public readonly size: number;
  /** The position of each block's first record. */
  private readonly starts: number[] = [];
  private readonly loaded = new Map<number, Block>();
  private readonly searches = new Map<string, string[]>();

  public constructor(
    private readonly bytes: Bytes,
    private readonly index: BlockIndex = indexBlocks(bytes),
    private readonly edited: ReadonlyMap<number, Block> = new Map(),
  ) {
    this.size = index.counts.reduce((sum, count, block) => {
      this.starts.push(sum);
      return sum + (edited.get(block)?.records.length ?? count);
    }, 0);
  }

  /** The position of the first record whose path is not less than `key`. */
  public firstFrom(key: string): number {
    const block = this.blockFor(key);
    return (this.starts[block] ?? 0) + rank(this.block(block).paths, key, false);
  }

  /** Empty past the end. */
  public recordAt(position: number): string {
    const block = rank(this.starts, position, true) - 1;
    return this.block(block).records[position - (this.starts[block] ?? 0)] ?? '';
  }

  /** A hash of the records from `start` to `end`, which does not depend on how they are split into blocks. */
  public hashOf(start: number, end: number): string {
    const hash = createHash('sha1');
    for (let block = rank(this.starts, start, true) - 1; (this.starts[block] ?? end) < end; block++) {
      const [first = 0, next = this.size] = this.starts.slice(block, block + 2);
      const [from = 0, to = 0] = this.index.offsets.slice(block, block + 2);
      if (first >= start && next <= end && !this.edited.has(block)) hash.update(this.bytes.subarray(from, to));
      else {
        const records = this.block(block).records.slice(Math.max(0, start - first), end - first);
        hash.update(records.map((record) => `${record}\0`).join(''), 'latin1');
      }
    }
    return hash.digest('hex');
  }

  /** The records that contain `text`, in order. A zero byte in `text` stands for the end of a record. */
  public containing(text: string): readonly string[] {
    const known = this.searches.get(text);
    if (known) return known;
    const { offsets, counts } = this.index;
    const found = [...this.edited.keys()].flatMap((block) =>
      this.block(block).records.filter((record) => `${record}\0`.includes(text)),
    );
    for (let first = 0; first < counts.length; first += BLOCKS_PER_READ) {
      const base = offsets[first] ?? 0;
      const chunk = this.bytes.subarray(base, offsets[first + BLOCKS_PER_READ] ?? this.bytes.length);
      for (let at = chunk.indexOf(text, 0, 'latin1'); at !== -1; at = chunk.indexOf(text, at + 1, 'latin1')) {
        const [start, end] = [chunk.lastIndexOf(0, at) + 1, chunk.indexOf(0, at)];
        if (!this.edited.has(rank(offsets, base + at, true) - 1)) found.push(chunk.toString('latin1', start, end));
        at = end;
      }
    }
    this.searches.set(text, found.sort(byPath));
    return found;
  }

  /** `changes` has the new record for each path, or undefined for one that goes. */
  public patched(changes: ReadonlyMap<string, string | undefined>): Listing {
    const touched = new Map<number, string[]>();
    for (const [path, record] of changes) {
      const block = this.blockFor(path);
      const records = touched.get(block) ?? this.block(block).records.filter((old) => !changes.has(pathIn(old)));
      touched.set(block, records);
      if (record !== undefined) records.push(record);
    }
    const edited = new Map(this.edited);
    touched.forEach((records, block) => edited.set(block, blockOf(records.sort(byPath))));
    return new Listing(this.bytes, this.index, edited);
  }

  private blockFor(key: string): number {
    return rank(this.index.keys, key, true) - 1;
  }

  private block(number: number): Block {
    const known = this.edited.get(number) ?? this.loaded.get(number);
    if (known) return known;
    const [start = 0, end = 0] = this.index.offsets.slice(number, number + 2);
    const block = blockOf(this.bytes.subarray(start, end).toString('latin1').split('\0').slice(0, -1));
    if (block.records.length !== this.index.counts[number]) {
      throw failure('The stored list of files is damaged.', 'Delete monosparse/cache in the git directory.');
    }
    if (this.loaded.size >= BLOCKS_IN_MEMORY) this.loaded.clear();
    this.loaded.set(number, block);
    return block;
  }
}
