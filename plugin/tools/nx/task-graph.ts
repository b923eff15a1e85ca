// Which tasks an Nx command line would run. Nx itself says, through `--graph`.
import * as path from 'node:path';
import type * as Devkit from '@nx/devkit';
import { parseObject } from '../../core/profiles/json';
import { runChild, type ChildOptions } from '../../core/support/child';
import { inTemporaryFolder, readBytes } from '../../core/support/disk';
import { takeFlag, withFlags } from '../../core/support/flags';
import { asList, asObject, asText } from '../../core/support/values';
import { withBuildSteps, type Task } from '../common/tasks';
import { loadFromNx, nxScript } from './installed';
import { ownNxProcess } from './run-nx';

/** Recent Nx gives a dependency as an object with its id. */
function tasksIn(graph: unknown): Map<string, Task> {
  const { tasks, dependencies, continuousDependencies } = asObject(graph);
  const found = new Map(
    Object.entries(asObject(tasks)).map(([id, task]) => {
      const { project, target } = asObject(asObject(task).target);
      const needs = [dependencies, continuousDependencies].flatMap((all) => asList(asObject(all)[id]));
      return [
        id,
        {
          project: String(project),
          target: String(target),
          needs: needs.map((need) => asText(need) ?? String(asObject(need).id)),
        },
      ];
    }),
  );
  return withBuildSteps(found);
}

/** Runs nothing. Gives what Nx said if it takes the command line for wrong. */
export function askForTasks(
  workspace: string,
  args: readonly string[],
  options: ChildOptions,
): Promise<Map<string, Task> | string> {
  return inTemporaryFolder(async (scratch) => {
    const file = path.join(scratch, 'tasks.json');
    const asking = withFlags(takeFlag(args, ['--graph']).rest, [`--graph=${file}`]);
    const env = { ...ownNxProcess(workspace), ...options.env };
    const { stdout, stderr } = await runChild(process.execPath, [nxScript(workspace), ...asking], { ...options, env });
    const written = readBytes(file);
    return written ? tasksIn(parseObject(file, written).tasks) : `${stdout.toString()}${stderr}`;
  });
}

/** By the functions that Nx itself calls. They are not public, so a caller must have another way if this throws. */
export function nxTaskRules(
  workspace: string,
  graph: Devkit.ProjectGraph,
): {
  matching(patterns: readonly string[]): string[];
  tasksFor(projects: readonly string[], targets: readonly string[], withDependencies?: boolean): Map<string, Task>;
} {
  const load = <T>(module: string): T => loadFromNx(workspace, `nx/src/${module}`) as T;
  const has = (project: string, targets: readonly string[]): boolean =>
    targets.some((target) => graph.nodes[project]?.data.targets?.[target]);
  return {
    matching: (patterns) =>
      load<{ findMatchingProjects(patterns: string[], nodes: unknown): string[] }>(
        'utils/find-matching-projects',
      ).findMatchingProjects([...patterns], graph.nodes),
    tasksFor: (projects, targets, withDependencies = true) =>
      tasksIn(
        load<{ createTaskGraph(...args: unknown[]): unknown }>('tasks-runner/create-task-graph').createTaskGraph(
          graph,
          {},
          projects.filter((project) => has(project, targets)),
          targets,
          undefined,
          {},
          !withDependencies,
        ),
      ),
  };
}
