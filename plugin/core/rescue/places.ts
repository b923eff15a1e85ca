// Where the rescue keeps its files. The shell code in ../hooks/monitor.ts knows these names too.
import * as path from 'node:path';
import { listFolder, readText, walkFiles } from '../support/disk';

/** One worktree. Both folders are absolute. */
export interface RescuePlace {
  root: string;
  gitDir: string;
}

/** Has a folder for each Git command that is moving the tree, with a second name for each file that it might overwrite. */
export const snapshotsFolder = ({ gitDir }: RescuePlace): string => path.join(gitDir, 'monosparse', 'snapshots');

export const hiddenListFile = ({ gitDir }: RescuePlace): string => path.join(gitDir, 'monosparse', 'hidden');

const OF_SUBMODULE = /(?<=\.git)([\\/]worktrees[\\/][^\\/]+)?[\\/]modules[\\/].*/;

/** Worktrees and submodules share this folder, so removing one loses nothing. It lies outside our own folder. */
export function setAsideFolder({ gitDir }: Pick<RescuePlace, 'gitDir'>): string {
  const common = path.resolve(gitDir, readText(path.join(gitDir, 'commondir'))?.trim() ?? '.');
  return path.join(common.replace(OF_SUBMODULE, ''), 'monosparse-set-aside');
}

/** The files that are waiting for the user, as absolute paths. */
export function listSetAside(place: Pick<RescuePlace, 'gitDir'>): string[] {
  const folder = setAsideFolder(place);
  return listFolder(folder)
    .flatMap((batch) => walkFiles(folder, batch))
    .map((file) => path.join(folder, file))
    .sort();
}

/** One name per line, for shell code to read. A name that a line cannot hold is quoted, and so matches no file. */
export function renderList(names: readonly string[]): string {
  return names.map((name) => `${/^"|\n/.test(name) ? JSON.stringify(name) : name}\n`).join('');
}

export function readList(file: string): string[] {
  const lines = (readText(file) ?? '').split('\n').slice(0, -1);
  return lines.map((line) => (line.startsWith('"') ? (JSON.parse(line) as string) : line));
}
