// For each path, whether it is read from the disk or from the commit. This is the rule of `git checkout`: a path that differs
// between HEAD and the commit comes from the commit, and at any other the local work stays.
import type { Stats } from 'node:fs';
import * as path from 'node:path';
import { guardFiles, guardHome } from '../git/guard-home';
import type { Repository } from '../git/repository';
import { skippedFiles } from '../git/status';
import type { Layout } from '../model/layout';
import { PROSE_FILE } from '../model/questions';
import type { FileTree, TreeEntry } from '../model/tree';
import { folderEntries, lstat, readBytes, readLink, stat } from '../support/disk';
import { badInput } from '../support/errors';
import { baseName, childOf, parentOf, pathsOf } from '../support/paths';
import { STOP_FOLDER } from '../support/stop-folder';
import { blobId } from './inputs';

/** The worktree whose local work is laid over a commit. */
export interface Overlay {
  /** What the worktree holds. Undefined for hand-written patterns. */
  layout: Layout | undefined;
  /** The files and folders that differ between HEAD and the commit. */
  changed: ReadonlySet<string>;
}

/** A file on disk, or the text of a link there. */
export interface DiskFile {
  bytes: Buffer;
  isLink: boolean;
}

export function checkSize(file: string, size: number, maxBytes: number): void {
  if (size <= maxBytes) return;
  throw badInput(
    `${file} is larger than the limit of ${maxBytes / 1024 / 1024} MiB.`,
    'Check that it is the right file, or split it.',
  );
}

/** With no overlay, these are just the files of the commit. */
export class OverlaidFiles {
  private skipped?: Set<string>;
  private ofGuard?: Set<string>;

  public constructor(
    private readonly repo: Repository,
    private readonly tree: FileTree,
    private readonly overlay: Overlay | undefined,
  ) {}

  /** The absolute path, if the file is to be read from the disk. */
  public diskPath(file: string): string | undefined {
    return this.overlay && !this.overlay.changed.has(file) ? `${this.repo.root}${path.sep}${file}` : undefined;
  }

  public find(file: string, maxBytes = Infinity): DiskFile | TreeEntry | undefined {
    const absolute = this.diskPath(file);
    const stats = absolute === undefined ? undefined : lstat(absolute);
    if (absolute === undefined || !stats || stats.isDirectory()) {
      return this.comesFromCommit(file) ? this.tree.entry(file) : undefined;
    }
    if (stats.isSymbolicLink()) return { bytes: readLink(absolute), isLink: true };
    checkSize(file, stats.size, maxBytes);
    const bytes = readBytes(absolute);
    return bytes && { bytes, isLink: false };
  }

  public isFile(file: string): boolean {
    return this.stats(file)?.isFile() ?? this.comesFromCommit(file);
  }

  public isFolder(folder: string): boolean {
    return this.stats(folder)?.isDirectory() ?? false;
  }

  public filesIn(folder: string): string[] {
    const onDisk = new Set(this.childrenOnDisk(folder, false).filter((file) => !PROSE_FILE.test(file)));
    const committed = this.tree.configFiles(folder);
    return [...onDisk, ...committed.filter((file) => !onDisk.has(file) && this.comesFromCommit(file))].sort();
  }

  public newFoldersIn(folder: string): string[] {
    const known = new Set([...this.tree.children(folder).folders, childOf(folder, '.git')]);
    return this.childrenOnDisk(folder, true).filter((child) => !known.has(child));
  }

  private stats(file: string): Stats | undefined {
    const absolute = this.diskPath(file);
    return absolute === undefined ? undefined : stat(absolute);
  }

  /** A disk that ignores case keeps the old spelling of a name that a commit has changed by case alone. */
  private childrenOnDisk(folder: string, areFolders: boolean): string[] {
    const found = (this.overlay ? folderEntries(path.join(this.repo.root, folder)) : [])
      .filter((entry) => entry.isFolder === areFolders)
      .map((entry) => childOf(folder, entry.name));
    const spellings = this.repo.config.flag('core.ignoreCase') ? this.spellingsIn(folder) : undefined;
    return found
      .map((child) => spellings?.get(child.toLowerCase()) ?? child)
      .filter((child) => this.diskPath(child) !== undefined && !this.isOfGuardOrInstall(child, areFolders));
  }

  /** These are no local work. They come after the plan is made, and would make it seem out of date. */
  private isOfGuardOrInstall(child: string, isFolder: boolean): boolean {
    if (isFolder) return [STOP_FOLDER, 'node_modules'].includes(baseName(child));
    if (this.tree.unrecorded().isFile(child)) return false;
    return (this.ofGuard ??= new Set(guardFiles(guardHome(this.repo)))).has(child);
  }

  private spellingsIn(folder: string): Map<string, string> {
    const { entries, folders } = this.tree.unrecorded().children(folder);
    return new Map([...folders, ...pathsOf(entries)].map((name) => [name.toLowerCase(), name]));
  }

  /**
   * Asked of a file that is not on disk. Where its folder is checked out, the user has deleted it, unless it has a skip
   * bit, which can outlive the patterns that set it.
   */
  private comesFromCommit(file: string): boolean {
    return (
      this.tree.isFile(file) &&
      (this.diskPath(file) === undefined ||
        !this.overlay?.layout?.holds(file) ||
        !lstat(path.join(this.repo.root, parentOf(file))) ||
        (this.skipped ??= skippedFiles(this.repo)).has(file))
    );
  }
}

/** The object id of a file's content, wherever that comes from. Empty for no file. */
export function contentId(found: DiskFile | TreeEntry | undefined, commit: string): string {
  return found && 'oid' in found ? found.oid : blobId(found?.bytes, commit);
}
