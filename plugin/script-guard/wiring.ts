// Puts the guard's untracked files in place, and takes them away. It never touches a file that is not its own.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import {
  exists,
  lstat,
  makeParent,
  readRecord,
  readText,
  remove,
  removeEmptyFolders,
  writeAtomically,
  writeRecord,
} from '../support/disk';
import { linkOnTheWay, writeInWorktree } from '../support/links';
import { raw } from '../support/names';
import { childOf, parentOf } from '../support/paths';
import { shellWord, unique } from '../support/text';
import { exclude } from './exclude';
import { STOP_LINK, filesOfMember, filesOfRoot, OWN_SETTINGS, type Files } from './files';
import { shellFile, socketFile, type Guard } from './record';
import { shimFor, SIGNATURE } from './shim';

const isSetting = (name: string): boolean => /(^|\/)\.yarnrc(\.yml)?$/.test(name);

/** A file of settings that the user has added to becomes theirs, without our lines. */
function isOurs(root: string, name: string): boolean {
  const file = path.join(root, name);
  if (name.endsWith(STOP_LINK)) return lstat(file)?.isSymbolicLink() === true;
  const text = (lstat(file)?.isFile() && readText(file)) || '';
  if (!isSetting(name)) return text.split('\n', 2)[1]?.endsWith(SIGNATURE) === true;
  const own = OWN_SETTINGS.exec(text)?.[0];
  if (own !== undefined && own !== text) writeInWorktree(root, file, text.replace(own, ''));
  return own === text;
}

function takeAway(root: string, name: string): void {
  if (linkOnTheWay(root, parentOf(name)) || !isOurs(root, name)) return;
  remove(path.join(root, name));
  removeEmptyFolders(root, parentOf(name));
}

/** Gives false where the place is taken, or lies behind a link. */
function put(root: string, [name, content]: Files[number]): boolean {
  const file = path.join(root, name);
  const isLink = name.endsWith(STOP_LINK);
  if (linkOnTheWay(root, parentOf(name))) return false;
  if (exists(file)) {
    if (!isOurs(root, name)) return false;
    if ((isLink ? fs.readlinkSync(raw(file)) : readText(file)) === content) return true;
    if (isLink) remove(file);
  }
  makeParent(file);
  if (isLink) fs.symlinkSync(content, raw(file), 'junction');
  else writeAtomically(file, content, content.startsWith('#!') ? 0o755 : 0o644);
  return true;
}

/** Node removes its socket when it closes one, and cannot bind to a long path. So a child binds from there, and just exits. */
function makeSocket(file: string): void {
  if (exists(file) || process.platform === 'win32') return;
  const script = "require('net').createServer().listen(process.argv[1], () => process.exit())";
  spawnSync(process.execPath, ['-e', script, path.basename(file)], { cwd: path.dirname(file), stdio: 'ignore' });
}

const listFile = (home: string): string => path.join(home, 'files.json');
export const wiredFiles = (home: string): string[] => readRecord<{ files: string[] }>(listFile(home))?.files ?? [];

/**
 * An install or `git clean` takes all files of a kind at once, so one of each tells. The file has pairs of lines: a folder,
 * and a file that must be there, unedited, if that folder is.
 */
const samplesFile = (home: string): string => path.join(home, 'samples');

/** Defines the shell function `has_lost_wiring`, for a hook. It starts no process. */
export const HAS_LOST_WIRING = `has_lost_wiring() {
  samples=$own/script-guard/samples
  [ -f "$samples" ] || return
  while IFS= read -r folder && IFS= read -r file; do
    [ ! -d "./$folder" ] || { [ -e "./$file" ] && [ ! "./$file" -nt "$samples" ]; } || return 0
  done <"$samples"
  return 1
}`;

export function hasLostWiring({ root, home }: Guard): boolean {
  const lines = readText(samplesFile(home))?.split('\n');
  const writtenAt = lstat(samplesFile(home))?.mtimeMs ?? 0;
  const timeOf = (name = ''): number => lstat(path.join(root, name))?.mtimeMs ?? Infinity;
  return (
    !lines || lines.some((file, at) => at % 2 === 1 && timeOf(lines[at - 1]) < Infinity && timeOf(file) > writtenAt)
  );
}

/** Gives the folders whose scripts it cannot stop, since a file of settings or a link stands in the way there. */
export function wire(guard: Guard): string[] {
  const { root, home, record } = guard;
  const has = (name: string): boolean => lstat(path.join(root, record.workspace, name))?.isDirectory() === true;
  if (record.members.some(({ canPack }) => !canPack)) makeSocket(socketFile(home));
  const ofMembers = record.members.flatMap((member) => (has(member.folder) ? filesOfMember(guard, member) : []));
  const ofRoot = filesOfRoot(record);
  // A node_modules of our making would pass for an install.
  const wanted = new Map([...ofMembers, ...(has('node_modules') ? ofRoot : [])]);
  const before = wiredFiles(home);
  // Noted first, so that a crash leaves no file that we do not know of.
  writeRecord(listFile(home), { files: unique(before, wanted.keys()) });
  before.filter((name) => !wanted.has(name)).forEach((name) => takeAway(root, name));
  const taken = new Set([...wanted].filter((file) => !put(root, file)).map(([name]) => name));
  const isPut = (name: string): boolean => !taken.has(name);
  const files = [...wanted.keys()].filter(isPut);
  writeRecord(listFile(home), { files });
  exclude(home, files);
  writeAtomically(shellFile(home), shimFor({ root: shellWord(root), workspace: record.workspace }), 0o755);
  const firstOf = (ending: string): string[] =>
    ofMembers.find(([name]) => name.endsWith(ending) && isPut(name))?.slice(0, 1) ?? [];
  const samples = [
    ...['/.gitignore', '/.bin/sh'].flatMap(firstOf).flatMap((name) => ['.', name]),
    // An archive of the clone drops the socket.
    ...(exists(socketFile(home)) ? ['.', path.relative(root, socketFile(home))] : []),
    ...ofRoot.flatMap(([name]) => (isPut(name) ? [childOf(record.workspace, 'node_modules'), name] : [])),
  ];
  writeAtomically(samplesFile(home), samples.map((line) => `${line}\n`).join(''));
  const isBlocked = (name: string): boolean => isSetting(name) || linkOnTheWay(root, parentOf(name)) !== undefined;
  return unique([...taken].filter(isBlocked).map((name) => parentOf(name.replace(/\/\.bin\/[^/]*$/, ''))));
}

export function mendWiring(guard: Guard | undefined): void {
  if (guard && hasLostWiring(guard)) wire(guard);
}

export function unwire(root: string, home: string): void {
  wiredFiles(home).forEach((name) => takeAway(root, name));
  exclude(home, []);
}
