import { childOf } from '../support/paths';

export interface TreeEntry {
  path: string;
  mode: string;
  oid: string;
}

export const SUBMODULE_MODE = '160000';
export const SYMLINK_MODE = '120000';

const NON_ASCII = /[\u0080-\uffff]/;

/**
 * The files of one commit, over the output of `git ls-tree -r -z`. Git sorts that by the bytes of the path, so
 * questions are answered by binary search, and of a million entries only those asked about are ever parsed.
 */
export class FileTree {
  /** One character per byte, so that comparing strings compares bytes. */
  private readonly listing: string;
  private readonly starts: number[] = [0];

  public constructor(listing: Buffer) {
    this.listing = listing.toString('latin1');
    for (let end = this.listing.indexOf('\0'); end !== -1; end = this.listing.indexOf('\0', end + 1)) {
      this.starts.push(end + 1);
    }
  }

  public get size(): number {
    return this.starts.length - 1;
  }

  /** A file, link or submodule. */
  public entry(path: string): TreeEntry | undefined {
    const key = toBytes(path);
    const index = this.firstFrom(key);
    return index < this.size && this.keyAt(index) === key ? this.entryAt(index) : undefined;
  }

  public isSubmodule(path: string): boolean {
    return this.entry(path)?.mode === SUBMODULE_MODE;
  }

  public isFile(path: string): boolean {
    return (this.entry(path)?.mode ?? SUBMODULE_MODE) !== SUBMODULE_MODE;
  }

  public isFolder(path: string): boolean {
    const prefix = toBytes(childOf(path, ''));
    const index = this.firstFrom(prefix);
    return index < this.size && this.keyAt(index).startsWith(prefix);
  }

  public countUnder(folder: string): number {
    const [start, end] = this.range(folder);
    return end - start;
  }

  public entriesUnder(folder: string): TreeEntry[] {
    const [start, end] = this.range(folder);
    return Array.from({ length: end - start }, (_, offset) => this.entryAt(start + offset));
  }

  /** What lies directly in a folder. Submodules count as entries. */
  public children(folder: string): { entries: TreeEntry[]; folders: string[] } {
    const prefix = toBytes(childOf(folder, ''));
    const entries: TreeEntry[] = [];
    const folders: string[] = [];
    for (let index = this.firstFrom(prefix); index < this.size;) {
      const key = this.keyAt(index);
      if (!key.startsWith(prefix)) break;
      const slash = key.indexOf('/', prefix.length);
      if (slash === -1) {
        entries.push(this.entryAt(index++));
      } else {
        folders.push(fromBytes(key.slice(0, slash)));
        index = this.firstFrom(afterFolder(key.slice(0, slash)), index);
      }
    }
    return { entries, folders };
  }

  /** Every entry with this base name, at any depth. */
  public named(name: string): TreeEntry[] {
    const top = this.entry(name);
    return [...(top ? [top] : []), ...this.containing(`/${toBytes(name)}\0`)];
  }

  public submodules(): TreeEntry[] {
    if (!this.entry('.gitmodules')) return [];
    return this.containing(`${SUBMODULE_MODE} commit `).filter((entry) => entry.mode === SUBMODULE_MODE);
  }

  private containing(text: string): TreeEntry[] {
    const found: TreeEntry[] = [];
    let index = 0;
    for (let at = this.listing.indexOf(text); at !== -1; at = this.listing.indexOf(text, this.startOf(index + 1))) {
      while (this.startOf(index + 1) <= at) index++;
      found.push(this.entryAt(index));
    }
    return found;
  }

  private range(folder: string): [number, number] {
    if (folder === '') return [0, this.size];
    const key = toBytes(folder);
    return [this.firstFrom(`${key}/`), this.firstFrom(afterFolder(key))];
  }

  private firstFrom(key: string, from = 0): number {
    let [low, high] = [from, this.size];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.keyAt(middle) < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private startOf(index: number): number {
    return this.starts[index] ?? this.listing.length;
  }

  private keyAt(index: number): string {
    return this.listing.slice(this.listing.indexOf('\t', this.startOf(index)) + 1, this.startOf(index + 1) - 1);
  }

  private entryAt(index: number): TreeEntry {
    const start = this.startOf(index);
    const tab = this.listing.indexOf('\t', start);
    return {
      path: fromBytes(this.listing.slice(tab + 1, this.startOf(index + 1) - 1)),
      mode: this.listing.slice(start, start + 6),
      oid: this.listing.slice(this.listing.indexOf(' ', start + 7) + 1, tab),
    };
  }
}

/** The first key past a folder's files: "0" follows "/" in byte order. */
function afterFolder(key: string): string {
  return `${key}0`;
}

function toBytes(text: string): string {
  return NON_ASCII.test(text) ? Buffer.from(text).toString('latin1') : text;
}

function fromBytes(bytes: string): string {
  return NON_ASCII.test(bytes) ? Buffer.from(bytes, 'latin1').toString() : bytes;
}
