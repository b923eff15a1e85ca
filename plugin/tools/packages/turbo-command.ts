// A Turborepo command line. Turborepo itself says which tasks it would run.
import * as path from 'node:path';
import { withFlags } from '../../core/support/flags';
import { asList, asObject, textsIn } from '../../core/support/values';
import { UNGUARDED } from '../../core/support/variables';
import { cannotLeaveOut, cannotSay } from '../common/launchers';
import { runTool } from '../common/run-tool';
import { heldUp, projectsOf, type Task } from '../common/tasks';
import { actionOf } from '../managers/calls';
import type { Call, CommandReading, WhereTyped } from '../managers/manager';
import { ownTool } from './own-tool';
import { TURBO_ROOT } from './turbo';
import { kindOfTurboCommand, prunedPackages } from './turbo-arguments';

async function askForTasks(
  { workspace: { repo }, folder }: WhereTyped,
  words: readonly string[],
): Promise<Map<string, Task & { runs: boolean }>> {
  repo.git.step('Asking Turborepo for the tasks');
  const asking = withFlags(
    words.filter((word) => !/^--(dry|dry-run|graph|summarize)(=|$)/.test(word)),
    ['--dry=json'],
  );
  const { exitCode, stdout, stderr } = await runTool(repo, asking, path.join(repo.root, folder), {
    ...repo.git.context.env,
    ...UNGUARDED,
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

/** `typed` leads to Turborepo, and `args` follow it. */
export function turboCommand(where: WhereTyped, typed: readonly string[], args: readonly string[]): CommandReading {
  const { root, members } = where.packages;
  const { start, lacksTool } = ownTool(where.workspace, typed, 'turbo');
  const kind = kindOfTurboCommand(args);
  const isLooking = kind === 'looks';
  const tasks = (more: readonly string[] = []): ReturnType<typeof askForTasks> =>
    askForTasks(where, [...start(), ...withFlags(args, more)]);
  const byName = new Map([...members.map((member) => [member.manifest.name, member] as const), [TURBO_ROOT, root]]);
  const callOf = (name: string, words: readonly string[]): Call | undefined => {
    const member = byName.get(name);
    return member && { ...actionOf(words), member };
  };
  return {
    words: () => [...start(), ...args],
    needsPackages: kind === 'tasks' || (kind === 'other' && !prunedPackages(args)),
    lacksTool,
    selects: true,
    async calls() {
      if (isLooking) return [];
      const calls =
        kind === 'tasks'
          ? [...(await tasks()).values()].flatMap(({ project, target, runs }) =>
              runs ? [callOf(project, ['run', target])] : [],
            )
          : prunedPackages(args)?.map((name) => callOf(name, ['exec']));
      return calls?.every((call) => call !== undefined) ? calls : 'everything';
    },
    async without(absent) {
      const refused = cannotLeaveOut([...typed, ...args]);
      if (kind === 'other') throw refused;
      const blocking = new Set([...absent, TURBO_ROOT]);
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
