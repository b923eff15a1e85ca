// Selection -> plan -> change -> summary. Every command that changes a worktree comes through here.
import { changeTree } from '../../change/change-tree';
import type { FlowOptions } from '../../change/change-tree';
import type { Change, Goal } from '../../change/goal';
import type { Session } from '../../change/session';
import type { Target } from '../../change/target';
import { carriedOver } from '../../context/carried';
import type { Resolved } from '../../context/resolve';
import { renderState } from '../../context/state';
import type { State } from '../../context/state';
import { openView } from '../../context/view';
import type { View } from '../../context/view';
import { headCommit, reopen } from '../../git/repository';
import type { Revision } from '../../git/revision';
import { currentLayout, sparseSettings } from '../../git/sparse';
import { surveyWorktree } from '../../git/status';
import { takes } from '../../planning/cone';
import { Layout } from '../../planning/layout';
import type { Selection, SelectionOptions } from '../../planning/selection';
import type { TreeQuestions } from '../../planning/tree';
import { findFolders } from '../../profiles/written-paths';
import { badInput, failure } from '../../support/errors';
import type { MonosparseError } from '../../support/errors';
import { isWithin } from '../../support/paths';
import { inlineList } from '../../support/text';
import { forgetAligned, rememberAligned } from './aligned';
import { resolveFollowing } from './follow';
import { keepHooksInstalled } from './hook-setup';
import { endLoan, loanTerms } from './loans';
import { heldProjects } from './packages';
import { asUnchanged, summarizeFiles, withProjects } from './summary';
import type { Applied, CheckoutResult, Realigned } from './summary';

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
}

/** What the flow has to know of projects and profiles, in terms of folders. */
function fromPlan({ plan, workspace: { graph } }: Resolved): Pick<Goal, 'wants' | 'unitOf' | 'narrowed'> {
  const narrowTo =
    (path: string, folders: readonly string[]) =>
    (revision: Revision, warnings: string[]): Layout =>
      new Layout('cone', { whole: findFolders(folders, `submodules: ${path}`, { revision, bases: [''], warnings }) });
  return {
    wants: (folder) => plan.regions.some((region) => takes(region, folder)),
    unitOf: (path) => [graph.ownerOf(path)?.root].find((root) => root !== graph.root),
    narrowed: new Map(Array.from(plan.narrowed, ([path, folders]) => [path, narrowTo(path, folders)])),
  };
}

export function goalFor(
  view: View,
  alignment: Omit<Alignment, 'select'>,
  selection: Wanted,
  resolved: Resolved | undefined,
  joined: string[] = [],
): Goal {
  const { repo, revision, place } = view;
  const { command, target, lfs } = alignment;
  const layout = resolved?.plan.layout ?? (selection === 'everything' ? Layout.FULL : currentLayout(repo));
  if (!layout) {
    throw badInput(
      'This worktree has hand-written sparse patterns and no selection.',
      'Name one, as with --profile, or run "monosparse disable".',
    );
  }
  const leavesPointers = (lfs ?? alignment.state?.lfs) === false;
  return {
    command,
    commit: revision.commit,
    tree: revision.tree,
    target,
    cameFrom: target?.move.from.commit ?? alignment.cameFrom,
    layout,
    keepsPatterns: selection === undefined,
    ...(resolved && fromPlan(resolved)),
    state:
      typeof selection === 'object'
        ? renderState({
            version: 1,
            selection,
            ...(leavesPointers && { lfs: false }),
            ...(joined.length > 0 && { joined }),
          })
        : undefined,
    sparseIndex: place.settings.sparseIndex,
    lfs: leavesPointers ? 'skip' : lfs ? 'refill' : 'download',
    initSubmodules: resolved !== undefined,
    keepsWork: alignment.keepsWork ? (): boolean => true : undefined,
  };
}

async function forgetResults(view: View, { before, written, survey }: Change): Promise<void> {
  const { tool } = view.place;
  // With nothing checked out so far, nothing was built.
  if (!tool.forgetResults || survey.present.size === 0) return;
  const entering = written.map(({ path }) => path).filter((path) => !survey.present.has(path) && !before?.holds(path));
  if (entering.length > 0) await tool.forgetResults(view, entering, async () => (await view.workspace()).graph);
}

/** A goal, and what it was worked out from. */
export interface Planned {
  view: View;
  goal: Goal;
  selection: Selection | null;
  resolved: Resolved | undefined;
  incomplete: MonosparseError | undefined;
  endsLoan: boolean;
  /** What planning asked of the tree, and what it warned of. */
  questions: TreeQuestions;
  warnings: string[];
}

export async function planAlignment(session: Session, alignment: Alignment): Promise<Planned> {
  const { repo, warnings } = session;
  const { target, dryRun, mayRunTools, state } = alignment;
  const warningsBefore = warnings.length;
  const view = await openView(session, {
    commit: target?.move.to.commit ?? headCommit(repo),
    mayRunTools,
    expected: target && state && !dryRun ? currentLayout(repo) : undefined,
    willCheckOut: !dryRun,
  });
  const wanted = await alignment.select(view);
  const { loan, wasBorrowed } = await loanTerms(view, state, alignment.endsLoan);
  const carried = { ...carriedOver(state, alignment.typed), loan };
  const followed =
    typeof wanted === 'object'
      ? await resolveFollowing(view, wanted, carried, target?.move.from.commit ?? alignment.cameFrom)
      : undefined;
  const { selection, resolved, joined } = followed ?? {};
  const goal = goalFor(view, alignment, selection ?? wanted, resolved, joined);
  goal.keepsWork ??= wasBorrowed;
  return {
    view,
    goal,
    selection: selection ?? null,
    resolved,
    incomplete: resolved?.incomplete && failure(resolved.incomplete.message, resolved.incomplete.hint),
    endsLoan: wasBorrowed !== undefined || !goal.state,
    questions: view.revision.tree.questions,
    warnings: [...new Set(warnings.slice(warningsBefore))],
  };
}

function warningsOf({ kept, vacated, written }: Change): string[] {
  const halved = vacated.filter((folder) => written.some(({ path }) => isWithin(folder, path)));
  return [
    kept.length > 0 &&
      `Kept for the local work in it: ${inlineList(kept)}. Once that is committed or stashed, run "monosparse sync".`,
    halved.length > 0 &&
      `${inlineList(halved)} was moved or removed without the files that were not checked out. They are there now: move or remove them too before you commit.`,
  ].filter((warning) => warning !== false);
}

const keepsHooks = ({ goal, view }: Planned): boolean =>
  goal.state !== undefined && view.place.settings.hooks !== false;

/** Sums up, and remembers a plan that would come out the same again. */
export async function conclude(session: Session, planned: Planned, applied: Applied): Promise<CheckoutResult> {
  const { view, goal, resolved, questions, warnings } = planned;
  const { change } = applied;
  const result = await withProjects(summarizeFiles(session, goal, planned.selection, applied), view, resolved, change);
  if (applied.dryRun) return result;
  const isRepeatable =
    resolved && !resolved.dependsOnHistory && !planned.incomplete && (change?.layout ?? goal.layout) === goal.layout;
  if (!isRepeatable) forgetAligned(session.repo);
  else {
    const known = {
      commit: goal.commit,
      stamps: [...view.revision.stamps],
      questions,
      hooks: keepsHooks(planned),
      hasSubmodules: goal.tree.submodules().length > 0,
      held: heldProjects(resolved).map(({ name, root, subspace }) => ({ name, root, subspace })),
      result: { ...asUnchanged(result), warnings },
    };
    const { repo } = session;
    const hasNewSettings = change && sparseSettings(repo, change.layout.mode, goal.sparseIndex).length > 0;
    rememberAligned(hasNewSettings ? await reopen(repo) : repo, known, change);
  }
  return result;
}

export async function carryOut(
  session: Session,
  planned: Planned,
  options: Omit<FlowOptions, 'beforeWriting'> = {},
): Promise<Realigned> {
  const { view, goal } = planned;
  const { dryRun = false } = options;
  const outcome = await changeTree(session, goal, {
    ...options,
    beforeWriting: (change) => forgetResults(view, change),
  });
  if (!dryRun && planned.endsLoan) endLoan(session.repo, goal.state ? outcome.change.kept : []);
  session.warnings.push(...warningsOf(outcome.change));
  if (!dryRun && keepsHooks(planned)) await keepHooksInstalled(session, view);
  return { result: await conclude(session, planned, { ...outcome, dryRun }), incomplete: planned.incomplete };
}

export async function realign(
  session: Session,
  alignment: Alignment,
  survey = surveyWorktree(session.repo),
): Promise<Realigned> {
  // It runs while we plan. If planning fails first, that is the error to report.
  survey.catch(() => undefined);
  return carryOut(session, await planAlignment(session, alignment), { dryRun: alignment.dryRun, survey });
}
