// In a sparse checkout Git overwrites untracked files where a full clone refuses. So before a command moves the tree, each
// gets a hard link in the git directory. Git replaces a file by unlinking it, which leaves the bytes under that link.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { copyFile, DiskProbe, folderEntries, lstat, readBytes, readLink, writeAtomically } from '../support/disk';
import { systemCode } from '../support/errors';
import { raw } from '../support/names';
import { STOP_FOLDER } from '../support/stop-folder';
import { records } from './git';
import { hiddenEdits } from './hidden';
import { readList, renderList, type RescuePlace } from './places';

/** An install makes these again, and they would be most of the work. */
const INSTALLED = 'node_modules';
/** An untracked folder is listed as one name, since Git would delete the ignored files in it too. */
export const LIST_UNTRACKED = [
  ...['ls-files', '--others', '--exclude-standard', `--exclude=${INSTALLED}/`, `--exclude=${STOP_FOLDER}/`],
  ...['--directory', '--no-empty-directory', '--sparse'],
];

/** A larger file is told from its copy by size and time alone. */
const MOST_BYTES_TO_COMPARE = 1 << 26;

/** A file of a snapshot. Its copy is named by its line in the snapshot's list, from 0. */
export interface Saved {
  path: string;
  copy: string;
}

const listFile = (snapshot: string): string => path.join(snapshot, 'list');

/** A name with a slash stands for all that is in the folder. */
export function filesAt(root: string, name: string): string[] {
  if (!name.endsWith('/')) return [name];
  return folderEntries(path.join(root, name))
    .filter((entry) => entry.name !== INSTALLED)
    .flatMap((entry) => filesAt(root, `${name}${entry.name}${entry.isFolder ? '/' : ''}`));
}

function link(file: string, copy: string): void {
  const stats = lstat(file);
  // A socket or a pipe holds no bytes.
  if (!stats?.isFile() && !stats?.isSymbolicLink()) return;
  try {
    // Some systems would link what a symbolic link points to.
    if (stats.isFile()) return fs.linkSync(raw(file), copy);
  } catch {
    // The file is on another disk, or the disk has no hard links, so the file is copied.
  }
  try {
    copyFile(file, copy);
  } catch (error) {
    // The file has gone meanwhile, or belongs to another user, as the files that a container leaves do.
    if (!['ENOENT', 'EACCES'].includes(systemCode(error) ?? '')) throw error;
  }
}

export function takeSnapshot(place: RescuePlace, snapshot: string): void {
  const { root } = place;
  const untracked = records(place, [...LIST_UNTRACKED, '-z']).flatMap((name) => filesAt(root, name));
  const hidden = [...hiddenEdits(place)].flatMap(([file, isEdited]) => (isEdited ? file : []));
  const files = [...untracked, ...hidden];
  fs.mkdirSync(snapshot, { recursive: true });
  // A link would change a tracked file's ctime, by which Git judges it.
  files.forEach((file, line) =>
    (line < untracked.length ? link : copyFile)(path.join(root, file), path.join(snapshot, String(line))),
  );
  writeAtomically(listFile(snapshot), renderList(files));
}

export function isSameFile(one: string, other: string): boolean {
  const [first, second] = [lstat(one), lstat(other)];
  if (!first || !second || first.size !== second.size) return false;
  if (first.nlink > 1 && first.ino === second.ino && first.dev === second.dev) return true;
  if (first.size > MOST_BYTES_TO_COMPARE) return Math.abs(first.mtimeMs - second.mtimeMs) < 1;
  if (first.isSymbolicLink() && second.isSymbolicLink()) return readLink(one).equals(readLink(other));
  return first.isFile() && second.isFile() && readBytes(one)?.equals(readBytes(other) ?? Buffer.of()) === true;
}

/** The files of a snapshot that are no longer in the worktree as they were. */
export function displacedFiles({ root }: RescuePlace, snapshot: string): Saved[] {
  const probe = new DiskProbe(root);
  return readList(listFile(snapshot))
    .map((file, line) => ({ path: file, copy: path.join(snapshot, String(line)) }))
    .filter(({ path: file, copy }) => lstat(copy) && !(probe.stats(file) && isSameFile(path.join(root, file), copy)));
}
