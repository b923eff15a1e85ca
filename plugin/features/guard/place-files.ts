// Puts the guard's untracked files in place, and takes them away. It never touches a file that is not its own.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { guardFiles, guardHome, guardListFile, SIGNATURE } from '../../core/git/guard-home';
import type { Repository } from '../../core/git/repository';
import {
  DiskProbe,
  exists,
  listFolder,
  lstat,
  readText,
  remove,
  removeEmptyFolders,
  rename,
  writeAtomically,
  writeRecord,
} from '../../core/support/disk';
import { linkOnTheWay, writeInWorktree } from '../../core/support/links';
import { raw } from '../../core/support/names';
import { baseName, childOf, closestIn, parentOf } from '../../core/support/paths';
import { STOP_FOLDER } from '../../core/support/stop-folder';
import { unique } from '../../core/support/text';
import { exclude } from './exclude';
import { binFolder, filesOfGuard, OWN_SETTINGS, YARN_METADATA, YARN_SETTINGS, type Files } from './front-files';
import { targetOfRunnerLoader } from './loader';
import type { Guard, WorktreeFolders } from './record';
import { RUNNER_SCRIPTS } from './shim';

const textOf = (file: string): string => (lstat(file)?.isFile() && readText(file)) || '';

function isOurs(root: string, name: string): boolean {
  const file = path.join(root, name);
  if (name.endsWith('/')) return listFolder(file).length === 0;
  if (name.includes(STOP_FOLDER)) return true;
  const text = textOf(file);
  if (YARN_SETTINGS.test(name)) return OWN_SETTINGS.exec(text)?.[0] === text;
  return text.split('\n', 2)[1]?.includes(SIGNATURE) === true;
}

/** A file of settings that the user has added to becomes theirs, without our lines. */
function leaveToUser(root: string, name: string): void {
  const file = path.join(root, name);
  const text = YARN_SETTINGS.test(name) ? textOf(file) : '';
  if (OWN_SETTINGS.test(text)) writeInWorktree(root, file, text.replace(OWN_SETTINGS, ''));
}

const folderOf = (name: string): string => parentOf(name.replace(/\/$/, ''));

function removeGuardFile(root: string, name: string): void {
  if (linkOnTheWay(root, folderOf(name))) return;
  if (!isOurs(root, name)) return leaveToUser(root, name);
  const file = path.resolve(root, name);
  const target = baseName(name) in RUNNER_SCRIPTS ? targetOfRunnerLoader(readText(file) ?? '') : undefined;
  if (target !== undefined) {
    remove(`${file}.tmp`);
    fs.symlinkSync(target, `${file}.tmp`);
    return rename(`${file}.tmp`, file);
  }
  remove(file);
  removeEmptyFolders(root, folderOf(name));
}

/** Gives false where the place is taken, or lies behind a link or a file. */
function writeGuardFile(root: string, probe: DiskProbe, [name, content]: Files[number]): boolean {
  const file = path.join(root, name);
  if (probe.nonFolderAbove(name.replace(/\/$/, '')) !== undefined) return false;
  if (name.endsWith('/')) {
    fs.mkdirSync(raw(file), { recursive: true });
    return true;
  }
  const stats = lstat(file);
  if (stats?.isFile() && readText(file) === content) return true;
  const replacesLink = stats?.isSymbolicLink() && targetOfRunnerLoader(content) !== undefined;
  if (stats && !replacesLink && !isOurs(root, name)) {
    leaveToUser(root, name);
    return false;
  }
  writeAtomically(file, content, content.startsWith('#!') ? 0o755 : 0o644);
  return true;
}

/**
 * Tells a hook, with no process, that the guard needs repair. It has pairs of lines: where the first is on disk, the second
 * must be too, no link and no newer than this list. While the list is missing, the guard does not fit the checkout.
 */
const samplesFile = (home: string): string => path.join(home, 'samples');

export const isUpToDate = (home: string): boolean => exists(samplesFile(home));

export function markOutOfDate(home: string): void {
  fs.mkdirSync(home, { recursive: true });
  remove(samplesFile(home));
}

/** An install or `git clean` takes all files of a kind at once, so one of each is enough. Each settings file is its own kind. */
function samplesOf({ root, record }: Guard, files: readonly string[]): string[] {
  const bin = binFolder(record.workspace);
  const kindOf = (name: string): string => (YARN_SETTINGS.test(name) || name.startsWith(bin) ? name : baseName(name));
  const kept = [...new Map(files.map((name) => [kindOf(name), name])).values()];
  const copied = files.filter((name) => baseName(name) === YARN_METADATA);
  const canFrontRunners = record.manager && process.platform !== 'win32' && !linkOnTheWay(root, bin);
  const runners = (canFrontRunners ? Object.keys(RUNNER_SCRIPTS) : []).map((name) => `${bin}/${name}`);
  // A runner's link that is still there could not be replaced, so it is no sample.
  const replaced = runners.filter((name) => !lstat(path.join(root, name))?.isSymbolicLink());
  return [
    ...kept.flatMap((name) => ['.', name]),
    ...copied.flatMap((name) => [name, childOf(parentOf(name), 'package.json')]),
    ...replaced.flatMap((name) => [name, name]),
  ];
}

export function hasLostFiles({ root, home }: Guard): boolean {
  const lines = readText(samplesFile(home))?.split('\n');
  const writtenAt = lstat(samplesFile(home))?.mtimeMs ?? 0;
  const isIntact = (name: string): boolean => {
    const stats = lstat(path.join(root, name));
    return stats !== undefined && !stats.isSymbolicLink() && stats.mtimeMs <= writtenAt;
  };
  return (
    !lines || lines.some((name, at) => at % 2 === 1 && exists(path.join(root, lines[at - 1] ?? '')) && !isIntact(name))
  );
}

/** Returns the places where a file of the team's, or a link, keeps the guard from seeing scripts. */
export function writeGuardFiles(guard: Guard): string[] {
  const { root, home, record } = guard;
  // The user may have moved a member since.
  const members = record.members.filter((member) => exists(path.join(root, member.root)));
  const wanted = new Map(filesOfGuard({ ...guard, record: { ...record, members } }));
  const before = guardFiles(home);
  // Noted first, so that a crash leaves no file that we do not know of.
  writeRecord(guardListFile(home), { files: unique(before, wanted.keys()) });
  before.filter((name) => !wanted.has(name)).forEach((name) => removeGuardFile(root, name));
  const probe = new DiskProbe(root);
  const taken = new Set([...wanted].filter((file) => !writeGuardFile(root, probe, file)).map(([name]) => name));
  const files = [...wanted.keys()].filter((name) => !taken.has(name));
  writeRecord(guardListFile(home), { files });
  exclude(home, files);
  const samples = samplesOf(guard, files);
  writeAtomically(samplesFile(home), samples.map((line) => `${line}\n`).join(''));
  return unique(
    [...taken].flatMap((name) => (YARN_SETTINGS.test(name) ? name : (linkOnTheWay(root, folderOf(name)) ?? []))),
  );
}

/** The guard's files that stand at these paths, or inside them. They are no local work, and give way. */
export function guardFilesAt({ root, gitDir }: WorktreeFolders, paths: readonly string[]): string[] {
  const places = new Set(paths);
  return guardFiles(guardHome({ gitDir })).filter(
    (name) => closestIn(places, name.replace(/\/$/, '')) !== undefined && isOurs(root, name),
  );
}

export function removeGuardFiles(root: string, files: readonly string[]): void {
  files.forEach((name) => removeGuardFile(root, name));
}

/** The guard's files among those of a stash, which may be from a time when other members were absent. */
export function guardFilesAmong(repo: Repository, paths: readonly string[]): Set<string> {
  const current = new Set(guardFiles(guardHome(repo)));
  return new Set(
    paths.filter((file) => current.has(file) || file.includes(STOP_FOLDER) || file.endsWith(YARN_METADATA)),
  );
}

/**
 * `git stash --all` takes the guard's files along, and we put them back at once, so Git would fail to restore them. They
 * stay on the guard's list, so that they are sorted out once they are back.
 */
export function makeWayForStash(repo: Repository, files: readonly string[]): void {
  if (files.length === 0) return;
  const home = guardHome(repo);
  markOutOfDate(home);
  writeRecord(guardListFile(home), { files: unique(guardFiles(home), files) });
  removeGuardFiles(repo.root, files);
}
