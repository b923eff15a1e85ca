import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import * as path from 'node:path';
import { systemCode } from './errors';
import { decodeNames, raw } from './names';
import { parentOf } from './paths';

const ABSENT = new Set<string | undefined>(['ENOENT', 'ENOTDIR', 'EISDIR', 'ENAMETOOLONG', 'ELOOP']);

function unlessAbsent<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (ABSENT.has(systemCode(error))) return undefined;
    throw error;
  }
}

export function readBytes(file: string): Buffer | undefined {
  return unlessAbsent(() => fs.readFileSync(raw(file)));
}

export function readText(file: string): string | undefined {
  const bytes = readBytes(file);
  return bytes && decodeNames(bytes);
}

export function readLink(file: string): Buffer {
  return fs.readlinkSync(raw(file), 'buffer');
}

/** Reads a JSON file of our own. One that is damaged, or of another format, counts as absent. */
export function readRecord<T>(file: string): T | undefined {
  try {
    const value = JSON.parse(fs.readFileSync(file, 'utf8')) as T & { version: unknown };
    return value.version === 1 ? value : undefined;
  } catch {
    return undefined;
  }
}

export function writeRecord<T extends object>(file: string, value: T): void {
  writeAtomically(file, JSON.stringify({ version: 1, ...value }));
}

export function listFolder(folder: string): string[] {
  return unlessAbsent(() => fs.readdirSync(raw(folder), 'buffer'))?.map(decodeNames) ?? [];
}

export function lstat(file: string): fs.Stats | undefined {
  return unlessAbsent(() => fs.lstatSync(raw(file), { throwIfNoEntry: false }));
}

/** Counts a dangling link too. Cheaper than `lstat` where most files are there. */
export function exists(file: string): boolean {
  return fs.existsSync(raw(file)) || lstat(file) !== undefined;
}

export function folderEntries(folder: string): { name: string; isFolder: boolean }[] {
  const entries = unlessAbsent(() => fs.readdirSync(raw(folder), { withFileTypes: true, encoding: 'buffer' })) ?? [];
  return entries.map((entry) => ({ name: decodeNames(entry.name), isFolder: entry.isDirectory() }));
}

/** Follows links. */
export function stat(file: string): fs.Stats | undefined {
  return unlessAbsent(() => fs.statSync(raw(file), { throwIfNoEntry: false }));
}

/** A text that changes whenever the file does. */
export function stampOf(file: string): string {
  const stats = stat(file);
  return stats ? `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}` : '';
}

export function remove(file: string): void {
  fs.rmSync(raw(file), { recursive: true, force: true, maxRetries: 3 });
}

export function makeParent(file: string): void {
  fs.mkdirSync(raw(path.dirname(file)), { recursive: true });
}

/** Copies one file with its times, or one link as it is. Never overwrites. */
export function copyFile(from: string, to: string): void {
  const stats = fs.lstatSync(raw(from));
  makeParent(to);
  if (stats.isSymbolicLink()) return fs.symlinkSync(readLink(from), raw(to));
  fs.copyFileSync(raw(from), raw(to), fs.constants.COPYFILE_EXCL | fs.constants.COPYFILE_FICLONE);
  fs.utimesSync(raw(to), stats.atime, stats.mtime);
}

const HELD_OPEN = new Set<string | undefined>(['EPERM', 'EACCES', 'EBUSY']);
const RENAME_PAUSES_MS = [1, 10, 20, 40, 100, 300, 1000];

/** On Windows a virus scanner or an editor holds a file for a moment, so this retries, as Git does. */
export function rename(from: string, to: string): void {
  for (const pause of RENAME_PAUSES_MS) {
    try {
      return fs.renameSync(raw(from), raw(to));
    } catch (error) {
      if (!HELD_OPEN.has(systemCode(error))) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  fs.renameSync(raw(from), raw(to));
}

/** Readers see the old content or the new, never a part. */
export function writeAtomically(file: string, content: string | Buffer, mode?: number): void {
  const draft = `${file}.${process.pid}.tmp`;
  makeParent(file);
  try {
    fs.writeFileSync(raw(draft), raw(content), { mode });
    rename(draft, file);
  } catch (error) {
    remove(draft);
    throw error;
  }
}

/** Makes the file hold this text, or removes it if there is none. A file that is right already keeps its time. */
export function updateFile(file: string, text: string | undefined): void {
  if (text === undefined) remove(file);
  else if (readText(file) !== text) writeAtomically(file, text);
}

export async function inTemporaryFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), 'monosparse-')));
  return use(folder).finally(() => remove(folder));
}

/** Files and links beneath `folder`, relative to `root`. Links are not followed. */
export function walkFiles(root: string, folder: string): string[] {
  return folderEntries(path.join(root, folder)).flatMap(({ name, isFolder }) =>
    isFolder ? walkFiles(root, `${folder}/${name}`) : `${folder}/${name}`,
  );
}

/** The Git repositories at or beneath `folder`, bare ones too, as absolute paths. Links are not followed. */
export function repositoriesUnder(folder: string): string[] {
  if (!lstat(folder)?.isDirectory()) return [];
  const entries = folderEntries(folder);
  const has = (name: string): boolean => entries.some((entry) => entry.name === name);
  if (has('.git') || ['HEAD', 'objects', 'refs'].every(has)) return [folder];
  return entries.flatMap((entry) => (entry.isFolder ? repositoriesUnder(path.join(folder, entry.name)) : []));
}

/** Whether two paths lead to the same file or folder. */
export function isSamePlace(one: string, other: string): boolean {
  const real = (file: string): string => unlessAbsent(() => fs.realpathSync.native(file)) ?? path.resolve(file);
  return real(one) === real(other);
}

/** Looks at many paths of one tree as Git does, never through a link, and at each folder only once. */
export class DiskProbe {
  /** For each folder: true if it is one, false if it is absent, or the file or link that stands in its way. */
  private readonly folders = new Map<string, boolean | string>([['', true]]);

  public constructor(private readonly root: string) {}

  public stats(file: string): fs.Stats | undefined {
    return this.folder(parentOf(file)) === true ? lstat(`${this.root}${path.sep}${file}`) : undefined;
  }

  public isFolder(folder: string): boolean {
    return this.folder(folder) === true;
  }

  public nonFolderAbove(file: string): string | undefined {
    const state = this.folder(parentOf(file));
    return typeof state === 'string' ? state : undefined;
  }

  private folder(folder: string): boolean | string {
    let state = this.folders.get(folder);
    if (state === undefined) {
      const stats = this.stats(folder);
      state = stats ? stats.isDirectory() || folder : (this.nonFolderAbove(folder) ?? false);
      this.folders.set(folder, state);
    }
    return state;
  }
}

/** Removes `folder` and its ancestors below `root` for as long as they are empty. */
export function removeEmptyFolders(root: string, folder: string): void {
  for (let current = folder; current !== ''; current = parentOf(current)) {
    try {
      fs.rmdirSync(raw(path.join(root, current)));
    } catch (error) {
      if (systemCode(error) !== 'ENOENT') return;
    }
  }
}

/** `file` as a path of the repository at `root`, or undefined when it lies outside. */
export function pathInside(root: string, file: string): string | undefined {
  const relative = path.relative(root, file).split(path.sep).join('/');
  return relative === '..' || relative.startsWith('../') || path.isAbsolute(relative) ? undefined : relative;
}
