import { apply } from '../change/apply';
import { diff } from '../change/diff';
import type { CheckoutResult } from '../change/summary';
import { reopen } from '../git/repository';
import { withoutTools } from '../git/session';
import { keepHooksInstalled } from '../hooks/setup';
import type { Project } from '../model/graph';
import { planAnew } from '../plan/anew';
import { describeUnguarded, workOutPlanSoFar } from '../plan/work-out';
import { revisionToCheckOut } from '../revision/open';
import { unguardedIn } from '../script-guard/record';
import { ExitCode, MonosparseError } from '../support/errors';
import { unique } from '../support/text';
import { installFor } from '../workspaces/install';
import { openWorkspace } from '../workspaces/open';
import { partialOnDisk } from '../workspaces/projects';
import type { Workspace } from '../workspaces/tool';
import { exclusively, inspect, withGit, type CommonOptions, type Outcome } from '../worktree/open';
import { readSelection } from '../worktree/state';
import { checkNothingStranded } from '../worktree/stranded';
import { openWholeWorktree } from '../worktree/worktree';

export interface InstallResult extends Outcome {
  /** The projects whose packages were asked for. */
  projects: string[];
  /** What was run. Empty where there is nothing to install. */
  commands: string[];
  /** Set when the projects could be known only after a first install, and came in then. */
  checkout?: CheckoutResult;
  /** What can still go wrong for want of a guard, and what helps. */
  unguarded: string | null;
}

/** Undefined while the projects cannot be known. */
async function wantedProjects(workspace: Workspace): Promise<readonly Project[] | 'everything' | undefined> {
  const selection = readSelection(workspace);
  if (selection) {
    const { incomplete, held, warnings } = await workOutPlanSoFar(selection, workspace.revision);
    workspace.warnings.push(...warnings);
    return incomplete ? undefined : held;
  }
  const { graph } = await workspace.projects();
  if (workspace.repo.layout?.mode === 'full') return 'everything';
  const partial = partialOnDisk(graph, workspace);
  return graph.projects.filter(({ name }) => !partial.has(name));
}

/** The selection's names could not be checked before the install, so an unknown one is an error now. */
function completeCheckout(options: CommonOptions): Promise<CheckoutResult> {
  return exclusively(options, 'install', async (session) => {
    const recorded = readSelection(session);
    const plan = await planAnew(recorded && { ...recorded, earlier: undefined }, await revisionToCheckOut(session));
    const change = await diff(openWholeWorktree(session), plan);
    const result = await apply(change);
    if (plan.incomplete) throw plan.incomplete;
    return result;
  });
}

/** Runs the narrowest install that serves the selection and the root's tools. It holds no lock, since scripts may call us. */
export function install(options: CommonOptions = {}): Promise<InstallResult> {
  return withGit(options, async (git) => {
    const look = async (): Promise<Workspace> => openWorkspace(await inspect(git));
    let workspace = await look();
    await checkNothingStranded(workspace.revision);
    const result: InstallResult = { projects: [], commands: [], unguarded: null, warnings: [] };
    let projects = await wantedProjects(workspace).catch(async (error: unknown) => {
      // An install that failed midway leaves a tool that is there and cannot run. So install first; a lasting fault shows again after that.
      if (!workspace.tool.graphFile || !(error instanceof MonosparseError) || error.exitCode !== ExitCode.failed) {
        throw error;
      }
      workspace = await openWorkspace(withoutTools(await inspect(git)));
      return undefined;
    });
    if (!projects) {
      result.commands.push(...(await installFor(workspace, [])));
      result.checkout = await completeCheckout(options);
      result.warnings.push(...workspace.warnings, ...result.checkout.warnings);
      workspace = await look();
      projects = (await wantedProjects(workspace)) ?? [];
    }
    if (
      projects === 'everything' ||
      !result.checkout ||
      (await workspace.tool.installer.isMissing(workspace, projects))
    ) {
      result.commands.push(...(await installFor(workspace, projects)));
    }
    // Rush and husky replace the hooks as they install.
    if (readSelection(workspace) && workspace.settings.hooks !== false) {
      await keepHooksInstalled({ repo: await reopen(workspace.repo), warnings: workspace.warnings });
    }
    return {
      ...result,
      unguarded:
        projects === 'everything' ? null : unguardedIn(workspace.repo, describeUnguarded(await workspace.projects())),
      projects: (projects === 'everything' ? (await workspace.projects()).graph.projects : projects)
        .map(({ name }) => name)
        .sort(),
      warnings: unique(result.warnings, workspace.warnings),
    };
  });
}
