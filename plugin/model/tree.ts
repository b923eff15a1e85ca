import { decodeNames, encodeNames } from '../support/names';
import { childOf } from '../support/paths';
import { pathIn, type Listing } from './listing';

export interface TreeEntry {
  path: string;
  mode: string;
  oid: string;
}

export const SUBMODULE_MODE = '160000';
export const SYMLINK_MODE = '120000';

const NON_ASCII = /[\u0080-\uffff]/;

/** The files of one commit. */
export class FileTree {
  private readonly asked = new Set<string>();

  public constructor(private readonly listing: Listing) {}

  public get size(): number {
    return this.listing.size;
  }

  /**
   * What has been asked so far, each as a letter and a path: whether it exists (P), its children (C), all that is under
   * it (U), the sources under it (S), or the files of that name (N). A file or folder that comes or goes elsewhere changes none of the answers.
   */
  public get questions(): string[] {
    return [...this.asked];
  }

  /** The same files, for questions whose answers no plan depends on. */
  public aside(): FileTree {
    return new FileTree(this.listing);
  }

  /** A file, link or submodule. */
  public entry(path: string): TreeEntry | undefined {
    this.asked.add(`P${path}`);
    const key = toBytes(path);
    const record = this.listing.recordAt(this.listing.firstFrom(key));
    return record !== '' && pathIn(record) === key ? entryOf(record) : undefined;
  }

  public isSubmodule(path: string): boolean {
    return this.entry(path)?.mode === SUBMODULE_MODE;
  }

  public isFile(path: string): boolean {
    return (this.entry(path)?.mode ?? SUBMODULE_MODE) !== SUBMODULE_MODE;
  }

  public isFolder(path: string): boolean {
    this.asked.add(`P${path}`);
    const prefix = toBytes(childOf(path, ''));
    const record = this.listing.recordAt(this.listing.firstFrom(prefix));
    return record !== '' && pathIn(record).startsWith(prefix);
  }

  public paths(): string[] {
    return Array.from({ length: this.size }, (_, index) => fromBytes(pathIn(this.listing.recordAt(index))));
  }

  /** This tree with files added and removed. The new ones have no object id. */
  public amended(added: readonly string[], removed: readonly string[]): FileTree {
    const changes = new Map<string, string | undefined>(removed.map((path) => [toBytes(path), undefined]));
    for (const key of added.map(toBytes)) changes.set(key, recordOf('100644', '0'.repeat(40), key));
    return new FileTree(this.listing.patched(changes));
  }

  public countUnder(folder: string): number {
    const [start, end] = this.range(folder);
    return end - start;
  }

  public entriesUnder(folder: string): TreeEntry[] {
    const [start, end] = this.range(folder);
    return Array.from({ length: end - start }, (_, offset) => entryOf(this.listing.recordAt(start + offset)));
  }

  /** For a caller that reads only the imports of sources, so that no other change in the folder concerns it. */
  public sourcesUnder(folder: string): TreeEntry[] {
    this.asked.add(`S${folder}`);
    return this.aside().entriesUnder(folder);
  }

  /** What lies directly in a folder. Submodules count as entries. */
  public children(folder: string): { entries: TreeEntry[]; folders: string[] } {
    this.asked.add(`C${folder}`);
    const prefix = toBytes(childOf(folder, ''));
    const entries: TreeEntry[] = [];
    const folders: string[] = [];
    for (let index = this.listing.firstFrom(prefix); index < this.size;) {
      const record = this.listing.recordAt(index++);
      const key = pathIn(record);
      if (!key.startsWith(prefix)) break;
      const slash = key.indexOf('/', prefix.length);
      if (slash === -1) {
        entries.push(entryOf(record));
      } else {
        folders.push(fromBytes(key.slice(0, slash)));
        index = this.listing.firstFrom(afterFolder(key.slice(0, slash)));
      }
    }
    return { entries, folders };
  }

  /** Every entry with this base name, at any depth. */
  public named(name: string): TreeEntry[] {
    this.asked.add(`N${name}`);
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
    return this.listing.containing(toBytes(text)).map(entryOf);
  }

  private range(folder: string): [number, number] {
    this.asked.add(`U${folder}`);
    if (folder === '') return [0, this.size];
    const key = toBytes(folder);
    return [this.listing.firstFrom(`${key}/`), this.listing.firstFrom(afterFolder(key))];
  }
}

/** As `git ls-tree` writes it. */
export function recordOf(mode: string, oid: string, path: string): string {
  return `${mode} ${mode === SUBMODULE_MODE ? 'commit' : 'blob'} ${oid}\t${path}`;
}

function entryOf(record: string): TreeEntry {
  const tab = record.indexOf('\t');
  return {
    path: fromBytes(record.slice(tab + 1)),
    mode: record.slice(0, 6),
    oid: record.slice(record.indexOf(' ', 7) + 1, tab),
  };
}

/** The first key past a folder's files: "0" follows "/" in byte order. */
function afterFolder(key: string): string {
  return `${key}0`;
}

/** One character per byte of the name. */
function toBytes(text: string): string {
  return NON_ASCII.test(text) ? encodeNames(text).toString('latin1') : text;
}

function fromBytes(bytes: string): string {
  return NON_ASCII.test(bytes) ? decodeNames(Buffer.from(bytes, 'latin1')) : bytes;
}
