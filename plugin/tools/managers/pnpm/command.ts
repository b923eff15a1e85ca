// A pnpm command line. pnpm itself says which packages it takes.
import { hasFlag, takeFlag } from '../../../core/support/flags';
import { relativeTo } from '../../../core/support/paths';
import { cannotLeaveOut } from '../../common/launchers';
import { actionOf, askTool, callsIn, flagsAmong, inOwnPackage, membersListed, movedTo, splitAtCommand } from '../calls';
import type { Action, CommandReading, Member, WhereTyped } from '../manager';
import { managerProgram } from '../program';

const SELECTING = ['--filter', '-F', '--filter-prod'];
const FILTERS = [...SELECTING, '--test-pattern', '--changed-files-ignore-pattern'];
const FOLDER = ['-C', '--dir'];
const WITH_VALUE = [...FILTERS, ...FOLDER, '--workspace-concurrency', '--reporter', '--resume-from', '--loglevel'];

/** pnpm's own words end at the name of a script or a program. */
function readWords(args: readonly string[]): { own: string[]; action: Action } {
  const { own, words } = splitAtCommand(args, WITH_VALUE);
  const [command = '', ...rest] = words;
  if (['run', 'run-script', 'exec'].includes(command)) {
    const inner = splitAtCommand(rest, WITH_VALUE);
    return { own: [...own, ...inner.own], action: actionOf([command, ...inner.words]) };
  }
  const action = actionOf(words);
  return { own: action.kind === 'script' ? own : [...args], action };
}

export async function pnpmCommand(typedAt: WhereTyped, args: readonly string[]): Promise<CommandReading | undefined> {
  const { own, action: named } = readWords(args);
  const { root, manager } = typedAt.packages;
  const isAtRoot = hasFlag(own, '-w', '--workspace-root');
  const where = movedTo(typedAt, takeFlag(own, FOLDER).values.pop());
  if (!where) return undefined;
  // A script's name may be a pattern.
  const action: Action = named.scripts[0]?.startsWith('/') ? { ...named, kind: 'program' } : named;
  const start = await managerProgram(where.workspace, manager);
  const words = (): string[] => [...start, ...args];
  if (!hasFlag(own, '-r', '--recursive', '--parallel', ...FILTERS)) {
    return { ...inOwnPackage(isAtRoot ? { ...where, folder: root.folder } : where, action), words };
  }
  /** `list` always has the root, which scripts and `exec` pass over unless a filter or a setting asks for it. */
  const passesOverRoot = async (): Promise<boolean> =>
    (action.kind === 'script' ||
      (action.kind === 'program' && !/deploy|version/.test(splitAtCommand(args, WITH_VALUE).words[0] ?? ''))) &&
    takeFlag(own, SELECTING).values.every((filter) => filter.startsWith('!')) &&
    !own.some((word) => word.includes('include-workspace-root')) &&
    (await askTool(where, 'pnpm', [...start, 'config', 'get', 'include-workspace-root'])).trim() !== 'true';
  const listed = async (): Promise<Member[]> => {
    const question = ['--recursive', ...flagsAmong(own, FILTERS), 'list', '--depth=-1', '--parseable'];
    const all = membersListed(where, await askTool(where, 'pnpm', [...start, ...question]));
    const takesRoot = isAtRoot || (all.includes(root) && !(await passesOverRoot()));
    return [...all.filter((member) => member !== root), ...(takesRoot ? [root] : [])];
  };
  return {
    words,
    selects: true,
    needsPackages: action.kind !== 'looks' && action.kind !== 'installs',
    calls: async () => (action.kind === 'looks' ? [] : callsIn(await listed(), action)),
    async without(absent, graph) {
      const members = callsIn(await listed(), action).map(({ member }) => member);
      if (members.includes(root) || action.kind === 'installs') throw cannotLeaveOut(['pnpm', ...args]);
      const names = members.flatMap(({ folder }) => graph.ownerOf(folder)?.name ?? []);
      const skipped = names.filter((name) => absent.has(name)).sort();
      if (skipped.length > 0 && skipped.length === names.length) return { skipped };
      const filters = skipped.map((name) => `--filter=!{./${relativeTo(where.folder, graph.rootOf(name))}}`);
      return { words: [...start, ...filters, ...args], skipped };
    },
  };
}
