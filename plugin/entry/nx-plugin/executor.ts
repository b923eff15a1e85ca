import type { ExecutorContext } from '@nx/devkit';
import type { Presented } from '../commands';
import { textsIn } from '../../core/support/values';
import { isPluginProject } from '../../tools/nx/plugin-project';

export type Executor<T> = (options: T, context: ExecutorContext) => Promise<{ success: boolean }>;

/** `run-many -t validate` means the user's own targets of that name. */
function isBystander({ taskGraph, projectName = '', targetName, projectsConfigurations }: ExecutorContext): boolean {
  // A dependency is a task's id, and in recent Nx an object with that id.
  const isNeeded = textsIn(Object.values(taskGraph?.dependencies ?? {})).includes(`${projectName}:${targetName}`);
  const hasCompany = Object.values(taskGraph?.tasks ?? {}).some(({ target }) => target.project !== projectName);
  return isPluginProject(projectsConfigurations.projects[projectName]?.root) && hasCompany && !isNeeded;
}

export function executorFor<T>(command: Presented<T>): Executor<T> {
  return async (options, context) => {
    if (isBystander(context)) return { success: true };
    return { success: (await command({ ...options, cwd: context.root, verbose: context.isVerbose })) === 0 };
  };
}
