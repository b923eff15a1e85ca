// A link in a worktree may lead anywhere: to the user's home, or to another checkout. We write through none.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { lstat, pathInside, stat, writeAtomically } from './disk';
import { refusal } from './errors';
import { withAncestors } from './paths';

/** The links that stand at this path of the worktree or in place of a folder above it, from the outermost. */
function linksOnTheWay(root: string, file: string): string[] {
  const isLink = (place: string): boolean => place !== '' && lstat(path.join(root, place))?.isSymbolicLink() === true;
  return [...withAncestors([file])].filter(isLink).reverse();
}

export function linkOnTheWay(root: string, file: string): string | undefined {
  return linksOnTheWay(root, file)[0];
}

/** The first link on the way to this path that leads out of the worktree, or nowhere. */
export function linkLeadingOut(root: string, file: string): string | undefined {
  const real = (place: string): string => fs.realpathSync.native(path.join(root, place));
  return linksOnTheWay(root, file).find(
    (link) => !stat(path.join(root, link)) || pathInside(real(''), real(link)) === undefined,
  );
}

/** `file` is absolute. */
export function checkNoLink(root: string, file: string): void {
  const link = linkOnTheWay(root, pathInside(root, file) ?? '');
  if (link === undefined) return;
  throw refusal(
    `${link} is a symbolic link, and monosparse writes through none.`,
    'Put a real file or folder in its place, and try again.',
    [link],
  );
}

/** Writes a file of the worktree whole or not at all, and keeps its mode. `file` is absolute. */
export function writeInWorktree(root: string, file: string, content: string | Buffer): void {
  checkNoLink(root, file);
  writeAtomically(file, content, stat(file)?.mode);
}

/** Replaces a file of the user's own, such as one in the git directory. A link there is their choice, and stays. */
export function replaceUsersFile(file: string, content: string | Buffer): void {
  const stats = stat(file);
  writeAtomically(stats ? fs.realpathSync.native(file) : file, content, stats?.mode);
}
