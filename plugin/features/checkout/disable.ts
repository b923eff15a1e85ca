import { apply, preview } from '../../core/change/apply';
import { diff } from '../../core/change/diff';
import { refuseIfWorkStays } from '../../core/change/staying-work';
import type { CheckoutResult } from '../../core/change/summary';
import { checkNothingUnfinished } from '../../core/git/unfinished';
import { planEverything } from '../../core/plan/from-scratch';
import { revisionToCheckOut } from '../../core/revision/open-revision';
import { exclusively, type CommonOptions } from '../../core/worktree/enter';
import { readSelection } from '../../core/worktree/state';
import { openWholeWorktree } from '../../core/worktree/worktree';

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
