// Puts the guard's untracked files in place, and takes them away. It never touches a file that is not its own.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { guardFiles, guardHome, guardListFile, SIGNATURE } from '../../core/git/guard-home';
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
import type { Guard } from './record';
import { RUNNER_SCRIPTS } from './shim';

const textOf = (file: string): string => (lstat(file)?.isFile() && readText(file)) || '';

function isOurs(root: string, name: string): boolean {
  const file = path.join(root, name);
  if (name.endsWith('/')) return listFolder(file).length === 0;
  if (name.includes(STOP_FOLDER)) return true;
  const text = textOf(file);
  return YARN_SETTINGS.test(name)
    ? OWN_SETTINGS.exec(text)?.[0] === text
    : text.split('\n', 2)[1]?.includes(SIGNATURE) === true;
}

/** A file of settings that the user has added to becomes theirs, without our lines. */
function leaveToUser(root: string, name: string): void {
  const file = path.join(root, name);
  const text = YARN_SETTINGS.test(name) ? textOf(file) : '';
  if (OWN_SETTINGS.test(text)) writeInWorktree(root, file, text.replace(OWN_SETTINGS, ''));
}

const folderOf = (name: string): string => parentOf(name.replace(/\/$/, ''));

function takeAway(root: string, name: string): void {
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
function put(root: string, probe: DiskProbe, [name, content]: Files[number]): boolean {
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
 * Tells a hook, with no process, that the guard needs mending. It has pairs of lines: where the first is on disk, the second
 * must be too, no link and no newer than this list. While the list is missing, the guard does not fit the checkout.
 */
const samplesFile = (home: string): string => path.join(home, 'samples');

export const isWired = (home: string): boolean => exists(samplesFile(home));

export function markUnwired(home: string): void {
  fs.mkdirSync(home, { recursive: true });
  remove(samplesFile(home));
}

/** An install or `git clean` takes all files of a kind at once, so one of each tells. A user may edit any file of settings. */
function samplesOf({ root, record }: Guard, files: readonly string[]): [string, string][] {
  const bin = binFolder(record.workspace);
  const kindOf = (name: string): string => (YARN_SETTINGS.test(name) || name.startsWith(bin) ? name : baseName(name));
  const kept = [...new Map(files.map((name) => [kindOf(name), name])).values()];
  const copied = files.filter((name) => baseName(name) === YARN_METADATA);
  const canFrontRunners = record.manager && process.platform !== 'win32' && !linkOnTheWay(root, bin);
  const runners = (canFrontRunners ? Object.keys(RUNNER_SCRIPTS) : []).map((name) => `${bin}/${name}`);
  return [
    ...kept.map((name): [string, string] => ['.', name]),
    ...copied.map((name): [string, string] => [name, childOf(parentOf(name), 'package.json')]),
    // A link that is still there could not be replaced.
    ...runners.flatMap((name): [string, string][] =>
      lstat(path.join(root, name))?.isSymbolicLink() ? [] : [[name, name]],
    ),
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

/** Gives the places where a file of the team's, or a link, keeps it from guarding scripts. */
export function wire(guard: Guard): string[] {
  const { root, home, record } = guard;
  // The user may have moved a member since.
  const members = record.members.filter((member) => exists(path.join(root, member.root)));
  const wanted = new Map(filesOfGuard({ ...guard, record: { ...record, members } }));
  const before = guardFiles(home);
  // Noted first, so that a crash leaves no file that we do not know of.
  writeRecord(guardListFile(home), { files: unique(before, wanted.keys()) });
  before.filter((name) => !wanted.has(name)).forEach((name) => takeAway(root, name));
  const probe = new DiskProbe(root);
  const taken = new Set([...wanted].filter((file) => !put(root, probe, file)).map(([name]) => name));
  const files = [...wanted.keys()].filter((name) => !taken.has(name));
  writeRecord(guardListFile(home), { files });
  exclude(home, files);
  const samples = samplesOf(guard, files).flat();
  writeAtomically(samplesFile(home), samples.map((line) => `${line}\n`).join(''));
  return unique(
    [...taken].flatMap((name) => (YARN_SETTINGS.test(name) ? name : (linkOnTheWay(root, folderOf(name)) ?? []))),
  );
}

/** The guard's files that stand at these paths, or inside them. They are no local work, and give way. */
export function guardFilesAt({ root, gitDir }: Pick<Guard, 'root' | 'gitDir'>, paths: readonly string[]): string[] {
  const places = new Set(paths);
  return guardFiles(guardHome({ gitDir })).filter(
    (name) => closestIn(places, name.replace(/\/$/, '')) !== undefined && isOurs(root, name),
  );
}

export function unwire(root: string, files: readonly string[]): void {
  files.forEach((name) => takeAway(root, name));
}
