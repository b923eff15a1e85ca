import { changesSparsity, type Change } from '../../core/change/change';
import { diff } from '../../core/change/diff';
import { keptWarning } from '../../core/change/summary';
import { orWarn, withoutTools, type Session } from '../../core/git/session';
import { surveyWorktree } from '../../core/git/status';
import type { ProjectGraph } from '../../core/model/graph';
import type { AskedSelection, Selection } from '../../core/model/selection';
import { explainedPlan } from '../../core/plan/plan-for';
import { projectStates } from '../../core/presence/missing-files';
import { listSetAside } from '../../core/rescue/places';
import { explain } from '../../core/support/errors';
import { count, sortedUnique, unique } from '../../core/support/text';
import { halfMoves } from '../../core/workspace/consult';
import { openWorkspace } from '../../core/workspace/open-workspace';
import type { Workspace } from '../../core/workspace/tool';
import { readOnly, type CommonOptions, type Outcome } from '../../core/worktree/enter';
import { readSelection } from '../../core/worktree/state';
import { openWholeWorktree } from '../../core/worktree/worktree';
import { gapIn, repairGuard } from '../guard';
import { findLeftovers } from '../upkeep';

export interface ProjectStatus {
  name: string;
  root: string;
  /** `partial`: selected or needed, less an excluded folder or its fixtures. `drifting`: what is on disk is not what the selection says. */
  state: 'full' | 'partial' | 'skeleton' | 'absent' | 'drifting' | 'borrowed';
}

/** How the disk differs from the plan. */
export interface Drift {
  /** Whether Git's patterns, settings or skip-worktree bits differ from the plan. */
  patterns: boolean;
  missing: string[];
  extra: string[];
}

export interface StatusResult extends Outcome {
  branch: string | null;
  commit: string;
  sparse: boolean;
  selection: AskedSelection | null;
  lean: boolean;
  /** The selected projects. */
  projects: string[];
  /** Those that the root package or an import brings beyond them. */
  brought: string[];
  /** The projects that `run` has brought in beyond those, until the next `sync` or `checkout`. */
  borrowed: string[];
  /** Every project of the workspace. */
  tree: ProjectStatus[];
  inSync: boolean;
  drift: Drift;
  /** Ignored files in folders that have left the checkout. */
  leftovers: string[];
  /** Local files that plain Git has overwritten, by the absolute paths at which they are kept. */
  setAside: string[];
  filesOnDisk: number;
  filesInRepository: number;
  /** Why the selection cannot be planned, if it cannot. */
  problem: string | null;
  /** What goes wrong here because the plugin is not set up, and how to add it. */
  unguarded: string | null;
}

interface Compared {
  projects: string[];
  borrowed: string[];
  drift: Drift;
  change: Change;
  graph?: ProjectGraph;
}

async function compare(workspace: Workspace, selection: Selection | undefined): Promise<Compared> {
  const { revision } = workspace;
  const worktree = openWholeWorktree(workspace);
  const reasoned = selection && (await explainedPlan(selection, revision));
  const plan = reasoned ?? (await (await import('../../core/plan/from-scratch')).planWithoutSelection(revision));
  const change = await diff(worktree, plan);
  workspace.warnings.push(...plan.warnings);
  const { unmarked } = change.survey;
  if (unmarked.length > 0) {
    workspace.warnings.push(
      `Git shows ${count(unmarked.length, 'absent file')} as deleted, because another program has dropped their skip-worktree bits. That is no work of yours. Run "monosparse sync".`,
    );
  }
  if (change.kept.length > 0) workspace.warnings.push(keptWarning(change.kept));
  const drift = {
    patterns: changesSparsity(change) || unmarked.length > 0,
    missing: change.written.map((entry) => entry.path),
    extra: [...change.removed],
  };
  const { projects } = plan.summary;
  const leftFromLoan = reasoned?.graph.where(
    ({ name, root }) => !projects.includes(name) && Boolean(selection?.loan?.folders.includes(root)),
  );
  const borrowed = sortedUnique([...(reasoned?.borrowed.keys() ?? []), ...(leftFromLoan ?? [])]);
  return { projects, borrowed, drift, change, graph: reasoned?.graph };
}

function projectStatuses({ repo, revision }: Workspace, graph: ProjectGraph, compared?: Compared): ProjectStatus[] {
  const { drift, borrowed = [], change } = compared ?? {};
  const files = [...(drift?.missing ?? []), ...(drift?.extra ?? [])];
  const drifting = new Set(files.map((file) => graph.ownerOf(file)?.name));
  const stateOf = projectStates(graph, revision.tree, repo.layout, { held: change?.plan.held ?? [], borrowed });
  return graph.projects
    .map((project): ProjectStatus => {
      const state = drifting.has(project.name) ? 'drifting' : stateOf(project);
      return { name: project.name, root: project.root, state: state === 'whole' ? 'full' : state };
    })
    .sort((a, b) => (a.root < b.root ? -1 : 1));
}

export async function statusOf(session: Session): Promise<StatusResult> {
  const workspace = await openWorkspace(withoutTools(session));
  const { repo, revision } = workspace;
  const selection = readSelection(workspace);
  let problem: string | null = null;
  const noting = (error: unknown): undefined => void (problem ??= explain(error));
  const comparing = compare(workspace, selection).catch(noting);
  // A plan of files alone knows no project.
  const loading = comparing.then(
    async (found) => (found?.graph?.projects.length ? found : await workspace.projects().catch(noting))?.graph,
  );
  const [compared, graph, leftovers] = await Promise.all([comparing, loading, findLeftovers(revision, loading)]);
  workspace.warnings.push(...((await halfMoves(workspace).catch(noting)) ?? []));
  const { projects = [], borrowed = [], drift = { patterns: false, missing: [], extra: [] } } = compared ?? {};
  const summary = compared?.change.plan.selection && compared.change.plan.summary;
  const { lean = false, importedProjects = [], rootDependencies } = summary ?? {};
  return {
    branch: repo.head.branch ?? null,
    commit: revision.commit,
    sparse: repo.patterns !== undefined,
    selection: selection?.asked ?? null,
    lean,
    projects,
    brought: sortedUnique([...importedProjects, ...(rootDependencies?.projects ?? [])]),
    borrowed,
    tree: graph ? projectStatuses(workspace, graph, compared) : [],
    inSync: compared !== undefined && !drift.patterns && drift.missing.length + drift.extra.length === 0,
    drift,
    leftovers,
    setAside: listSetAside(repo),
    filesOnDisk: (compared?.change.survey ?? (await surveyWorktree(repo))).present.size,
    filesInRepository: revision.tree.size,
    problem,
    unguarded: gapIn(repo),
    warnings: unique(workspace.warnings),
  };
}

/** What is here, and how it differs from the selection. Works even when the selection cannot be planned. */
export function status(options: CommonOptions = {}): Promise<StatusResult> {
  return readOnly(options, async (session) => {
    // An error is dropped here, since the result itself reports a selection that cannot be planned.
    await orWarn([], 'guard', () => repairGuard(session, 0));
    return statusOf(session);
  });
}
