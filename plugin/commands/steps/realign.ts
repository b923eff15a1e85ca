// Selection -> plan -> change -> summary. Every command that changes a worktree comes through here.
import { changeTree, sparseChanges } from '../../change/change-tree';
import type { Change, Goal } from '../../change/goal';
import { stateFile } from '../../change/journal';
import type { Session } from '../../change/session';
import type { Target } from '../../change/target';
import { carriedOver } from '../../context/carried';
import type { Resolved } from '../../context/resolve';
import { renderState } from '../../context/state';
import type { State } from '../../context/state';
import { openView } from '../../context/view';
import type { View } from '../../context/view';
import { headCommit } from '../../git/repository';
import type { Revision } from '../../git/revision';
import { currentLayout } from '../../git/sparse';
import { surveyWorktree } from '../../git/status';
import { takes } from '../../planning/cone';
import { Layout } from '../../planning/layout';
import type { Selection, SelectionOptions } from '../../planning/selection';
import { findFolders } from '../../profiles/written-paths';
import { readText } from '../../support/disk';
import { badInput, failure } from '../../support/errors';
import { isWithin } from '../../support/paths';
import { inlineList } from '../../support/text';
import { rememberAligned } from './aligned';
import { resolveFollowing } from './follow';
import { keepHooksInstalled } from './hook-setup';
import { endLoan, loanTerms } from './loans';
import { asUnchanged, summarizeFiles, withProjects } from './summary';
import type { Realigned } from './summary';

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
  /** False in `clone` and the hooks. */
  mayRunTools?: boolean;
  /** Keep a folder that holds local work, rather than refuse. */
  keepsWork?: boolean;
  /** What `run` has borrowed leaves. */
  endsLoan?: boolean;
  /** Git has just applied the patterns, so if they are right there is nothing to look at. */
  trustsDisk?: boolean;
  /** Change nothing if the projects cannot be known, where otherwise the skeleton stands in for them. */
  needsGraph?: boolean;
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

export async function realign(session: Session, alignment: Alignment): Promise<Realigned> {
  const { repo, warnings } = session;
  const { target, dryRun = false, mayRunTools = true, trustsDisk } = alignment;
  const warningsBefore = warnings.length;
  const expected = target && alignment.state && !dryRun ? currentLayout(repo) : undefined;
  const opening = openView(session, {
    commit: target?.move.to.commit ?? headCommit(repo),
    mayRunTools,
    expected,
    willCheckOut: !dryRun,
  });
  // Runs while we plan. If planning fails first, that is the error to report.
  const early = trustsDisk ? undefined : surveyWorktree(repo);
  early?.catch(() => undefined);
  const view = await opening;
  const wanted = await alignment.select(view);
  const { loan, wasBorrowed } = await loanTerms(view, alignment.state, alignment.endsLoan);
  const carried = { ...carriedOver(alignment.state, alignment.typed), loan };
  const followed =
    typeof wanted === 'object'
      ? await resolveFollowing(view, wanted, carried, target?.move.from.commit ?? alignment.cameFrom)
      : undefined;
  const { selection = wanted, resolved, joined } = followed ?? {};
  const incomplete = resolved?.incomplete && failure(resolved.incomplete.message, resolved.incomplete.hint);
  if (incomplete && alignment.needsGraph) throw incomplete;
  const goal = goalFor(view, alignment, selection, resolved, joined);
  goal.keepsWork ??= wasBorrowed;
  const planWarnings = [...new Set(warnings.slice(warningsBefore))];
  const { questions } = view.revision.tree;

  const hasSubmodules = goal.tree.submodules().length > 0;
  const pending = trustsDisk ? sparseChanges(repo, goal) : undefined;
  const isSettled =
    pending &&
    (view.place.settings.hooks === false ||
      (pending.patterns === undefined &&
        pending.settings.length === 0 &&
        !hasSubmodules &&
        goal.state === readText(stateFile(repo))));
  const outcome: { change?: Change; changed: boolean } = isSettled
    ? { changed: false }
    : await changeTree(session, goal, {
        dryRun,
        survey: early,
        beforeWriting: (change) => forgetResults(view, change),
      });
  const kept = outcome.change?.kept ?? [];
  if (!dryRun && (wasBorrowed || !goal.state)) endLoan(repo, goal.state ? kept : []);
  if (kept.length > 0) {
    warnings.push(
      `Kept for the local work in it: ${inlineList(kept)}. Once that is committed or stashed, run "monosparse sync".`,
    );
  }
  const stranded = (outcome.change?.vacated ?? []).filter((folder) =>
    outcome.change?.written.some(({ path }) => isWithin(folder, path)),
  );
  if (stranded.length > 0) {
    warnings.push(
      `${inlineList(stranded)} was moved or removed without the files that were not checked out. They are there now: move or remove them too before you commit.`,
    );
  }
  const hooks = goal.state !== undefined && view.place.settings.hooks !== false;
  if (hooks && !dryRun && !trustsDisk) await keepHooksInstalled(session, view);
  const files = summarizeFiles(session, goal, typeof selection === 'object' ? selection : null, { ...outcome, dryRun });
  const result = await withProjects(files, view, resolved, outcome.change);
  const isRepeatable =
    resolved &&
    view.revision.isWorkingTree &&
    !resolved.dependsOnHistory &&
    !incomplete &&
    kept.length === 0 &&
    (outcome.change?.layout ?? goal.layout) === goal.layout;
  if (isRepeatable && !dryRun && !hasSubmodules) {
    rememberAligned(
      repo,
      view.revision,
      { result: { ...asUnchanged(result), warnings: planWarnings }, questions, hooks },
      !isSettled,
    );
  }
  return { result, incomplete };
}
