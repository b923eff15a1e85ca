import * as path from 'node:path';
import type { CreateDependenciesContext, TargetConfiguration } from '@nx/devkit';
import { commandsOfPlugin } from '../../core/commands/spec';
import { exists } from '../../core/support/disk';
import { parentOf } from '../../core/support/paths';
import { mayBeSparse } from '../../core/support/sparse-probe';
import type { Guard } from '../../features/guard/record';
import { absentProjects } from '../../tools/nx/absent-projects';
import { checkNxVersion } from '../../tools/nx/installed';
import { DEFAULT_PROJECT_NAME, PLUGIN_PROJECT_FILE, VIRTUAL_PROJECT_ROOT } from '../../tools/nx/plugin-project';
import '../assemble';
import { COMMANDS } from '../commands';
import { cacheKeyNode, checkCache, dropStaleCache } from './edge-cache';
import { edgesOfAbsent } from './feed';
import { withoutEdgesTo } from './wildcards';

/** The options of the `monosparse` entry in nx.json. */
export interface NxPluginOptions {
  /** The name of the project that carries our targets. The default is `sparse`. */
  projectName?: string;
}

// The exported signatures name no type of Nx's, so that a Rush user's compiler does not need Nx.

/** A full checkout loads none of the guard's code. */
async function guardOf(cwd: string): Promise<Guard | undefined> {
  return mayBeSparse(cwd) ? (await import('../../features/guard/judge')).guardForPlugin(cwd) : undefined;
}

/** Adds the project `sparse`, and what other plugins would infer from absent files. Called by Nx. */
export const createNodes: readonly [
  string,
  (
    files: readonly string[],
    options: NxPluginOptions | undefined,
    context: { workspaceRoot: string },
  ) => Promise<unknown[]>,
] = [
  'nx.json',
  async (files, options, { workspaceRoot }) => {
    if (mayBeSparse(workspaceRoot)) checkNxVersion(workspaceRoot);
    const absent = await absentProjects(workspaceRoot);
    dropStaleCache(workspaceRoot, absent);
    const target = (name: string): TargetConfiguration => ({
      executor: `monosparse:${name}`,
      cache: false,
      inputs: [],
      dependsOn: [],
    });
    const name = options?.projectName ?? DEFAULT_PROJECT_NAME;
    const root = exists(path.join(workspaceRoot, PLUGIN_PROJECT_FILE))
      ? parentOf(PLUGIN_PROJECT_FILE)
      : VIRTUAL_PROJECT_ROOT;
    const project = {
      name,
      targets: Object.fromEntries(
        Array.from(commandsOfPlugin(COMMANDS, 'nx').keys(), (executor) => [executor, target(executor)]),
      ),
    };
    const projects: Record<string, object> = { ...absent.inferred, [root]: project };
    for (const [folder, edges] of Object.entries(withoutEdgesTo(name, workspaceRoot))) {
      projects[folder] = { ...projects[folder], ...edges };
    }
    // Nx hashes a project's named inputs, used or not. So a result serves only a checkout that lacks the same files.
    const { cacheKey } = (await guardOf(workspaceRoot))?.record ?? {};
    for (const folder of cacheKey ? absent.roots : []) {
      projects[folder] = { ...projects[folder], namedInputs: { monosparseCheckout: [`{workspaceRoot}/${cacheKey}`] } };
    }
    return files.map((file) => [file, { projects, externalNodes: cacheKeyNode(absent) }]);
  },
];

/** @deprecated Nx 20 and 21 call `createNodes` by this name. */
export const createNodesV2: typeof createNodes = createNodes;

/** Feeds back the edges of projects that are not on disk. Called by Nx. */
export async function createDependencies(_options: NxPluginOptions | undefined, nxContext: object): Promise<unknown[]> {
  const context = nxContext as CreateDependenciesContext;
  const absent = await absentProjects(context.workspaceRoot);
  if (absent.lacksGraph) {
    process.stderr.write(
      'monosparse: this sparse checkout has no .sparse/graph.json, so Nx lacks edges. Run "monosparse graph --update".\n',
    );
  }
  checkCache(absent, context);
  const guard = await guardOf(context.workspaceRoot);
  if (guard) {
    await (await import('../../features/guard/nx-client')).guardCommandWithoutTasks(context.workspaceRoot, guard);
  }
  return edgesOfAbsent(absent, context);
}

async function guardTasks(
  context: { workspaceRoot: string },
  ran?: { project: string; target?: string }[],
): Promise<void> {
  if (!mayBeSparse(context.workspaceRoot)) return;
  const { guardRun } = await import('../../features/guard/nx-tasks');
  await guardRun(context, await guardOf(context.workspaceRoot), ran);
}

/** Stops a run that holds a task of a project which is not checked out. Called by Nx. */
export async function preTasksExecution(
  _options: NxPluginOptions | undefined,
  context: { workspaceRoot: string; argv?: string[] },
): Promise<void> {
  await guardTasks(context);
}

/** Fails a run in which such a task ran all the same, as where Nx tells no command line. Called by Nx. */
export async function postTasksExecution(
  _options: NxPluginOptions | undefined,
  context: {
    workspaceRoot: string;
    argv?: string[];
    taskResults: Record<string, { status: string; task: { target: { project: string; target?: string } } }>;
  },
): Promise<void> {
  const tasks = Object.values(context.taskResults).map(({ task }) => task.target);
  await guardTasks(context, tasks);
}
