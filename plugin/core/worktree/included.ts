// The ignored files that `.worktreeinclude` lists, such as `.env`. A new worktree needs them, and Git does not bring them.
import * as path from 'node:path';
import { guardFiles, guardHome } from '../git/guard-home';
import type { Git } from '../git/run';
import { ignoredPaths } from '../git/status';
import type { FileTree } from '../model/tree';
import { copyFile, DiskProbe, readText } from '../support/disk';
import { closestIn } from '../support/paths';

const LIST = '.worktreeinclude';

async function includedIn(git: Git): Promise<string[]> {
  const list = path.join(git.context.cwd, LIST);
  const text = readText(list);
  if (text === undefined) return [];
  // A line such as ".env" is not meant for the files of that name in installed packages.
  const spared = /^[^#\n]*node_modules/m.test(text) ? [] : [':(exclude,glob)**/node_modules/**'];
  const [listed, ignored, gitDir] = await Promise.all([
    git.records(['ls-files', '-z', '--others', '--ignored', `--exclude-from=${list}`, '--', '.', ...spared]),
    ignoredPaths(git),
    git.text(['rev-parse', '--absolute-git-dir']),
  ]);
  const places = new Set(ignored.map((entry) => entry.replace(/\/$/, '')));
  const ours = new Set(guardFiles(guardHome({ gitDir })));
  // A repository inside the worktree, such as another worktree, is listed with a slash at its end.
  return listed.filter((file) => !file.endsWith('/') && !ours.has(file) && closestIn(places, file) !== undefined);
}

/** Gives the files that it copied. None takes the place of a file that the new worktree tracks, or goes through a link. */
export async function copyIncluded(from: Git, to: string, readFiles: () => Promise<FileTree>): Promise<string[]> {
  const included = await includedIn(from);
  if (included.length === 0) return [];
  const tree = await readFiles();
  const probe = new DiskProbe(to);
  const isFree = (file: string): boolean =>
    !probe.stats(file) &&
    probe.nonFolderAbove(file) === undefined &&
    !tree.isFolder(file) &&
    closestIn({ has: (place) => tree.entry(place) !== undefined }, file) === undefined;
  const files = included.filter(isFree);
  for (const file of files) copyFile(path.join(from.context.cwd, file), path.join(to, file));
  return files;
}
