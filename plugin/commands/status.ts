import { sparseChanges } from '../change/change-tree';
import type { Change } from '../change/goal';
import { assess } from '../change/guard';
import { carriedOver } from '../context/carried';
import { readLoan } from '../context/loan';
import { planIn } from '../context/planned';
import { looking } from '../context/session';
import type { CommonOptions, Outcome } from '../context/session';
import { readState } from '../context/state';
import type { State } from '../context/state';
import { openView } from '../context/view';
import type { View } from '../context/view';
import { activePatterns, currentLayout } from '../git/sparse';
import { surveyWorktree } from '../git/status';
import type { ProjectGraph } from '../planning/graph';
import { partialProjects } from '../planning/partial';
import type { Selection } from '../planning/selection';
import { explain } from '../support/errors';
import { sortedUnique } from '../support/text';
import { findLeftovers } from './clean';
import { fromPlan, goalFor } from './steps/alignment';
import { selectionOrEverything } from './steps/stranded';
import { describeUnguarded } from './steps/summary';

export interface ProjectStatus {
  name: string;
  root: string;
  /** `partial`: selected, less an excluded folder. `drifting`: what is on disk is not what the selection says. */
  state: 'full' | 'partial' | 'skeleton' | 'drifting' | 'borrowed';
}

/** How the disk differs from the plan. */
export interface Drift {
  /** Whether Git's patterns or settings differ from the plan. */
  patterns: boolean;
  missing: string[];
  extra: string[];
}

export interface StatusResult extends Outcome {
  branch: string | null;
  commit: string;
  sparse: boolean;
  selection: Selection | null;
  /** The selected projects. */
  projects: string[];
  /** The projects that `run` has brought in beyond those, until the next `sync` or `checkout`. */
  borrowed: string[];
  /** Every project of the workspace. */
  tree: ProjectStatus[];
  inSync: boolean;
  drift: Drift;
  /** Ignored files in folders that have left the checkout. */
  leftovers: string[];
  filesOnDisk: number;
  filesInRepository: number;
  /** Why the selection cannot be planned, if it cannot. */
  problem: string | null;
  /** What goes wrong here because the plugin is not set up, and how to add it. */
  unguarded: string | null;
}

async function compare(
  view: View,
  state: State | undefined,
): Promise<{ projects: string[]; borrowed: string[]; drift: Drift; change: Change }> {
  const loan = readLoan(view.repo);
  const planned = state && (await planIn(view, state.selection, { ...carriedOver(state), loan }));
  const goal = goalFor(
    view,
    { command: 'status', state },
    await selectionOrEverything(view, state),
    planned && fromPlan(planned),
  );
  const change = await assess(view.repo, goal, await surveyWorktree(view.repo));
  const { patterns, settings } = sparseChanges(view.repo, goal, change.layout);
  const held = change.blockers.filter(
    (blocker) => blocker.danger === 'leaves' && change.survey.present.has(blocker.path),
  );
  const drift = {
    patterns: (patterns !== undefined && change.layout.mode !== 'full') || settings.length > 0,
    missing: change.written.map((entry) => entry.path),
    extra: [...change.removed, ...held.map((blocker) => blocker.path)],
  };
  const projects = [...(planned?.plan.projects.keys() ?? [])].sort();
  const kept = planned?.workspace.graph.where(
    ({ name, root }) => !projects.includes(name) && Boolean(loan?.folders.includes(root)),
  );
  return { projects, borrowed: sortedUnique([...(planned?.borrowed.keys() ?? []), ...(kept ?? [])]), drift, change };
}

function projectStatuses(
  view: View,
  graph: ProjectGraph,
  selected: readonly string[],
  borrowed: readonly string[],
  drift: Drift,
): ProjectStatus[] {
  const drifting = new Set([...drift.missing, ...drift.extra].map((file) => graph.ownerOf(file)?.name));
  const partial = partialProjects(graph, view.revision.tree, currentLayout(view.repo));
  const chosen = new Set(selected);
  const stateOf = (name: string): ProjectStatus['state'] => {
    if (drifting.has(name)) return 'drifting';
    if (borrowed.includes(name)) return 'borrowed';
    if (!partial.has(name)) return 'full';
    return chosen.has(name) ? 'partial' : 'skeleton';
  };
  return graph.projects
    .map(({ name, root }) => ({ name, root, state: stateOf(name) }))
    .sort((a, b) => (a.root < b.root ? -1 : 1));
}

/** What is here, and how it differs from the selection. Works even when the selection cannot be planned. */
export function status(options: CommonOptions = {}): Promise<StatusResult> {
  return looking(options, async (session) => {
    const view = await openView(session, { mayRunTools: false });
    const { repo, revision } = view;
    const state = readState(view);
    let problem: string | null = null;
    const noting = (error: unknown): undefined => void (problem ??= explain(error));
    const compared = await compare(view, state).catch(noting);
    const workspace = await view.workspace().catch(noting);
    const graph = workspace?.graph;
    view.warnings.push(...((await workspace?.halfMoved?.().catch(noting)) ?? []));
    const { projects = [], borrowed = [], drift = { patterns: false, missing: [], extra: [] } } = compared ?? {};
    return {
      branch: repo.head.branch ?? null,
      commit: revision.commit,
      sparse: activePatterns(repo) !== undefined,
      selection: state?.selection ?? null,
      projects,
      borrowed,
      tree: graph ? projectStatuses(view, graph, projects, borrowed, drift) : [],
      inSync: compared !== undefined && !drift.patterns && drift.missing.length + drift.extra.length === 0,
      drift,
      leftovers: await findLeftovers(view, graph),
      filesOnDisk: (compared?.change.survey ?? (await surveyWorktree(repo))).present.size,
      filesInRepository: revision.tree.size,
      problem,
      unguarded: activePatterns(repo) === undefined ? null : describeUnguarded(workspace),
      warnings: [...new Set(view.warnings)],
    };
  });
}
