import type { Session } from '../git/session';
import { canNarrow } from '../git/unfinished';
import { NO_LOAN, type Selection } from '../model/selection';
import { planFromScratch } from '../plan/from-scratch';
import { planWidening } from '../plan/widening';
import { revisionToCheckOut } from '../revision/open-revision';
import { resumeInterruptions } from '../support/interruption';
import { sortedUnique } from '../support/text';
import { readLoan, writeLoan } from '../worktree/loan';
import { openWholeWorktree } from '../worktree/worktree';
import { apply } from './apply';
import { diff } from './diff';

/** The loan is noted first, so that no crash can leave borrowed files that count as selected. */
export async function borrow(
  session: Session,
  selection: Selection,
  touched: string[] | 'everything',
): Promise<boolean> {
  const before = readLoan(session.repo);
  const { everything, projects, folders } = before ?? NO_LOAN;
  const loan = {
    everything: everything || touched === 'everything',
    projects: sortedUnique([...projects, ...(touched === 'everything' ? [] : touched)]),
    folders,
  };
  writeLoan(session.repo, loan);
  let isChanged: boolean;
  try {
    const worktree = openWholeWorktree(session);
    const planner = (await canNarrow(session.repo)) ? planFromScratch : planWidening;
    const plan = await planner({ ...selection, loan }, await revisionToCheckOut(session));
    const { changed, warnings } = await apply(await diff(worktree, plan));
    session.warnings.push(...warnings);
    // The whole tree needs no graph.
    if (plan.incomplete && !loan.everything) throw plan.incomplete;
    isChanged = changed;
  } catch (error) {
    writeLoan(session.repo, before);
    throw error;
  }
  resumeInterruptions(session.repo.git.context.signal);
  return isChanged;
}
