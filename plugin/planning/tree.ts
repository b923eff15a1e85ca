import { childOf } from '../support/paths';

export interface TreeEntry {
  path: string;
  mode: string;
  oid: string;
}

/** What has been asked of a tree. A file or folder that comes or goes elsewhere changes none of the answers. */
export interface TreeQuestions {
  paths: string[];
  childrenOf: string[];
  everythingUnder: string[];
  names: string[];
}

export const SUBMODULE_MODE = '160000';
export const SYMLINK_MODE = '120000';

const NON_ASCII = /[\u0080-\uffff]/;
const SHORTEST_RECORD = 55;
const LETTER_C = 0x63;

/**
 * The files of one commit, over the output of `git ls-tree -r -z`. Git sorts that by the bytes of the path, so
 * questions are answered by binary search, and of a million entries only those asked about are ever parsed.
 */
export class FileTree {
  public readonly size: number;
  /** Where each record starts, and where the last one ends. */
  private readonly starts: Uint32Array;
  private readonly oidLength: number;
  private readonly asked = {
    paths: new Set<string>(),
    childrenOf: new Set<string>(),
    everythingUnder: new Set<string>(),
    names: new Set<string>(),
  };

  public constructor(private readonly listing: Buffer) {
    this.oidLength = listing.indexOf('\t') - listing.indexOf(' ', 7) - 1;
    this.starts = new Uint32Array(Math.ceil(listing.length / SHORTEST_RECORD) + 1);
    let size = 0;
    for (let end = listing.indexOf(0); end !== -1; end = listing.indexOf(0, end + 1)) this.starts[++size] = end + 1;
    this.size = size;
  }

  public get questions(): TreeQuestions {
    const { paths, childrenOf, everythingUnder, names } = this.asked;
    return { paths: [...paths], childrenOf: [...childrenOf], everythingUnder: [...everythingUnder], names: [...names] };
  }

  /** A file, link or submodule. */
  public entry(path: string): TreeEntry | undefined {
    this.asked.paths.add(path);
    const key = toBytes(path);
    const index = this.firstFrom(key);
    return index < this.size && this.compare(index, key) === 0 ? this.entryAt(index) : undefined;
  }

  public isSubmodule(path: string): boolean {
    return this.entry(path)?.mode === SUBMODULE_MODE;
  }

  public isFile(path: string): boolean {
    return (this.entry(path)?.mode ?? SUBMODULE_MODE) !== SUBMODULE_MODE;
  }

  public isFolder(path: string): boolean {
    this.asked.paths.add(path);
    const prefix = toBytes(childOf(path, ''));
    const index = this.firstFrom(prefix);
    return index < this.size && this.keyAt(index).startsWith(prefix);
  }

  public paths(): string[] {
    return Array.from({ length: this.size }, (_, index) =>
      this.listing.toString('utf8', this.pathStart(index), this.startOf(index + 1) - 1),
    );
  }

  /** This tree with files added and removed. The new ones have no object id. */
  public amended(added: readonly string[], removed: readonly string[]): FileTree {
    const dropped = new Set([...added, ...removed]);
    const kept = this.entriesUnder('').filter((entry) => !dropped.has(entry.path));
    const entries = [
      ...kept,
      ...added.map((path) => ({ path, mode: '100644', oid: '0'.repeat(kept[0]?.oid.length ?? 40) })),
    ];
    const records = entries.map(({ path, mode, oid }) => ({
      key: toBytes(path),
      meta: `${mode} ${mode === SUBMODULE_MODE ? 'commit' : 'blob'} ${oid}`,
    }));
    records.sort((a, b) => (a.key < b.key ? -1 : 1));
    return new FileTree(Buffer.from(records.map(({ key, meta }) => `${meta}\t${key}\0`).join(''), 'latin1'));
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
    this.asked.childrenOf.add(folder);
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
    this.asked.names.add(name);
    const top = this.entry(name);
    return [...(top ? [top] : []), ...this.containing(`/${name}\0`)];
  }

  public submodules(): TreeEntry[] {
    if (!this.entry('.gitmodules')) return [];
    return this.containing(`${SUBMODULE_MODE} commit `).filter((entry) => entry.mode === SUBMODULE_MODE);
  }

  public links(): TreeEntry[] {
    return this.containing(`${SYMLINK_MODE} blob `).filter((entry) => entry.mode === SYMLINK_MODE);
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
    this.asked.everythingUnder.add(folder);
    if (folder === '') return [0, this.size];
    const key = toBytes(folder);
    return [this.firstFrom(`${key}/`), this.firstFrom(afterFolder(key))];
  }

  private firstFrom(key: string, from = 0): number {
    let low = from;
    for (let high = this.size; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.compare(middle, key) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The zero byte that ends a record sorts a shorter path first. */
  private compare(index: number, key: string): number {
    const start = this.pathStart(index);
    for (let offset = 0; offset < key.length; offset++) {
      const difference = (this.listing[start + offset] ?? 0) - key.charCodeAt(offset);
      if (difference !== 0) return difference;
    }
    return this.listing[start + key.length] ?? 0;
  }

  private startOf(index: number): number {
    return this.starts[index] ?? this.listing.length;
  }

  /** A record is "MODE blob OID\tPATH", with "commit" for "blob" in a submodule's. */
  private pathStart(index: number): number {
    const start = this.startOf(index);
    return start + (this.listing[start + 7] === LETTER_C ? 15 : 13) + this.oidLength;
  }

  private keyAt(index: number): string {
    return this.listing.toString('latin1', this.pathStart(index), this.startOf(index + 1) - 1);
  }

  private entryAt(index: number): TreeEntry {
    const record = this.listing.toString('utf8', this.startOf(index), this.startOf(index + 1) - 1);
    const path = this.pathStart(index) - this.startOf(index);
    return {
      path: record.slice(path),
      mode: record.slice(0, 6),
      oid: record.slice(path - 1 - this.oidLength, path - 1),
    };
  }
}

/** The first key past a folder's files: "0" follows "/" in byte order. */
function afterFolder(key: string): string {
  return `${key}0`;
}

/** One character per byte of the UTF-8 form. */
function toBytes(text: string): string {
  return NON_ASCII.test(text) ? Buffer.from(text).toString('latin1') : text;
}

function fromBytes(bytes: string): string {
  return NON_ASCII.test(bytes) ? Buffer.from(bytes, 'latin1').toString() : bytes;
}
