// A command line of Yarn 1, or of a later one, which itself says what `workspaces foreach` takes.
import { takeFlag } from '../../../core/support/flags';
import { resolveInside } from '../../../core/support/paths';
import { actionOf, askTool, callsIn, hasScript, inOwnPackage, memberAt, movedTo, splitAtCommand } from '../calls';
import type { Action, CommandReading, Member, WhereTyped } from '../manager';
import { managerProgram } from '../program';

const FOREACH_WITH_VALUE = ['--from', '--include', '--exclude', '--jobs', '-j'];

/** Yarn alone is an install, and `yarn npm publish` a pack. */
function yarnAction(words: readonly string[]): Action {
  return actionOf(
    words.length === 0 ? ['install'] : words[0] === 'npm' && words[1] === 'publish' ? words.slice(1) : words,
  );
}

/** The dry run lists what a flag adds, unless that is all, and then what is left out. An older Yarn has none, and may take any. */
async function takenByForeach(where: WhereTyped, args: readonly string[]): Promise<Member[]> {
  const { root, members, manager } = where.packages;
  const start = await managerProgram(where.workspace, manager);
  const printed = await askTool(where, 'Yarn', [...start, 'workspaces', 'foreach', '--dry-run', ...args]).catch(
    () => '',
  );
  const foldersBy = (line: RegExp): (string | undefined)[] =>
    Array.from(printed.matchAll(line), ([, way = '']) => resolveInside(root.folder, way));
  const [listed, excluded] = [foldersBy(/@workspace:(.+?)\r?$/gm), foldersBy(/^Excluding (.+?) because /gm)];
  const isAll = listed.length === 0 || printed.includes('--all is set');
  const startsHere = !/--(from|since) is set/.test(printed);
  return [root, ...members].filter(
    (member) =>
      (isAll || listed.includes(member.folder) || (startsHere && member === memberAt(where))) &&
      !excluded.includes(member.folder),
  );
}

export function yarnCommand(typedAt: WhereTyped, args: readonly string[]): CommandReading | undefined {
  const { own, words } = splitAtCommand(args, ['--cwd']);
  const where = movedTo(typedAt, takeFlag(own, ['--cwd']).values.pop());
  if (!where) return undefined;
  const { root, members } = where.packages;
  const [command, second = '', ...rest] = words;
  const over = (taken: () => Promise<Member[]> | Member[], action: Action): CommandReading => ({
    ...inOwnPackage(where, action),
    selects: true,
    calls: async () => callsIn(await taken(), action),
  });
  if (command === 'workspace') {
    const named = [root, ...members].filter(({ manifest }) => manifest.name === second);
    return named.length === 0 ? undefined : over(() => named, yarnAction(splitAtCommand(rest, []).words));
  }
  if (command === 'workspaces') {
    if (second === 'run') return over(() => members, actionOf([second, ...rest]));
    if (second !== 'foreach') return inOwnPackage(where, actionOf([second === 'focus' ? 'install' : 'list']));
    return over(() => takenByForeach(where, rest), yarnAction(splitAtCommand(rest, FOREACH_WITH_VALUE).words));
  }
  const action = yarnAction(words);
  const [script = ''] = action.scripts;
  const isTopLevel = command === 'run' && ['-T', '--top-level'].includes(second);
  // A script with a colon in its name is found from any package.
  const isShared = action.kind === 'script' && script.includes(':') && !hasScript(memberAt(where), script);
  return isShared && !isTopLevel
    ? over(() => [root, ...members], action)
    : inOwnPackage(isTopLevel ? { ...where, folder: root.folder } : where, action);
}
