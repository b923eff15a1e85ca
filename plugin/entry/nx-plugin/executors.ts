import type { ExecutorContext } from '@nx/devkit';
import { commandsOfPlugin, partsOfFlag, type CommandSpec } from '../../core/commands/spec';
import { textsIn, type Json } from '../../core/support/values';
import { isPluginProject } from '../../tools/nx/plugin-project';
import '../assemble';
import { COMMANDS } from '../commands';
import { fromNxFlags, type NxSelectionFlags } from './selection-flags';

type Executor = (options: NxSelectionFlags & Json, context: ExecutorContext) => Promise<{ success: boolean }>;

/** `run-many -t validate` means the user's own targets of that name, and takes ours only by accident. */
function isTakenByAccident({
  taskGraph,
  projectName = '',
  targetName,
  projectsConfigurations,
}: ExecutorContext): boolean {
  // A dependency is a task's id, and in recent Nx an object with that id.
  const isNeeded = textsIn(Object.values(taskGraph?.dependencies ?? {})).includes(`${projectName}:${targetName}`);
  const hasCompany = Object.values(taskGraph?.tasks ?? {}).some(({ target }) => target.project !== projectName);
  return isPluginProject(projectsConfigurations.projects[projectName]?.root) && hasCompany && !isNeeded;
}

function executorFor({ flags = [], run }: CommandSpec): Executor {
  return async (options, context) => {
    if (isTakenByAccident(context)) return { success: true };
    const renamed = flags.flatMap((one) =>
      one.nx && one.nx in options ? [[partsOfFlag(one).key, options[one.nx]] as const] : [],
    );
    const own = { ...fromNxFlags(options), ...Object.fromEntries(renamed) };
    return { success: (await run?.({ ...own, cwd: context.root, verbose: context.isVerbose })) === 0 };
  };
}

// executors.json names each of them as `executors#NAME`.
export = Object.fromEntries(Array.from(commandsOfPlugin(COMMANDS, 'nx'), ([name, spec]) => [name, executorFor(spec)]));
