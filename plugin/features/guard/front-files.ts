// The untracked files that lead each manager to the guard. They lie in the absent members and in node_modules, where no
// listing of the packages trips over them.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { SIGNATURE } from '../../core/git/guard-home';
import { exists, lstat, readText } from '../../core/support/disk';
import { linkOnTheWay } from '../../core/support/links';
import { childOf, relativeTo } from '../../core/support/paths';
import { STOP_FOLDER } from '../../core/support/stop-folder';
import { shellWord, unique } from '../../core/support/text';
import { asObject, type Json } from '../../core/support/values';
import { loaderFor, NX_LOADER, preloadOption, runnerLoader, targetOfRunnerLoader, wayUp } from './loader';
import { manifestIn } from './manifest';
import type { Guard, GuardedMember } from './record';
import { PACK_STOP, RUNNER_SCRIPTS, SHIM, YARN_SHIM } from './shim';

/** By their paths in the repository. A name that ends with a slash is an empty folder. */
export type Files = [name: string, content: string][];

const HEADING = `#\n# ${SIGNATURE}\n`;
/** Yarn 2 and later can be reached only through its own settings. Such a file becomes the user's once they add to it. */
export const YARN_SETTINGS = /(^|\/)\.(yarnrc(\.yml)?|env\.yarn)$/;
export const OWN_SETTINGS = new RegExp(`^${HEADING}(script-shell |plugins:\\n |NODE_OPTIONS=).*\\n`, 'm');
/** Yarn 1 takes a package's manifest from this file, which is meant for its cache. */
export const YARN_METADATA = '.yarn-metadata.json';
const YARN_SHIM_FILE = '.yarn-metadata.sh';

export const binFolder = (folder: string): string => childOf(folder, 'node_modules/.bin');

/** The programs come with a .gitignore of their own, since the repository need not ignore node_modules. */
function programsIn(folder: string, programs: Files): Files {
  const ignored = ['.gitignore', ...programs.map(([name]) => name)].map((name) => `/${name}\n`);
  const files: Files = [['.gitignore', HEADING + ignored.join('')], ...programs];
  return files.map(([name, content]) => [`${binFolder(folder)}/${name}`, content]);
}

const ignoringAll = (folder: string): Files[number] => [`${folder}/.gitignore`, `${HEADING}*\n`];

const shims = (names: readonly string[]): Files => unique(names).map((name) => [name, SHIM]);

function yarnMetadata({ root, record }: Guard, folder: string, more: Json = {}): Files {
  const manifest = manifestIn(path.join(root, folder));
  if (!manifest) return [];
  const shim = shellWord(relativeTo(folder, childOf(record.workspace, YARN_SHIM_FILE)));
  const own = Object.entries({ ...more, ...asObject(manifest.scripts) });
  const scripts = own.map(([name, text]) => [name, `sh ${shim} ${shellWord(String(text))}`]);
  const copy = JSON.stringify({ ...manifest, scripts: Object.fromEntries(scripts) as Json });
  return [[childOf(folder, YARN_METADATA), `{\n"note": "${SIGNATURE}",\n"manifest": ${copy}\n}\n`]];
}

function scriptFronts(guard: Guard, { root: folder, programs }: GuardedMember, isSeenFromRoot: boolean): Files {
  const front = guard.record.manager?.front;
  if (front === 'plugin' && programs.length > 0) {
    const plugin = `${STOP_FOLDER}/plugin.cjs`;
    return [
      [`${folder}/${plugin}`, loaderFor(wayUp(`${folder}/${STOP_FOLDER}`), SIGNATURE)],
      [`${folder}/.yarnrc.yml`, `${HEADING}plugins:\n  - ${JSON.stringify(`./${plugin}`)}\n`],
    ];
  }
  if (process.platform === 'win32') return [];
  // A script that runs before the pack can name the cure.
  if (front === 'metadata') return yarnMetadata(guard, folder, { prepack: '' });
  if (programs.length === 0 || isSeenFromRoot) return [];
  return programsIn(folder, shims(front === 'member shell' ? ['sh'] : ['sh', ...programs]));
}

/** Replaces only a runner's link. pnpm writes a script instead, which starts the `node` shim beside it. */
function loaderInPlaceOf(file: string): Files {
  const target = lstat(file)?.isSymbolicLink() ? fs.readlinkSync(file) : targetOfRunnerLoader(readText(file) ?? '');
  return target === undefined || path.isAbsolute(target) ? [] : [[path.basename(file), runnerLoader(target)]];
}

/** Nx hands off to `.nx/installation` through `.nx/nxw.js`, which is a file only where the team installs Nx there. */
function nxFront({ root, record: { workspace } }: Guard): Files {
  const folder = childOf(workspace, '.nx');
  const hasNx = exists(path.join(root, workspace, 'nx.json'));
  // Nx cuts the path at the first ".nx".
  if (!hasNx || path.join(root, workspace).includes('.nx') || lstat(path.join(root, folder, 'nxw.js'))?.isFile()) {
    return [];
  }
  const script = 'node_modules/nx/bin/nx.js';
  return [
    ...['installation', 'nxw.js', 'node_modules'].map((name) => ignoringAll(`${folder}/${name}`)),
    [`${folder}/nxw.js/package.json`, `{\n"note": "${SIGNATURE}",\n"main": "../${script}"\n}\n`],
    [`${folder}/${script}`, NX_LOADER],
  ];
}

function rootFronts(guard: Guard, isForMembers: boolean): Files {
  const { manager, workspace, rootPrograms, members } = guard.record;
  const { front, ownFolder } = manager ?? {};
  const files: Files = [];
  if (front === 'plugin' && rootPrograms) {
    files.push([childOf(workspace, '.env.yarn'), `${HEADING}NODE_OPTIONS="\${NODE_OPTIONS:-} ${preloadOption()}"\n`]);
  }
  if (process.platform === 'win32' || front === 'member shell') return files;
  if (front === 'metadata' && (rootPrograms || members.length > 0)) {
    files.push([childOf(workspace, YARN_SHIM_FILE), YARN_SHIM]);
    if (rootPrograms) files.push(...yarnMetadata(guard, workspace));
  }
  files.push(...nxFront(guard));
  // Runners behind a link belong to another tree, and are left alone.
  const runners = linkOnTheWay(guard.root, binFolder(workspace)) ? [] : Object.keys(RUNNER_SCRIPTS);
  const installed = runners.map((name) => path.join(guard.root, binFolder(workspace), name)).filter(exists);
  const programs = installed.flatMap(loaderInPlaceOf);
  // Yarn empties the folder as it installs, and puts its own `node` before it on PATH.
  if (front === 'path' && (rootPrograms || isForMembers || installed.length > 0)) {
    programs.push(...shims(['sh', 'node', ...(rootPrograms ?? [])]));
    if (ownFolder !== undefined) files.push([childOf(workspace, ownFolder), '']);
  }
  return programs.length > 0 ? [...files, ...programsIn(workspace, programs)] : files;
}

export function filesOfGuard(guard: Guard): Files {
  const { root, record } = guard;
  if (!record.manager) return [];
  const isSeenFromRoot = record.looksUpShell && !linkOnTheWay(root, binFolder(record.workspace));
  const ofMembers = record.members.flatMap((member): Files => {
    const packStop: Files = member.canPack ? [] : [[`${member.root}/${PACK_STOP}/`, '']];
    // Without a file that Git ignores, `git clean -d` would take the folder, by which the shims know the member.
    const marker = member.programs.length > 0 ? [ignoringAll(`${member.root}/${STOP_FOLDER}`)] : [];
    return [...marker, ...packStop, ...scriptFronts(guard, member, isSeenFromRoot)];
  });
  const hasScripts = record.members.some(({ programs }) => programs.length > 0);
  const between =
    process.platform === 'win32' ? [] : record.shimFolders.flatMap((folder) => programsIn(folder, shims(['sh'])));
  return [...rootFronts(guard, isSeenFromRoot && hasScripts), ...between, ...ofMembers];
}
