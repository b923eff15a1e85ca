import type { CreateDependenciesContext, TargetConfiguration } from '@nx/devkit';
import { absentProjects } from '../workspaces/nx/absent-projects';
import { DEFAULT_PROJECT_NAME, PLUGIN_PROJECT_ROOT } from '../workspaces/nx/set-up';
import { absenceMessage, projectsOnCommandLine } from './absent-tasks';
import { cacheKeyNode, checkCache, dropStaleCache } from './edge-cache';
import { edgesToFeed } from './feed';

/** The options of the `monosparse` entry in nx.json. */
export interface NxPluginOptions {
  /** The name of the project that carries our targets. The default is `sparse`. */
  projectName?: string;
  /** Let tasks of projects that are not checked out run without a word. */
  allowAbsentTasks?: boolean;
}

// The exported signatures name no type of Nx's, so that a Rush user's compiler does not need Nx.

const EXECUTORS = ['checkout', 'sync', 'affected', 'status', 'list-profiles', 'validate'];

/** Adds the project `sparse`. Called by Nx. */
export const createNodesV2: readonly [
  string,
  (
    files: readonly string[],
    options: NxPluginOptions | undefined,
    context: { workspaceRoot: string },
  ) => Promise<unknown[]>,
] = [
  'nx.json',
  async (files, options, { workspaceRoot }) => {
    const absent = await absentProjects(workspaceRoot);
    dropStaleCache(workspaceRoot, absent);
    const target = (name: string): TargetConfiguration => ({
      executor: `monosparse:${name}`,
      cache: false,
      inputs: [],
      dependsOn: [],
    });
    const project = {
      name: options?.projectName ?? DEFAULT_PROJECT_NAME,
      targets: Object.fromEntries(EXECUTORS.map((name) => [name, target(name)])),
    };
    return files.map((file) => [
      file,
      { projects: { [PLUGIN_PROJECT_ROOT]: project }, externalNodes: cacheKeyNode(absent) },
    ]);
  },
];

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
  return edgesToFeed(absent, context);
}

async function absence(
  options: NxPluginOptions | undefined,
  workspace: string,
  projects: readonly string[],
): Promise<string | undefined> {
  if (options?.allowAbsentTasks || projects.length === 0) return undefined;
  const { skeletal } = await absentProjects(workspace);
  const absent = [...new Set(projects)].filter((name) => skeletal.has(name));
  return absent.length === 0 ? undefined : absenceMessage(absent, options?.projectName ?? DEFAULT_PROJECT_NAME);
}

/** Stops a run that names a project which is not checked out. Called by Nx, whose older releases pass no `argv`. */
export async function preTasksExecution(
  options: NxPluginOptions | undefined,
  context: { workspaceRoot: string; argv?: string[] },
): Promise<void> {
  const message = await absence(options, context.workspaceRoot, projectsOnCommandLine(context.argv ?? []));
  if (message) throw Object.assign(new Error(message), { stack: message });
}

/** Explains tasks that ran for projects which are not checked out. Called by Nx. */
export async function postTasksExecution(
  options: NxPluginOptions | undefined,
  context: {
    workspaceRoot: string;
    taskResults: Record<string, { status: string; task: { target: { project: string } } }>;
  },
): Promise<void> {
  const results = Object.values(context.taskResults);
  const message = await absence(
    options,
    context.workspaceRoot,
    results.map(({ task }) => task.target.project),
  );
  if (!message) return;
  // Under the daemon only an error reaches the user, and a run that has failed can take one.
  if (results.some(({ status }) => status === 'failure')) throw Object.assign(new Error(message), { stack: message });
  process.stderr.write(`monosparse: ${message}\n`);
}
