// npm's lockfile for some of the members. npm says what stays, offline and in a folder of its own.
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import type { Repository } from '../../../core/git/repository';
import { objectIfValid } from '../../../core/profiles/json';
import { runChild } from '../../../core/support/child';
import { readBytes, remove, writeAtomically } from '../../../core/support/disk';
import { findProgram } from '../../../core/support/programs';
import { asObject, type Json } from '../../../core/support/values';

/** Of the repository's settings, these shape the tree. Others could make npm run a program, or write elsewhere. */
const TREE_SETTING = /^\s*(legacy-peer-deps|install-links|install-strategy|prefer-dedupe|force)\s*=.*/gm;
/** These depend on who needs a package, and so are taken from npm's answer. */
const FLAGS = ['dev', 'optional', 'devOptional'];

export interface NpmWorkspace {
  lockfile: Json;
  /** The root and the members that stay, by their folders in the workspace. */
  manifests: ReadonlyMap<string, Json>;
  npmrc: string;
}

async function askNpm({ git }: Repository, { lockfile, manifests, npmrc }: NpmWorkspace): Promise<Json | undefined> {
  const temp = fs.mkdtempSync(path.join(os.tmpdir(), 'monosparse-npm-'));
  const cwd = path.join(temp, 'workspace');
  try {
    // `devEngines` would refuse this npm or this Node.
    manifests.forEach((manifest, folder) =>
      writeAtomically(path.join(cwd, folder, 'package.json'), JSON.stringify({ ...manifest, devEngines: undefined })),
    );
    writeAtomically(path.join(cwd, 'package-lock.json'), JSON.stringify(lockfile));
    writeAtomically(path.join(cwd, '.npmrc'), npmrc.match(TREE_SETTING)?.join('\n') ?? '');
    const quiet = ['--offline', '--ignore-scripts', '--no-audit', '--no-fund', '--no-update-notifier'];
    const own = [`--cache=${path.join(temp, 'cache')}`, `--userconfig=${path.join(temp, 'npmrc')}`, `--prefix=${cwd}`];
    // Under `npm run`, these variables hold the settings of another project.
    const inherited = Object.keys(process.env).filter((name) => /^npm_config_/i.test(name));
    const env = Object.fromEntries(inherited.map((name) => [name, undefined]));
    const args = ['install', '--package-lock-only', ...quiet, ...own];
    const { exitCode } = await runChild('npm', args, { ...git.context, cwd, env });
    const file = path.join(cwd, 'package-lock.json');
    return exitCode === 0 ? asObject(objectIfValid(file, readBytes(file)).packages) : undefined;
  } finally {
    remove(temp);
  }
}

/** `absent` are the other members' folders. Undefined where npm is missing, or would change a version. */
export async function pruneNpmLockfile(
  repo: Repository,
  workspace: NpmWorkspace,
  absent: ReadonlySet<string>,
): Promise<string | undefined> {
  const { lockfile, manifests } = workspace;
  const isOutside = [...manifests.keys()].some((folder) => folder.startsWith('..'));
  if (!lockfile.packages || isOutside || findProgram('npm') === undefined) return undefined;
  // npm would keep a member that is gone, and only mark it.
  const isOfAbsent = (place: string, { link, resolved }: Json): boolean =>
    absent.has(link ? String(resolved) : (place.split('/node_modules/')[0] ?? ''));
  const locked = Object.entries(asObject(lockfile.packages)).filter(
    ([place, entry]) => !isOfAbsent(place, asObject(entry)),
  );
  // Format 2 says all a second time, for npm 6, which knows no workspaces.
  const frame = { ...lockfile, lockfileVersion: 3, dependencies: undefined };
  const before = Object.fromEntries(locked);
  const after = await askNpm(repo, { ...workspace, lockfile: { ...frame, packages: before } });
  const isAsLocked = ([place, entry]: [string, unknown]): boolean =>
    Object.hasOwn(before, place) &&
    (manifests.has(place) || asObject(before[place]).version === asObject(entry).version);
  if (!after || !Object.entries(after).every(isAsLocked)) return undefined;
  const packages = locked.flatMap(([place, entry]): [string, Json][] => {
    const answer = asObject(after[place]);
    const rest = Object.entries(asObject(entry)).filter(([key]) => !FLAGS.includes(key));
    const flags = FLAGS.flatMap((flag) => (answer[flag] ? [[flag, true] as const] : []));
    return after[place] && !answer.extraneous ? [[place, Object.fromEntries([...rest, ...flags])]] : [];
  });
  return `${JSON.stringify({ ...frame, packages: Object.fromEntries(packages) }, undefined, 2)}\n`;
}
