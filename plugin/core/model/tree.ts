import { decodeNames, encodeNames } from '../support/names';
import { baseName, childOf, parentOf, pathsOf, withAncestors } from '../support/paths';
import { pathIn, type Listing } from './listing';
import { PROSE_FILE, Questions, stemOf } from './questions';

export interface TreeEntry {
  path: string;
  mode: string;
  oid: string;
}

export const SUBMODULE_MODE = '160000';
export const SYMLINK_MODE = '120000';

const NON_ASCII = /[\u0080-\uffff]/;
const FOLDERS_IN_MEMORY = 5000;

/** What lies directly in a folder. Submodules count as entries. */
export interface Children {
  entries: readonly TreeEntry[];
  folders: readonly string[];
}

interface Folder extends Children {
  byPath?: Map<string, TreeEntry | 'folder'>;
  stems?: Set<string>;
}

/** The files of one commit. */
export class FileTree {
  /** The lookups so far, on which a plan depends. */
  public readonly asked = new Questions();

  public constructor(
    private readonly listing: Listing,
    private readonly loaded = new Map<string, Folder>(),
  ) {}

  public get size(): number {
    return this.listing.size;
  }

  /** The same files, with lookups that are not recorded. Use it where no plan depends on the answers. */
  public unrecorded(): FileTree {
    return new FileTree(this.listing, this.loaded);
  }

  /** A file, link or submodule. */
  public entry(path: string): TreeEntry | undefined {
    const found = this.lookUp(path);
    return found === 'folder' ? undefined : found;
  }

  /** The entries at those of these paths that have one. */
  public entriesAt(paths: readonly string[]): TreeEntry[] {
    return paths.flatMap((path) => this.entry(path) ?? []);
  }

  public isSubmodule(path: string): boolean {
    return this.entry(path)?.mode === SUBMODULE_MODE;
  }

  public isFile(path: string): boolean {
    return (this.entry(path)?.mode ?? SUBMODULE_MODE) !== SUBMODULE_MODE;
  }

  public isFolder(path: string): boolean {
    return path === '' ? this.size > 0 : this.lookUp(path) === 'folder';
  }

  /** Whether the path exists with any extension or none. If not, a resolver need not try each extension. */
  public hasStem(path: string): boolean {
    const folder = this.folderAround(path);
    if (!folder) return false;
    folder.stems ??= new Set([...folder.folders, ...pathsOf(folder.entries)].map(stemOf));
    return folder.stems.has(stemOf(path));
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
    this.asked.add('under', folder);
    const [start, end] = this.range(folder);
    return end - start;
  }

  /** Whether these folders have more than `limit` files together. Unlike an exact count, the answer outlasts most commits. */
  public hasMoreThan(limit: number, ...folders: readonly string[]): boolean {
    const unrecorded = this.unrecorded();
    const excess = folders.reduce((sum, folder) => sum + unrecorded.countUnder(folder), 0) - limit;
    const margin = Math.ceil((excess > 0 ? excess : 1 - excess) / folders.length);
    folders.forEach((folder) => this.asked.addMargin(folder, margin));
    return excess > 0;
  }

  /** `holes` are subfolders to skip. */
  public entriesUnder(folder: string, holes: readonly string[] = []): TreeEntry[] {
    this.asked.add('under', folder);
    const entries: TreeEntry[] = [];
    const [first, end] = this.range(folder);
    const gaps = holes.map((hole) => this.range(hole)).sort(([one], [other]) => one - other);
    let position = first;
    for (const [from = end, to = end] of [...gaps, []]) {
      for (; position < from; position++) entries.push(entryOf(this.listing.recordAt(position)));
      position = Math.max(position, to);
    }
    return entries;
  }

  /** A hash of all files beneath the folder. It is far quicker than listing them, and is not recorded as a lookup. */
  public idOf(folder: string): string {
    return this.listing.hashOf(...this.range(folder));
  }

  public children(folder: string): Children {
    this.asked.add('children', folder);
    return this.load(folder);
  }

  /** The files directly in a folder that could be configs. Unlike `children`, the answer outlasts a new README. */
  public configFiles(folder: string): string[] {
    this.asked.add('configs', folder);
    return pathsOf(this.load(folder).entries).filter((path) => !PROSE_FILE.test(path));
  }

  /** Unlike `children`, the answer outlasts a new folder of tests. */
  public dotFoldersIn(folder: string): string[] {
    this.asked.add('configs', folder);
    return this.load(folder).folders.filter((child) => baseName(child).startsWith('.'));
  }

  /** Every entry with this base name, at any depth. */
  public named(name: string): TreeEntry[] {
    this.asked.add('named', name);
    const top = this.entry(name);
    return [...(top ? [top] : []), ...this.containing(`/${name}\0`)];
  }

  /** Every folder with this base name, except for one at the root. */
  public foldersNamed(name: string): string[] {
    this.asked.add('named', name);
    const around = this.containing(`/${name}/`).map(({ path }) => parentOf(path));
    return [...withAncestors(around)].filter((folder) => baseName(folder) === name);
  }

  public submodules(): TreeEntry[] {
    if (!this.entry('.gitmodules')) return [];
    return this.containing(`${SUBMODULE_MODE} commit `).filter((entry) => entry.mode === SUBMODULE_MODE);
  }

  public links(): TreeEntry[] {
    return this.containing(`${SYMLINK_MODE} blob `).filter((entry) => entry.mode === SYMLINK_MODE);
  }

  private lookUp(path: string): TreeEntry | 'folder' | undefined {
    const folder = this.folderAround(path);
    if (!folder) return undefined;
    folder.byPath ??= new Map<string, TreeEntry | 'folder'>([
      ...folder.folders.map((child) => [child, 'folder'] as const),
      ...folder.entries.map((entry) => [entry.path, entry] as const),
    ]);
    return folder.byPath.get(path);
  }

  /** If the parent folder does not exist, only the parent's lookup is recorded, since it answers for every path beneath. */
  private folderAround(path: string): Folder | undefined {
    const parent = parentOf(path);
    const folder = this.loaded.get(parent) ?? (parent === '' || this.isFolder(parent) ? this.load(parent) : undefined);
    if (folder) this.asked.add('path', path);
    return folder;
  }

  private load(folder: string): Folder {
    const known = this.loaded.get(folder);
    if (known) return known;
    const prefix = toBytes(childOf(folder, ''));
    const children = { entries: [] as TreeEntry[], folders: [] as string[] };
    for (let index = this.listing.firstFrom(prefix); index < this.size;) {
      const record = this.listing.recordAt(index++);
      const key = pathIn(record);
      if (!key.startsWith(prefix)) break;
      const slash = key.indexOf('/', prefix.length);
      if (slash === -1) {
        children.entries.push(entryOf(record));
      } else {
        children.folders.push(fromBytes(key.slice(0, slash)));
        index = this.listing.firstFrom(afterFolder(key.slice(0, slash)));
      }
    }
    if (this.loaded.size >= FOLDERS_IN_MEMORY) this.loaded.clear();
    this.loaded.set(folder, children);
    return children;
  }

  private containing(text: string): TreeEntry[] {
    return this.listing.containing(toBytes(text)).map(entryOf);
  }

  private range(folder: string): [number, number] {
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
