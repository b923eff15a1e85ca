// Giving back the projects that `monosparse run` borrowed.
import type { Session } from '../git/session';
import { withoutLoan, type Selection } from '../model/selection';
import { hasRunner } from '../worktree/loan';

/** The selection without its loan, unless the command that it was made for is still running. */
export function endLoan(session: Session, selection: Selection | undefined): Selection | undefined {
  if (!selection?.loan) return selection;
  if (!hasRunner(session.repo)) return withoutLoan(selection);
  session.warnings.push('What "monosparse run" has borrowed stays, since its command is still running.');
  return selection;
}
