// Giving back the projects that `monosparse run` borrowed.
import type { Session } from '../git/session';
import { withoutLoan, type Selection } from '../model/selection';
import type { Revision } from '../revision/revision';
import { hasRunner } from '../worktree/loan';

/** The selection without its loan, unless the command that it was made for is still running. */
export function endLoan(session: Session, selection: Selection | undefined): Selection | undefined {
  if (!selection?.loan) return selection;
  if (!hasRunner(session.repo)) return withoutLoan(selection);
  session.warnings.push('What "monosparse run" has borrowed stays, since its command is still running.');
  return selection;
}

/** Tells the paths that were on disk only for a loan. The user did not ask for those to leave, so work there just stays. */
export async function borrowedPaths(
  recorded: Selection | undefined,
  revision: Revision,
): Promise<(path: string) => boolean> {
  if (!recorded?.loan || hasRunner(revision.session.repo)) return () => false;
  const { workOutPlanSoFar } = await import('../plan/work-out');
  const own = await workOutPlanSoFar(withoutLoan(recorded), revision).catch(() => undefined);
  return (path) => !own?.layout.holds(path);
}
