// A Turborepo command line. Turborepo itself says which tasks it would run.
import * as path from 'node:path';
import { runChild } from '../../support/child';
import { withFlags } from '../../support/flags';
import { programIn } from '../../support/programs';
import { asList, asObject, textsIn } from '../../support/values';
import { cannotLeaveOut, cannotSay } from '../launchers';
import { lacksPackages } from '../managers/presence';
import { heldUp, projectsOf, type Task } from '../tasks';
import type { ToolCommand, Workspace } from '../tool';
import { kindOfTurboCommand } from './turbo-arguments';

const ROOT_PACKAGE = '//';

async function askForTasks(
  { repo }: Workspace,
  [program = '', ...args]: readonly string[],
): Promise<Map<string, Task & { runs: boolean }>> {
  repo.git.step('Asking Turborepo for the tasks');
  const asking = withFlags(
    args.filter((word) => !/^--(dry|dry-run|graph|summarize)(=|$)/.test(word)),
    ['--dry=json'],
  );
  const { exitCode, stdout, stderr } = await runChild(program, asking, {
    ...repo.git.context,
    cwd: path.join(repo.root, repo.prefix),
  });
  const start = stdout.toString().search(/^\{/m);
  if (exitCode !== 0 || start === -1) throw cannotSay('Turborepo', 'tasks that would run', stderr);
  const tasks = asList(asObject(JSON.parse(stdout.toString().slice(start))).tasks).map(asObject);
  return new Map(
    tasks.map((task) => [
      String(task.taskId),
      {
        project: String(task.package),
        target: String(task.task),
        needs: textsIn(task.dependencies),
        runs: task.command !== '<NONEXISTENT>',
      },
    ]),
  );
}

/** `start` leads to Turborepo, and `args` follow it. */
export function turboCommand(workspace: Workspace, typed: readonly string[], args: readonly string[]): ToolCommand {
  const { workspaceRoot, pathTo } = workspace;
  const own = (): string | undefined => programIn([pathTo('node_modules', '.bin')], 'turbo');
  const start = (): string[] => (typed.length === 1 && typed[0] === 'turbo' ? [own() ?? 'turbo'] : [...typed]);
  const kind = kindOfTurboCommand(args);
  const isLooking = kind === 'looks';
  const tasks = (more: readonly string[] = []): ReturnType<typeof askForTasks> =>
    askForTasks(workspace, [...start(), ...withFlags(args, more)]);
  return {
    words: () => [...start(), ...args],
    needsPackages: !isLooking,
    lacksTool: own() === undefined && lacksPackages(workspace, [workspaceRoot]),
    async touched(graph) {
      if (kind !== 'tasks') return isLooking ? [] : 'everything';
      const running = projectsOf(new Map([...(await tasks())].filter(([, task]) => task.runs)));
      // A task of the root may read anything.
      return running.every((name) => graph.get(name)) ? running : 'everything';
    },
    async without(absent) {
      const refused = cannotLeaveOut([...typed, ...args]);
      if (kind === 'other') throw refused;
      const blocking = new Set([...absent, ROOT_PACKAGE]);
      const all = isLooking ? new Map<string, Task>() : await tasks();
      const skipped = heldUp(all, blocking);
      if (skipped.length > 0 && skipped.length === projectsOf(all).length) return { skipped };
      const filters = skipped.map((name) => `--filter=!${name}`);
      // A task that is named with its package runs whatever the filters say.
      if (filters.length > 0 && heldUp(await tasks(filters), blocking).length > 0) throw refused;
      return { words: [...start(), ...withFlags(args, filters)], skipped };
    },
  };
}
