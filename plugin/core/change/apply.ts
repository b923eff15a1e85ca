// The third step: carry a change out, and bring all that goes with the files in line.
import * as path from 'node:path';
import { extensions } from '../extensions';
import { isPopulated, patternsFile } from '../git/repository';
import { orWarn } from '../git/session';
import { noteIndex } from '../hooks/index-hook';
import { addLateHook } from '../hooks/install';
import { readProjectRoots, removeLayoutList, writeLayoutList } from '../hooks/layout-list';
import { removeMonitor } from '../hooks/monitor';
import { allowsHooks, keepHooksInstalled } from '../hooks/setup';
import { isWatching, stopWatching, watch } from '../hooks/watch';
import type { Layout } from '../model/layout';
import { NO_LOAN } from '../model/selection';
import type { Plan } from '../plan/plan';
import { hiddenFiles, keepHidden, markedByUser, restoreSkipBits, writeHiddenFiles } from '../rescue/hidden';
import { exists } from '../support/disk';
import { PACKAGE_ROOT } from '../support/install-location';
import { holdInterruptions } from '../support/interruption';
import { unique } from '../support/text';
import { stateFile } from '../worktree/journal';
import { loanFile, readLoan, writeLoan } from '../worktree/loan';
import type { Change } from './change';
import { refuseIfBlocked } from './refusals';
import { changesAnything } from './submodules';
import { summarize, workspaceFor, type CheckoutResult } from './summary';
import { changeFiles } from './write-files';

/** The tool may have built these projects while their files were absent, and must not take that for the real thing. */
async function forgetResults({ plan, before, written, survey }: Change): Promise<void> {
  const entering = written.map(({ path }) => path).filter((path) => !survey.present.has(path) && !before?.holds(path));
  // With nothing checked out so far, nothing was built.
  if (entering.length === 0 || survey.present.size === 0) return;
  const workspace = await workspaceFor(plan);
  await workspace?.tool.forgetResults?.(workspace, entering, async () => (await workspace.projects()).graph);
}

/** Once a loan has ended, only the folders that stay for their local work count as borrowed. */
function recordLoan({ plan: { selection, revision }, kept }: Change): void {
  const { repo } = revision.session;
  if (selection?.loan || !readLoan(repo)) return;
  writeLoan(repo, selection && kept.length > 0 ? { ...NO_LOAN, folders: [...kept] } : undefined);
}

/** Lets the hooks see, without Node, that this plan holds. The plan must be exactly what is checked out. */
export function watchPlan({ revision, layout, inputs }: Plan): void {
  const { repo } = revision.session;
  if (!inputs) return stopWatching(repo);
  const ownFiles = [patternsFile(repo), stateFile(repo), loanFile(repo), path.join(PACKAGE_ROOT, 'package.json')];
  watch(revision, layout, inputs, ownFiles);
}

/** Lets the hooks tell, without Node, what is outside the checkout. */
export function listLayout({ revision, projectRoots, held }: Plan, layout: Layout): void {
  const { repo } = revision.session;
  const heldRoots = new Set(held.map(({ root }) => root));
  // A plan that could not read the projects knows none.
  const known = projectRoots.size === 0 ? readProjectRoots(repo) : undefined;
  const roots = new Map([...projectRoots].map(([root, names]) => [root, { names, isHeld: heldRoots.has(root) }]));
  writeLayoutList(repo, layout, revision.tree, known ?? roots);
  noteIndex(repo);
}

/** Without the hooks, a stash or a reset would wipe an edit that is marked assume-unchanged. */
function isGuarded({ selection, settings, revision }: Plan): boolean {
  return selection !== undefined && settings.hooks !== false && allowsHooks(revision.session.repo);
}

/** Lists the files that the user has marked skip-worktree, before the change clears those bits. */
function noteHiddenEdits({ plan }: Change): void {
  const { repo } = plan.revision.session;
  const hasSelection = exists(stateFile(repo));
  if (!isGuarded(plan) || !isPopulated(repo) || (hasSelection && repo.patterns !== undefined)) return;
  // Outside the patterns, a skip bit is Git's own.
  const marked = markedByUser(repo).filter((file) => repo.layout?.holds(file));
  // With a selection, the whole tree was only borrowed.
  writeHiddenFiles(repo, unique(hasSelection ? hiddenFiles(repo) : [], marked));
}

/** The edits that the user has hidden stay hidden as a checkout becomes sparse, and as it stops being so. */
function keepEditsHidden({ plan }: Change): void {
  const { repo } = plan.revision.session;
  if (isGuarded(plan)) keepHidden(repo);
  else if (!plan.onlyWidens) restoreSkipBits(repo);
}

async function updateHooks(change: Change): Promise<void> {
  const { plan } = change;
  const { session } = plan.revision;
  if (!plan.selection || plan.settings.hooks === false) {
    // In the middle of a merge, the config may be unreadable and not against hooks, so they stay.
    if (!plan.onlyWidens) {
      removeLayoutList(session.repo);
      await removeMonitor(session.repo);
    }
    return stopWatching(session.repo);
  }
  listLayout(plan, change.layout);
  await keepHooksInstalled(session, async () => {
    const workspace = await workspaceFor(plan);
    return workspace?.tool.installedHooks?.(workspace);
  });
  if (plan.onlyWidens) await addLateHook(session.repo);
  // A folder that stays for its work is to leave once that is committed, which only Node can see.
  if (change.kept.length + change.vacated.length > 0) stopWatching(session.repo);
  else if (!plan.inputs || change.patterns !== undefined || !isWatching(plan.revision, plan.inputs)) watchPlan(plan);
}

export async function apply(planned: Change): Promise<CheckoutResult> {
  refuseIfBlocked(planned);
  await forgetResults(planned);
  const observers = await extensions().observers();
  const { repo, warnings } = planned.plan.revision.session;
  noteHiddenEdits(planned);
  for (const observer of observers) await observer.beforeChange?.(planned);
  const { change, changed } = await changeFiles(planned, () => holdInterruptions(repo.git.context.signal));
  // The change has landed, so nothing more may fail it.
  await orWarn(warnings, 'The edits that you have hidden may show', () => keepEditsHidden(change));
  for (const observer of observers) await observer.afterChange?.(change);
  await orWarn(warnings, 'The hooks were not told of the change, and "monosparse sync" does that', async () => {
    recordLoan(change);
    await updateHooks(change);
  });
  return { ...(await summarize(change)), changed };
}

/** The result that `apply` would give, or its refusal. */
export async function preview(change: Change): Promise<CheckoutResult> {
  refuseIfBlocked(change);
  const changed = await changesAnything(change);
  return { ...(await summarize(change)), changed, dryRun: true };
}
