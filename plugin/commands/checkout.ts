import { apply, preview } from '../change/apply';
import { diff } from '../change/diff';
import { refuseIfWorkStays } from '../change/guard';
import { refuseIfConflicted } from '../change/refusals';
import type { CheckoutResult } from '../change/summary';
import { afterCheckout, resolveTarget, type TargetOptions } from '../change/target';
import type { Session } from '../git/session';
import { checkNothingUnfinished } from '../git/unfinished';
import type { SelectionOptions } from '../model/selection';
import { withLfsFlag } from '../plan/plan';
import { planFor } from '../plan/plan-for';
import { revisionToCheckOut } from '../revision/open';
import { endLoan } from '../selection/loans';
import { select } from '../selection/select';
import { badInput, explain, MonosparseError } from '../support/errors';
import { exclusively, type CommonOptions } from '../worktree/open';
import { readSelection } from '../worktree/state';
import { openWorktree } from '../worktree/worktree';
import { thenInstall, type InstallOption } from './then-install';

export interface CheckoutOptions extends CommonOptions, SelectionOptions, TargetOptions, InstallOption {
  /** Report the change, or its refusal, and make none. */
  dryRun?: boolean;
  /** False leaves LFS files as pointers from now on. True fills them. */
  lfs?: boolean;
}

/** What `--affected` selects depends on the imports that the local work adds, which only the tool can see. */
async function learnNewImports(session: Session): Promise<void> {
  const answer = await (await import('../workspaces/consult')).consultTool(session);
  if (answer instanceof MonosparseError) session.warnings.push(explain(answer));
}

/** Changes the branch, the selection or both. */
export async function checkout(options: CheckoutOptions = {}): Promise<CheckoutResult> {
  const checkedOut = await exclusively(options, 'checkout', async (session) => {
    await checkNothingUnfinished(session.repo);
    const recorded = readSelection(session);
    const target = await resolveTarget(session.repo, options);
    if (options.affected && !target) await learnNewImports(session);
    const revision = { ...(await revisionToCheckOut(session, target)), fetchesAhead: !options.dryRun };
    const selection = endLoan(session, await select(recorded, options, revision));
    if ((options.lean || options.absentTasks) && !selection) {
      throw badInput(
        `${options.lean ? '--lean' : '--absent-tasks'} needs a selection, and this worktree has none.`,
        'Name one, as with --to or --profile.',
      );
    }

    const plan = withLfsFlag(await planFor(selection, revision), options.lfs);
    const change = await diff(openWorktree(session), plan, target);
    if (options.ref !== undefined || options.resetBranch !== undefined) refuseIfConflicted(change);
    await refuseIfWorkStays(change, recorded);
    const result = await (options.dryRun ? preview(change) : apply(change));

    if (target && !options.dryRun) await afterCheckout(session.repo, target, result.warnings);
    return { result, incomplete: plan.incomplete };
  });
  return thenInstall(options, checkedOut);
}
