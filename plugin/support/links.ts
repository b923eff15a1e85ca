// A link in a worktree may lead anywhere: to the user's home, or to another checkout. We write through none.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { lstat, pathInside, stat, writeAtomically } from './disk';
import { refusal } from './errors';
import { withAncestors } from './paths';

/** The link that stands at this path of the worktree, or in place of a folder above it. */
export function linkOnTheWay(root: string, file: string): string | undefined {
  return [...withAncestors([file])].find((place) => place !== '' && lstat(path.join(root, place))?.isSymbolicLink());
}

/** As `linkOnTheWay`, but only a link that leads out of the worktree, or nowhere. */
export function linkLeadingOut(root: string, file: string): string | undefined {
  const link = linkOnTheWay(root, file);
  if (link === undefined) return undefined;
  const absolute = path.join(root, link);
  const staysInside =
    stat(absolute) && pathInside(fs.realpathSync.native(root), fs.realpathSync.native(absolute)) !== undefined;
  return staysInside ? undefined : link;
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

/** The same for a file that the user owns, such as one in the git directory. A link there is the user's own choice, and stays. */
export function replaceUsersFile(file: string, content: string | Buffer): void {
  const stats = stat(file);
  writeAtomically(stats ? fs.realpathSync.native(file) : file, content, stats?.mode);
}
