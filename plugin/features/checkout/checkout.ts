import { apply, preview } from '../../core/change/apply';
import { diff } from '../../core/change/diff';
import { refuseIfConflicted } from '../../core/change/refusals';
import { refuseIfWorkStays } from '../../core/change/staying-work';
import type { CheckoutResult } from '../../core/change/summary';
import { afterCheckout, resolveTarget, type TargetOptions } from '../../core/change/target';
import type { Session } from '../../core/git/session';
import { checkNothingUnfinished } from '../../core/git/unfinished';
import type { SelectionOptions } from '../../core/model/selection';
import { withLfsFlag } from '../../core/plan/plan';
import { planFor } from '../../core/plan/plan-for';
import { revisionToCheckOut } from '../../core/revision/open-revision';
import { endLoan, select } from '../../core/selection/select';
import { badInput, explain, MonosparseError } from '../../core/support/errors';
import { exclusively, type CommonOptions } from '../../core/worktree/enter';
import { readSelection } from '../../core/worktree/state';
import { openWorktree } from '../../core/worktree/worktree';
import { thenInstall, type InstallOption } from '../install';

export interface CheckoutOptions extends CommonOptions, SelectionOptions, TargetOptions, InstallOption {
  /** Report the change, or its refusal, and make none. */
  dryRun?: boolean;
  /** False leaves LFS files as pointers from now on. True fills them. */
  lfs?: boolean;
}

/** What `--affected` selects depends on the imports that the local work adds, which only the tool can see. */
async function learnNewImports(session: Session): Promise<void> {
  const answer = await (await import('../../core/workspace/consult')).consultTool(session);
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
