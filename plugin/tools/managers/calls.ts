// What a command line of a package manager or a task runner starts, in the words that all of them share.
import * as path from 'node:path';
import { INSTALL_SCRIPTS } from '../../core/needs/config-data';
import { pathInside } from '../../core/support/disk';
import { takeFlag } from '../../core/support/flags';
import { closestIn, resolveInside } from '../../core/support/paths';
import { asObject } from '../../core/support/values';
import { UNGUARDED } from '../../core/support/variables';
import { cannotSay } from '../common/launchers';
import { runTool } from '../common/run-tool';
import type { Action, Call, CommandReading, Member, WhereTyped } from './manager';

const LOOKING = /^(ls|list|ll|la|why|explain|outdated|audit|licenses|root|bin|store|config|view|info|)$/;
const INSTALLING = /^(i|install|ci|add|remove|rm|uninstall|un|update|up|upgrade|dedupe|prune|rebuild|rb)$/;
const RUNNING = /^(run|run-script)$/;
const OF_PROGRAM = /^(exec|x|dlx|node|deploy|version)$/;

export const hasScript = ({ manifest }: Member, script: string): boolean =>
  Object.hasOwn(asObject(manifest.scripts), script);

/** `words` start at the manager's command, and have none of its flags. A word that is no command is a script's name. */
export function actionOf([command = '', ...rest]: readonly string[]): Action {
  const of = (kind: Action['kind'], scripts: readonly string[] = [], args: readonly string[] = []): Action => ({
    kind,
    scripts,
    args: args[0] === '--' ? args.slice(1) : args,
  });
  if (LOOKING.test(command)) return of('looks');
  if (INSTALLING.test(command)) return of('installs', INSTALL_SCRIPTS);
  if (['pack', 'publish'].includes(command)) return of('files', ['pack', 'prepare', 'prepublishOnly', 'publish']);
  if (OF_PROGRAM.test(command)) return of('program');
  if (!RUNNING.test(command)) return of('script', [command === 't' ? 'test' : command], rest);
  const at = rest.findIndex((word) => !word.startsWith('-'));
  return at === -1 ? of('looks') : of('script', rest.slice(at, at + 1), rest.slice(at + 1));
}

/** Passes over the packages that lack the script. If all do, a manager looks for a program of that name. */
export function callsIn(members: readonly Member[], action: Action): Call[] {
  if (action.kind === 'looks') return [];
  const having = members.filter((member) => action.scripts.some((script) => hasScript(member, script)));
  const kind = action.kind === 'script' && having.length === 0 ? 'program' : action.kind;
  return (kind === 'script' || kind === 'installs' ? having : members).map((member) => ({ ...action, kind, member }));
}

export function memberAt({ packages, folder }: WhereTyped): Member {
  const byFolder = new Map(packages.members.map((member) => [member.folder, member]));
  return byFolder.get(closestIn(byFolder, folder) ?? '') ?? packages.root;
}

/** A command that chooses no packages. An install takes them all, wherever it is typed. */
export function inOwnPackage(where: WhereTyped, action: Action): CommandReading {
  const { root, members } = where.packages;
  const isInstall = action.kind === 'installs';
  return {
    selects: false,
    needsPackages: isInstall || action.kind === 'looks' ? false : undefined,
    calls: () => Promise.resolve(callsIn(isInstall ? [root, ...members] : [memberAt(where)], action)),
  };
}

/** The folder that a `cd` or a flag leads to. Undefined if it is outside the repository. */
export function movedTo(where: WhereTyped, way: string | undefined): WhereTyped | undefined {
  if (way === undefined) return where;
  const folder = path.isAbsolute(way) ? pathInside(where.workspace.repo.root, way) : resolveInside(where.folder, way);
  return folder === undefined ? undefined : { ...where, folder };
}

/** Splits a manager's own flags, which come first, from its command. `withValue` are those that take the next word. */
export function splitAtCommand(
  args: readonly string[],
  withValue: readonly string[],
): { own: string[]; words: string[] } {
  const at = args.findIndex((word, index) => !word.startsWith('-') && !withValue.includes(args[index - 1] ?? ''));
  return at === -1 ? { own: [...args], words: [] } : { own: args.slice(0, at), words: args.slice(at) };
}

/** These flags with their values, as a command line has them. */
export function flagsAmong(args: readonly string[], flags: readonly string[]): string[] {
  return flags.flatMap((flag) => takeFlag(args, [flag]).values.flatMap((value) => [flag, value]));
}

/** Gives what the tool printed. */
export async function askTool(
  { workspace: { repo }, folder }: WhereTyped,
  tool: string,
  words: readonly string[],
): Promise<string> {
  const { exitCode, stdout, stderr } = await runTool(repo, words, path.join(repo.root, folder), {
    ...repo.git.context.env,
    ...UNGUARDED,
  });
  if (exitCode === 0) return stdout.toString();
  throw cannotSay(tool, 'packages that would take', `${stdout.toString()}${stderr}`);
}

/** The packages whose folders a tool has printed, one a line. */
export function membersListed({ workspace, packages }: WhereTyped, printed: string): Member[] {
  const lines = printed.split(/\r?\n/).filter((line) => path.isAbsolute(line));
  const folders = new Set(lines.map((line) => pathInside(workspace.repo.root, line)));
  return [...packages.members, packages.root].filter(({ folder }) => folders.has(folder));
}
