// From a selection to a goal for the flow.
import type { Goal } from '../../change/goal';
import type { Session } from '../../change/session';
import type { Target } from '../../change/target';
import { carriedOver } from '../../context/carried';
import type { Resolved } from '../../context/resolve';
import { renderState } from '../../context/state';
import type { State } from '../../context/state';
import { openView } from '../../context/view';
import type { View } from '../../context/view';
import type { Sources } from '../../git/hooks/watch';
import { headCommit } from '../../git/repository';
import type { Revision } from '../../git/revision';
import { currentLayout } from '../../git/sparse';
import type { Survey } from '../../git/status';
import { takes } from '../../planning/cone';
import { Layout } from '../../planning/layout';
import type { Selection, SelectionOptions } from '../../planning/selection';
import { findFolders } from '../../profiles/written-paths';
import { badInput, failure } from '../../support/errors';
import type { MonosparseError } from '../../support/errors';
import { resolveFollowing } from './follow';
import { recallPlan } from './known-plans';
import { loanTerms } from './loans';
import { factsOf } from './summary';
import type { PlanFacts } from './summary';

type Wanted = Selection | 'everything' | undefined;

export interface Alignment {
  command: string;
  /** The state recorded so far. */
  state: State | undefined;
  /** The selection to reach. With none, the patterns stay as they are; `everything` ends the sparse checkout. */
  select: (view: View) => Wanted | Promise<Wanted>;
  /** The selection flags of this command. What they name must exist, where what was chosen earlier may be gone. */
  typed?: SelectionOptions;
  target?: Target;
  /** The commit that Git has just moved HEAD away from. */
  cameFrom?: string;
  lfs?: boolean;
  dryRun?: boolean;
  /** False where none of the repository's code may run. */
  mayRunTools?: boolean;
  /** Keep a folder that holds local work, rather than refuse. */
  keepsWork?: boolean;
  /** What `run` has borrowed leaves. */
  endsLoan?: boolean;
  /** Take a plan from before, if nothing that it was read from has changed. */
  mayRecall?: boolean;
}

/** What the flow has to know of projects and profiles, in terms of folders. */
type Shape = Pick<Goal, 'layout' | 'wants' | 'unitOf' | 'narrowed'>;

export function fromPlan({ plan, workspace: { graph } }: Resolved): Shape {
  const narrowTo =
    (path: string, folders: readonly string[]) =>
    (revision: Revision, warnings: string[]): Layout =>
      new Layout('cone', { whole: findFolders(folders, `submodules: ${path}`, { revision, bases: [''], warnings }) });
  return {
    layout: plan.layout,
    wants: (folder) => plan.regions.some((region) => takes(region, folder)),
    unitOf: (path) => [graph.ownerOf(path)?.root].find((root) => root !== graph.root),
    narrowed: new Map(Array.from(plan.narrowed, ([path, folders]) => [path, narrowTo(path, folders)])),
  };
}

const leavesPointers = ({ lfs, state }: Pick<Alignment, 'lfs' | 'state'>): boolean => (lfs ?? state?.lfs) === false;

function stateText(alignment: Pick<Alignment, 'lfs' | 'state'>, selection: Selection, joined: string[]): string {
  return renderState({
    version: 1,
    selection,
    ...(leavesPointers(alignment) && { lfs: false }),
    ...(joined.length > 0 && { joined }),
  });
}

export function goalFor(
  view: View,
  alignment: Omit<Alignment, 'select'>,
  selection: Wanted,
  shape: Shape | undefined,
  joined: string[] = [],
): Goal {
  const { repo, revision, place } = view;
  const { command, target, lfs } = alignment;
  const layout = shape?.layout ?? (selection === 'everything' ? Layout.FULL : currentLayout(repo));
  if (!layout) {
    throw badInput(
      'This worktree has hand-written sparse patterns and no selection.',
      'Name one, as with --profile, or run "monosparse disable".',
    );
  }
  return {
    command,
    commit: revision.commit,
    tree: revision.tree,
    target,
    cameFrom: target?.move.from.commit ?? alignment.cameFrom,
    layout,
    keepsPatterns: selection === undefined,
    wants: shape?.wants,
    unitOf: shape?.unitOf,
    narrowed: shape?.narrowed,
    state: typeof selection === 'object' ? stateText(alignment, selection, joined) : undefined,
    sparseIndex: place.settings.sparseIndex,
    lfs: leavesPointers(alignment) ? 'skip' : lfs ? 'refill' : 'download',
    initSubmodules: shape !== undefined,
    keepsWork: alignment.keepsWork ? (): boolean => true : undefined,
  };
}

/** A goal, and what it was worked out from. */
export interface Planned {
  view: View;
  goal: Goal;
  selection: Selection | null;
  facts: PlanFacts;
  /** Set if the plan comes out the same for as long as these do. */
  sources?: Sources;
  /** Whether it is new, and holds at other commits too. */
  isWorthKeeping?: boolean;
  incomplete?: MonosparseError;
  endsLoan?: boolean;
}

function viewFor(session: Session, { target, dryRun, mayRunTools, state, typed }: Alignment): Promise<View> {
  return openView(session, {
    commit: target?.move.to.commit ?? headCommit(session.repo),
    mayRunTools,
    expected: target && state && !dryRun ? currentLayout(session.repo) : undefined,
    lists: typed?.manifest ?? state?.selection.manifests,
    willCheckOut: !dryRun,
  });
}

/** With a survey, a plan from before is taken if it still holds. */
export async function planAlignment(
  session: Session,
  alignment: Alignment,
  survey?: Promise<Survey>,
): Promise<Planned> {
  const { target, state } = alignment;
  const warningsBefore = session.warnings.length;
  const view = await viewFor(session, alignment);
  const wanted = await alignment.select(view);
  const { loan, wasBorrowed } = await loanTerms(view, state, alignment.endsLoan);
  const carried = { ...carriedOver(state, alignment.typed), loan };
  if (survey && typeof wanted === 'object' && !loan && !wasBorrowed) {
    const joined = [...(carried.joined ?? [])];
    const known = await recallPlan(view, stateText(alignment, wanted, joined), survey);
    if (known) return { ...known, view, selection: wanted, goal: goalFor(view, alignment, wanted, known, joined) };
  }
  const followed =
    typeof wanted === 'object'
      ? await resolveFollowing(view, wanted, carried, target?.move.from.commit ?? alignment.cameFrom)
      : undefined;
  const { selection = null, resolved, joined } = followed ?? {};
  const goal = goalFor(view, alignment, selection ?? wanted, resolved && fromPlan(resolved), joined);
  const { commit, stamps, tree } = view.revision;
  const isRepeatable = resolved && !resolved.dependsOnHistory && !resolved.incomplete;
  return {
    view,
    goal: { ...goal, keepsWork: goal.keepsWork ?? wasBorrowed },
    selection,
    facts: factsOf(selection, resolved, [...new Set(session.warnings.slice(warningsBefore))]),
    sources: isRepeatable ? { commit, stamps: [...stamps], questions: tree.questions } : undefined,
    isWorthKeeping: !loan && !resolved?.workspace.isOfOneCommit,
    incomplete: resolved?.incomplete && failure(resolved.incomplete.message, resolved.incomplete.hint),
    endsLoan: wasBorrowed !== undefined || !goal.state,
  };
}
