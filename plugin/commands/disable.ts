import { apply, preview } from '../change/apply';
import { diff } from '../change/diff';
import { refuseIfWorkStays } from '../change/guard';
import type { CheckoutResult } from '../change/summary';
import { checkNothingUnfinished } from '../git/unfinished';
import { planEverything } from '../plan/anew';
import { revisionToCheckOut } from '../revision/open';
import { exclusively, type CommonOptions } from '../worktree/open';
import { readSelection } from '../worktree/state';
import { openWholeWorktree } from '../worktree/worktree';

/** Ends the sparse checkout: every file comes back, and the selection is forgotten. */
export function disable(options: CommonOptions & { dryRun?: boolean } = {}): Promise<CheckoutResult> {
  return exclusively(options, 'disable', async (session) => {
    await checkNothingUnfinished(session.repo);
    const plan = planEverything(await revisionToCheckOut(session), readSelection(session)?.lfs);
    const change = await diff(openWholeWorktree(session), plan);
    await refuseIfWorkStays(change);
    return options.dryRun ? preview(change) : apply(change);
  });
}
