// What becomes of borrowed projects in a change.
import { carriedOver } from '../../context/carried';
import { hasRunner, NO_LOAN, readLoan, writeLoan } from '../../context/loan';
import type { Loan } from '../../context/loan';
import { resolve } from '../../context/resolve';
import type { State } from '../../context/state';
import type { View } from '../../context/view';
import type { Repository } from '../../git/repository';

export interface LoanTerms {
  /** What the plan is to hold beyond the selection. */
  loan?: Loan;
  /** Set when a loan ends: whether a path was there only for its sake. Local work there stays, with no refusal. */
  wasBorrowed?: (path: string) => boolean;
}

export async function loanTerms(view: View, state: State | undefined, ends: boolean | undefined): Promise<LoanTerms> {
  const loan = state && readLoan(view.repo);
  if (!loan || !ends) return { loan };
  if (hasRunner(view.repo)) {
    view.warnings.push('What "monosparse run" has borrowed stays, since its command is still running.');
    return { loan };
  }
  const own = await resolve(
    { ...view, warnings: [], scope: { ...view.scope, warnings: [] } },
    state.selection,
    carriedOver(state),
  ).catch(() => undefined);
  return { wasBorrowed: (path) => !own?.plan.layout.holds(path) };
}

export function endLoan(repo: Repository, kept: readonly string[]): void {
  writeLoan(repo, kept.length > 0 ? { ...NO_LOAN, folders: [...kept] } : undefined);
}
