// A user hides an edit, often a password, by setting the file's skip-worktree bit. In a sparse checkout that bit is Git's
// own, and Git clears it on any file that it finds on disk. So such a file is listed here, and marked assume-unchanged.
import * as path from 'node:path';
import { DiskProbe, lstat, remove, writeAtomically } from '../support/disk';
import { pathsOf } from '../support/paths';
import { quoteForGit, unique } from '../support/text';
import { git, indexEntries, type IndexEntry } from './git';
import { hiddenListFile, readList, renderList, type RescuePlace } from './places';

export const hiddenFiles = (place: RescuePlace): string[] => readList(hiddenListFile(place));

export function writeHiddenFiles(place: RescuePlace, files: readonly string[]): void {
  if (files.length === 0) remove(hiddenListFile(place));
  else writeAtomically(hiddenListFile(place), renderList(files));
}

function mark(place: RescuePlace, flag: string, entries: readonly IndexEntry[]): void {
  if (entries.length === 0) return;
  git(place, ['update-index', flag, '-z', '--stdin'], entries.map((entry) => `${entry.path}\0`).join(''));
}

function hiddenEntries(place: RescuePlace): IndexEntry[] {
  const files = hiddenFiles(place);
  return files.length === 0 ? [] : indexEntries(place, files);
}

/** The files on disk that have a skip bit. Only the user can have set that. */
export function markedByUser(place: RescuePlace): string[] {
  const probe = new DiskProbe(place.root);
  const skipped = pathsOf(indexEntries(place).filter((entry) => entry.isSkipped));
  return skipped.filter((file) => probe.stats(file)?.isDirectory() === false);
}

/** Git forgets the mark whenever another version of the file is checked out. */
export function keepHidden(place: RescuePlace): void {
  const unmarked = hiddenEntries(place).filter((entry) => !entry.isAssumedUnchanged);
  mark(place, '--assume-unchanged', unmarked);
}

/** Follows `git update-index`. `shown` has the files that it was told to show again. Says whether any is affected. */
export function followMarks(place: RescuePlace, shown: readonly string[]): boolean {
  const before = hiddenEntries(place);
  const stays = (entry: IndexEntry): boolean => entry.isAssumedUnchanged && !shown.includes(entry.path);
  const [marked, leaving] = [markedByUser(place), before.filter((entry) => !stays(entry))];
  writeHiddenFiles(place, unique(pathsOf(before.filter(stays)), marked));
  mark(place, '--no-assume-unchanged', leaving);
  keepHidden(place);
  return marked.length + leaving.length > 0;
}

/** Gives the files back the mark that the user set. It holds once the checkout is no longer sparse. */
export function restoreSkipBits(place: RescuePlace): void {
  const entries = hiddenEntries(place);
  mark(place, '--skip-worktree', entries);
  mark(place, '--no-assume-unchanged', entries);
  writeHiddenFiles(place, []);
}

/** The hidden files on disk, each with whether it differs from the index. */
export function hiddenEdits(place: RescuePlace): Map<string, boolean> {
  const entries = hiddenEntries(place).filter((entry) => lstat(path.join(place.root, entry.path))?.isFile());
  if (entries.length === 0) return new Map();
  const input = entries.map((entry) => `${quoteForGit(entry.path)}\n`).join('');
  const oids = git(place, ['hash-object', '--stdin-paths'], input).split('\n');
  return new Map(entries.map((entry, index) => [entry.path, oids[index] !== entry.oid]));
}
