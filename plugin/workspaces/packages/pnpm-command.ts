// A pnpm command line that runs over several packages. pnpm itself says which.
import * as path from 'node:path';
import type { ProjectGraph } from '../../model/graph';
import { runChild } from '../../support/child';
import { pathInside } from '../../support/disk';
import { hasFlag, takeFlag } from '../../support/flags';
import { relativeTo } from '../../support/paths';
import { asObject } from '../../support/values';
import { cannotLeaveOut, cannotSay } from '../launchers';
import { readPackages, type Member } from '../managers/members';
import { managerProgram } from '../managers/program';
import { installScriptsOf } from '../managers/scripts';
import type { ToolCommand, Workspace } from '../tool';

const SELECTING = ['--filter', '-F', '--filter-prod'];
const FILTERS = [...SELECTING, '--test-pattern', '--changed-files-ignore-pattern'];
const OTHERS_WITH_VALUE = ['--workspace-concurrency', '--reporter', '--resume-from', '--loglevel'];
const LOOKING = /^(ls|list|ll|la|why|outdated|audit|licenses|root|bin|store|config|view|)$/;
const INSTALLING = /^(i|install|add|remove|rm|uninstall|un|update|up|upgrade|dedupe|prune|rebuild|rb)$/;
const ON_EVERY_PACKAGE = /^(exec|publish|pack|deploy|version)$/;

/** pnpm's own words end at a script's name. */
function splitAtScript(args: readonly string[]): { own: string[]; command: string; script?: string } {
  const takesValue = (word: string | undefined): boolean => [...FILTERS, ...OTHERS_WITH_VALUE].includes(word ?? '');
  const [first = args.length, second = args.length] = args.flatMap((word, index) =>
    word.startsWith('-') || takesValue(args[index - 1]) ? [] : index,
  );
  const command = args[first] ?? '';
  if (['run', 'run-script'].includes(command)) return { own: args.slice(0, second), command, script: args[second] };
  if (command === 'exec') return { own: args.slice(0, second), command };
  const isBuiltIn = [LOOKING, INSTALLING, ON_EVERY_PACKAGE].some((kind) => kind.test(command));
  return isBuiltIn
    ? { own: [...args], command }
    : { own: args.slice(0, first), command, script: command === 't' ? 'test' : command };
}

/** Undefined for a command that runs in one package, or in another folder. */
export async function pnpmCommand(workspace: Workspace, args: readonly string[]): Promise<ToolCommand | undefined> {
  const { repo, revision, workspaceRoot } = workspace;
  const { own, command, script } = splitAtScript(args);
  const isOverMany = hasFlag(own, '-r', '--recursive', '--parallel', ...FILTERS);
  const packages = await readPackages(revision, workspaceRoot);
  if (!packages || hasFlag(own, '-C', '--dir') || !(isOverMany || LOOKING.test(command) || INSTALLING.test(command))) {
    return undefined;
  }
  const start = await managerProgram(workspace, packages.manager);
  const acts = ({ manifest }: Member): boolean => {
    if (INSTALLING.test(command)) return installScriptsOf(manifest).length > 0;
    return script === undefined || script.startsWith('/') || Object.hasOwn(asObject(manifest.scripts), script);
  };
  const ask = async (...question: string[]): Promise<string[]> => {
    const [program = '', ...words] = [...start, ...question];
    const { exitCode, stdout, stderr } = await runChild(program, words, {
      ...repo.git.context,
      cwd: path.join(repo.root, repo.prefix),
    });
    if (exitCode === 0) return stdout.toString().split(/\r?\n/);
    throw cannotSay('pnpm', 'packages that would take', `${stdout.toString()}${stderr}`);
  };
  /** `list` always has the root, which scripts and `exec` pass over unless a filter or a setting asks for it. */
  const passesOverRoot = async (): Promise<boolean> =>
    (script !== undefined || command === 'exec') &&
    takeFlag(own, SELECTING).values.every((filter) => filter.startsWith('!')) &&
    !own.some((word) => word.includes('include-workspace-root')) &&
    !(await ask('config', 'get', 'include-workspace-root')).includes('true');
  const listed = async (): Promise<Member[]> => {
    const filters = FILTERS.flatMap((flag) => takeFlag(own, [flag]).values.flatMap((value) => [flag, value]));
    const lines = await ask('--recursive', ...filters, 'list', '--depth=-1', '--parseable');
    const folders = new Set(
      lines.flatMap((line) => (path.isAbsolute(line) ? (pathInside(repo.root, line) ?? []) : [])),
    );
    const takesRoot =
      !INSTALLING.test(command) &&
      (hasFlag(own, '-w', '--workspace-root') || (folders.has(workspaceRoot) && !(await passesOverRoot())));
    return [...packages.members.filter(({ folder }) => folders.has(folder)), ...(takesRoot ? [packages.root] : [])];
  };
  const projects = async (graph: ProjectGraph): Promise<string[] | 'everything'> => {
    if (LOOKING.test(command)) return [];
    const all = await listed();
    // With no script of that name anywhere, pnpm runs a program.
    const acting = all.some(acts) || INSTALLING.test(command) ? all.filter(acts) : all;
    return acting.includes(packages.root)
      ? 'everything'
      : acting.flatMap(({ folder }) => graph.ownerOf(folder)?.name ?? []);
  };
  return {
    words: () => [...start, ...args],
    needsPackages: !LOOKING.test(command) && !INSTALLING.test(command),
    touched: projects,
    async without(absent, graph) {
      const names = await projects(graph);
      if (names === 'everything' || INSTALLING.test(command)) throw cannotLeaveOut(['pnpm', ...args]);
      const skipped = names.filter((name) => absent.has(name)).sort();
      if (skipped.length > 0 && skipped.length === names.length) return { skipped };
      const folderOf = (name: string): string => relativeTo(repo.prefix, graph.get(name)?.root ?? '');
      const filters = skipped.map((name) => `--filter=!{./${folderOf(name)}}`);
      return { words: [...start, ...filters, ...args], skipped };
    },
  };
}
