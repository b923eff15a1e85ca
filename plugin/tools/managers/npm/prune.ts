// npm's lockfile for some of the members. npm says what stays, offline and in a folder of its own.
import * as path from 'node:path';
import * as ini from 'ini';
import type { Repository } from '../../../core/git/repository';
import { objectAt, objectIfValid, readTextAt } from '../../../core/profiles/json';
import { inTemporaryFolder, readBytes, writeAtomically } from '../../../core/support/disk';
import { childOf, relativeTo } from '../../../core/support/paths';
import { findProgram } from '../../../core/support/programs';
import { asObject, type Json } from '../../../core/support/values';
import type { Workspace } from '../../../core/workspace/tool';
import { runTool } from '../../common/run-tool';
import type { Member, Packages } from '../manager';

/** Of the repository's settings, these shape the tree. Others could make npm run a program, or write elsewhere. */
const TREE_SETTINGS = ['legacy-peer-deps', 'install-links', 'install-strategy', 'prefer-dedupe', 'force'];
/** These depend on who needs a package, and so are taken from npm's answer. */
const FLAGS = ['dev', 'optional', 'devOptional'];

interface NpmWorkspace {
  lockfile: Json;
  /** The root and the members that stay, by their folders in the workspace. */
  manifests: ReadonlyMap<string, Json>;
  npmrc: string;
}

function askNpm(repo: Repository, { lockfile, manifests, npmrc }: NpmWorkspace): Promise<Json | undefined> {
  return inTemporaryFolder(async (temp) => {
    const cwd = path.join(temp, 'workspace');
    // `devEngines` would refuse this npm or this Node.
    manifests.forEach((manifest, folder) =>
      writeAtomically(path.join(cwd, folder, 'package.json'), JSON.stringify({ ...manifest, devEngines: undefined })),
    );
    writeAtomically(path.join(cwd, 'package-lock.json'), JSON.stringify(lockfile));
    const settings = Object.entries(ini.parse(npmrc)).filter(([key]) => TREE_SETTINGS.includes(key));
    writeAtomically(path.join(cwd, '.npmrc'), ini.stringify(Object.fromEntries(settings)));
    const quiet = ['--offline', '--ignore-scripts', '--no-audit', '--no-fund', '--no-update-notifier'];
    const own = [`--cache=${path.join(temp, 'cache')}`, `--userconfig=${path.join(temp, 'npmrc')}`, `--prefix=${cwd}`];
    // Under `npm run`, these variables hold the settings of another project.
    const inherited = Object.keys(process.env).filter((name) => /^npm_config_/i.test(name));
    const env = Object.fromEntries(inherited.map((name) => [name, undefined]));
    const words = ['npm', 'install', '--package-lock-only', ...quiet, ...own];
    const { exitCode } = await runTool(repo, words, cwd, env);
    const file = path.join(cwd, 'package-lock.json');
    return exitCode === 0 ? asObject(objectIfValid(file, readBytes(file)).packages) : undefined;
  });
}

/** Undefined where npm is missing, or would change a version. */
export async function pruneForNpm(
  { repo, revision }: Workspace,
  { manager: { lockfile: file = '' }, root, members }: Packages,
  kept: readonly Member[],
): Promise<Map<string, string> | undefined> {
  const inside = ({ folder }: Member): string => relativeTo(root.folder, folder);
  const lockfile = await objectAt(revision, file);
  const manifests = new Map([root, ...kept].map((member) => [inside(member), member.manifest]));
  const absent = new Set(members.filter((member) => !kept.includes(member)).map(inside));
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
  const npmrc = await readTextAt(revision, childOf(root.folder, '.npmrc'));
  const after = await askNpm(repo, { manifests, npmrc, lockfile: { ...frame, packages: before } });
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
  return new Map([[file, `${JSON.stringify({ ...frame, packages: Object.fromEntries(packages) }, undefined, 2)}\n`]]);
}
