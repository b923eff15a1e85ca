// Keeps the checkout aligned once plain Git has moved HEAD, or has left work outside the checkout.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { apply, listLayout, watchPlan } from '../../core/change/apply';
import { diff, sparseChanges } from '../../core/change/diff';
import { planWarnings, type CheckoutResult } from '../../core/change/summary';
import type { Repository } from '../../core/git/repository';
import { splitRecords } from '../../core/git/run';
import type { Session } from '../../core/git/session';
import { unfinishedOperation } from '../../core/git/unfinished';
import { addLateHook } from '../../core/hooks/install';
import type { Selection } from '../../core/model/selection';
import type { Plan } from '../../core/plan/plan';
import { planFor } from '../../core/plan/plan-for';
import { revisionToCheckOut } from '../../core/revision/open-revision';
import { readText } from '../../core/support/disk';
import { unique } from '../../core/support/text';
import type { Outcome } from '../../core/worktree/enter';
import { stateFile } from '../../core/worktree/journal';
import { renderState } from '../../core/worktree/state';
import { openWholeWorktree } from '../../core/worktree/worktree';
import { updateGuardOrWarn } from '../guard';

export type HookResult = CheckoutResult | (Outcome & { changed: false });

/** Whether Git has already done all that the plan asks, so that the disk need not be looked at. */
function isAlreadyApplied(plan: Plan): boolean {
  const { patterns, settings } = sparseChanges(plan);
  const { tree, session } = plan.revision;
  const isRecorded = plan.selection && renderState(plan.selection) === readText(stateFile(session.repo));
  return isRecorded === true && patterns === undefined && settings.length === 0 && tree.submodules().length === 0;
}

/** The operation that has more commits to apply. Git holds the index in memory meanwhile, and would write it over ours. */
export async function operationUnderWay(repo: Repository): Promise<string | undefined> {
  const operation = await unfinishedOperation(repo);
  const picks = splitRecords(readText(path.join(repo.gitDir, 'sequencer', 'todo')) ?? '', '\n');
  return operation === 'rebase' || operation === 'am' || picks.length > 1 ? operation : undefined;
}

/** Git fires no hook at some ends of an operation, so the user is told now what to do then. */
export async function deferUntilEnd(session: Session, selection: Selection, operation: string): Promise<HookResult> {
  const revision = { ...(await revisionToCheckOut(session)), fetchesAhead: false };
  const plan = await planFor(selection, revision).catch(() => undefined);
  if (plan && isAlreadyApplied(plan) && !plan.isFromOldGraph) return { changed: false, warnings: [] };
  await addLateHook(session.repo);
  const warning = `The sparse checkout has to change, which waits for the end of this ${operation}. If it stops, or ends with no word of that, run "monosparse sync".`;
  return { changed: false, warnings: [warning] };
}

/** With `looksAtDisk`, also takes away the files that Git has written outside the patterns. */
export async function followHead(session: Session, selection: Selection, looksAtDisk: boolean): Promise<HookResult> {
  const plan = await planFor(selection, await revisionToCheckOut(session));
  if (plan.incomplete) throw plan.incomplete;
  const isTurnedOff = plan.settings.hooks === false && fs.existsSync(stateFile(session.repo));
  if (!isTurnedOff) {
    if (looksAtDisk || !isAlreadyApplied(plan)) return apply(await diff(openWholeWorktree(session), plan));
    await updateGuardOrWarn(plan, plan.layout);
    listLayout(plan, plan.layout);
    watchPlan(plan);
  }
  return { changed: false, warnings: unique(session.warnings, planWarnings(plan)) };
}
