import { apply } from '../../core/change/apply';
import { borrow } from '../../core/change/borrow';
import { diff } from '../../core/change/diff';
import type { CheckoutResult } from '../../core/change/summary';
import { reopen } from '../../core/git/repository';
import { sayAtOnce, withoutTools } from '../../core/git/session';
import { keepHooksInstalled } from '../../core/hooks/setup';
import { planFromScratch } from '../../core/plan/from-scratch';
import { workOutPlanSoFar } from '../../core/plan/work-out';
import { partialOnDisk } from '../../core/presence/missing-files';
import { revisionToCheckOut } from '../../core/revision/open-revision';
import { isFailedStep } from '../../core/support/errors';
import { inlineList, sortedUnique, unique } from '../../core/support/text';
import { openWorkspace } from '../../core/workspace/open-workspace';
import type { Wanted, Workspace } from '../../core/workspace/tool';
import { enterReadOnly, exclusively, withGit, type CommonOptions, type Outcome } from '../../core/worktree/enter';
import { readSelection } from '../../core/worktree/state';
import { checkSkipBits, openWholeWorktree } from '../../core/worktree/worktree';
import { readPackages } from '../../tools/managers/members';
import { buildsOnInstall, installScriptsOf } from '../../tools/managers/scripts';
import { gapIn } from '../guard';
import { guardedInstall } from './run-install';

export interface InstallOptions extends CommonOptions {
  /** Install the packages of every project, as in a full clone. */
  all?: boolean;
}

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

type Opener = () => Promise<Workspace>;

/** Undefined while the projects cannot be known. */
async function wantedIn(workspace: Workspace, isWhole: boolean): Promise<Wanted | undefined> {
  const selection = readSelection(workspace);
  if (selection) {
    const { incomplete, held, uses, warnings } = await workOutPlanSoFar(selection, workspace.revision);
    workspace.warnings.push(...warnings);
    return incomplete ? undefined : { projects: held, uses, isWhole };
  }
  const { graph } = await workspace.projects();
  if (workspace.repo.layout?.mode === 'full') return { projects: graph.projects, isWhole: true };
  const partial = partialOnDisk(graph, workspace);
  return { projects: graph.projects.filter(({ name }) => !partial.has(name)), isWhole };
}

/**
 * A whole install runs every install script. One that builds its member needs the sources, so those are borrowed at once. Any
 * may read other files, so a failure is tried again with the whole tree.
 */
async function installWhole(open: Opener, options: CommonOptions, warnings: string[]): Promise<string[]> {
  const workspace = await open();
  const selection = readSelection(workspace);
  const { graph } = await workspace.projects();
  const partial = partialOnDisk(graph, workspace);
  const packages = await readPackages(workspace.revision, workspace.workspaceRoot);
  const scripted = (packages ? [packages.root, ...packages.members] : []).filter(
    ({ manifest }) => installScriptsOf(manifest).length > 0,
  );
  const attempt = async (wanted: string[] | 'everything', why: string): Promise<string[]> => {
    if (selection && wanted.length > 0) {
      const what = wanted === 'everything' ? 'the whole tree' : inlineList(wanted);
      sayAtOnce({ ...workspace, warnings }, `${why}, so this borrows ${what} until the next "monosparse sync".`);
      await exclusively(options, 'install', (session) => borrow({ ...session, warnings }, selection, wanted));
    }
    const now = await open();
    const commands = await guardedInstall(now, (await wantedIn(now, true)) ?? { projects: [], isWhole: true });
    warnings.push(...now.warnings);
    return commands;
  };
  const builders = scripted.flatMap(({ folder, manifest }) =>
    buildsOnInstall(manifest) ? (graph.ownerOf(folder)?.name ?? []) : [],
  );
  const injected = (packages?.injected ?? []).flatMap((folder) => graph.ownerOf(folder)?.name ?? []);
  const needed = [...builders, ...injected].filter((name) => partial.has(name));
  return attempt(needed, 'The install builds or copies some members').catch((error: unknown) => {
    const mayLackFiles =
      selection && workspace.repo.layout?.mode !== 'full' && (!packages?.members.length || scripted.length > 0);
    if (!mayLackFiles || !isFailedStep(error)) throw error;
    return attempt('everything', 'The install has failed, and its scripts may need absent files');
  });
}

/** The selection's names could not be checked before the install, so an unknown one is an error now. */
function completeCheckout(options: CommonOptions): Promise<CheckoutResult> {
  return exclusively(options, 'install', async (session) => {
    const recorded = readSelection(session);
    const plan = await planFromScratch(
      recorded && { ...recorded, earlier: undefined },
      await revisionToCheckOut(session),
    );
    const result = await apply(await diff(openWholeWorktree(session), plan));
    if (plan.incomplete) throw plan.incomplete;
    return result;
  });
}

/** Runs the narrowest install that serves the selection and the root's tools. It holds no lock, since scripts may call us. */
export function install(options: InstallOptions = {}): Promise<InstallResult> {
  return withGit(options, async (git) => {
    const open = async (): Promise<Workspace> => openWorkspace(await enterReadOnly(git));
    const openWithoutTools = async (): Promise<Workspace> => openWorkspace(withoutTools(await enterReadOnly(git)));
    let workspace = await open();
    await checkSkipBits(workspace.revision);
    const result: InstallResult = { projects: [], commands: [], unguarded: null, warnings: [] };
    const isWhole = options.all ?? false;
    // A plain install may have brought the tool since the skeleton was checked out.
    const isAwaitingGraph =
      workspace.tool.graphFile?.canAsk(workspace) && (await (await openWithoutTools()).projects()).unknownGraph;
    let wanted = await wantedIn(workspace, isWhole).catch(async (error: unknown) => {
      // An install that failed midway leaves a tool that is there and cannot run. So install first; a lasting fault shows again after that.
      if (!workspace.tool.graphFile || !isFailedStep(error)) throw error;
      workspace = await openWithoutTools();
      return undefined;
    });
    if (!wanted) {
      const first = isWhole
        ? installWhole(openWithoutTools, options, result.warnings)
        : guardedInstall(workspace, { projects: [], isWhole });
      result.commands.push(...(await first));
    }
    if (!wanted || (isAwaitingGraph && !isWhole && readSelection(workspace))) {
      result.checkout = await completeCheckout(options);
      result.warnings.push(...workspace.warnings, ...result.checkout.warnings);
      workspace = await open();
      wanted = (await wantedIn(workspace, isWhole)) ?? { projects: [], isWhole };
    }
    if (isWhole && !result.checkout) result.commands.push(...(await installWhole(open, options, result.warnings)));
    else if (!result.checkout || (await workspace.tool.installer.isMissing(workspace, wanted.projects))) {
      result.commands.push(...(await guardedInstall(workspace, wanted)));
    }
    // Rush and husky replace the hooks as they install.
    if (readSelection(workspace) && workspace.settings.hooks !== false) {
      await keepHooksInstalled({ repo: await reopen(workspace.repo), warnings: workspace.warnings });
    }
    const all = isWhole ? (await workspace.projects()).graph.projects : [];
    return {
      ...result,
      unguarded: gapIn(workspace.repo),
      projects: sortedUnique([...wanted.projects, ...all].map(({ name }) => name)),
      warnings: unique(result.warnings, workspace.warnings),
    };
  });
}
