// The guard's front in Rush's plugin.
import type { ICreateOperationsContext, IPhasedCommand, Operation, RushConfiguration } from '@rushstack/rush-sdk';
import { RUNNER_ALLOWED } from '../../core/support/variables';
import { withWorkspaceForTool } from '../../core/workspace/open-workspace';
import { findLack, lackAmong, presenceAt } from './command-needs';
import { stopMessage } from './messages';
import { handOver } from './node-front';
import { isAllowed, type Guard } from './record';

const typed = (): string[] => ['rush', ...process.argv.slice(2)];

/** Rush has not yet taken its lock, so there is still time to borrow, or to start it anew on fewer projects. */
export async function guardRushCommand(cwd: string, guard: Guard): Promise<void> {
  if (isAllowed(RUNNER_ALLOWED)) return;
  if (!(await withWorkspaceForTool({ cwd }, (workspace) => findLack(workspace, guard.record, typed())))) return;
  process.exit(await handOver(guard, RUNNER_ALLOWED, process.argv));
}

type CreateOperations = IPhasedCommand['hooks']['createOperationsAsync'];

/** Only Rush knows a command's phases, of which one may need the fixtures that the others do without. */
export function guardOperations(
  { hooks }: IPhasedCommand,
  configuration: RushConfiguration,
  guard: Guard | undefined,
): void {
  const check = async (
    operations: Set<Operation>,
    { buildCacheConfiguration }: ICreateOperationsContext,
  ): Promise<Set<Operation>> => {
    const presence = await presenceAt(configuration.rushJsonFolder, guard, () =>
      configuration.projects.map(({ packageName, projectRelativeFolder, dependencyProjects }) => ({
        name: packageName,
        root: projectRelativeFolder.replaceAll('\\', '/'),
        tags: [],
        dependencies: Array.from(dependencyProjects, (project) => project.packageName),
      })),
    );
    if (!presence) return operations;
    const running = [...operations].filter((operation) => operation.enabled !== false && !operation.isNoOp);
    // Older Rush has operations with no project.
    const tasks = running.map(({ associatedProject: project, associatedPhase: phase }) => ({
      project: project?.packageName ?? '',
      target: phase?.name,
    }));
    const lack = lackAmong(tasks, presence, 'rush');
    const shortfall = lack && { ...lack, what: 'this run', typed: typed(), canSkip: false as const };
    if (shortfall) throw new Error(stopMessage(shortfall, 'rush sparse-checkout'));
    // Rush hashes Git's index, which lists absent files too, so a result from here would have a full clone's key.
    const isShared =
      guard && guard.record.cacheKey === undefined && !tasks.some(({ project }) => presence.has(project));
    if (buildCacheConfiguration && !isShared) buildCacheConfiguration.cacheWriteEnabled = false;
    return operations;
  };
  // Older Rush has the hook under another name. The stage puts us after the plugins that say what each operation runs.
  const hook = hooks.createOperationsAsync ?? (hooks as { createOperations?: CreateOperations }).createOperations;
  if (!hook) throw new Error('This Rush has no hook at which monosparse can check its projects. Upgrade monosparse.');
  hook.tapPromise({ name: 'monosparse', stage: 1000 }, check);
}
