import { isDeepStrictEqual } from 'node:util';
import { checkNothingUnfinished } from '../git/unfinished';
import { amendSelection } from '../planning/amend';
import { pathArgument } from '../planning/arguments';
import type { SelectionOptions } from '../planning/selection';
import { exclusively } from './context/session';
import type { CommonOptions, Session } from './context/session';
import { readState } from './context/state';
import type { State } from './context/state';
import { unchangedResult } from './flow/aligned';
import { keepHooksInstalled } from './flow/hook-setup';
import type { Alignment } from './flow/realign';
import type { CheckoutResult } from './flow/summary';
import type { TargetOptions } from './flow/target';

export interface CheckoutOptions extends CommonOptions, SelectionOptions, TargetOptions {
  /** Report the change, or its refusal, and make none. */
  dryRun?: boolean;
  /** False leaves LFS files as pointers from now on. True fills them. */
  lfs?: boolean;
}

/** The answer from the last time, if the options ask for what is already there. */
async function withNothingToDo(
  session: Session,
  state: State | undefined,
  options: CheckoutOptions,
): Promise<CheckoutResult | undefined> {
  const { repo } = session;
  const { ref = repo.head.branch, newBranch, resetBranch, lfs } = options;
  if (!state || ref !== repo.head.branch || (newBranch ?? resetBranch ?? lfs) !== undefined) {
    return undefined;
  }
  // A path means what the folder it was typed in makes it mean, which takes the full way to work out.
  const wanted = amendSelection(state.selection, options, {
    selector: (selector) => (pathArgument(selector.argument) === undefined ? selector : { ...selector, argument: '' }),
    manifest: () => '',
  });
  const last = isDeepStrictEqual(wanted, state.selection) ? await unchangedResult(repo) : undefined;
  if (last?.hooks && !options.dryRun) await keepHooksInstalled(session);
  return (
    last && {
      ...last.result,
      dryRun: options.dryRun ?? false,
      warnings: [...last.result.warnings, ...session.warnings],
    }
  );
}

/** Changes the branch, the selection or both. */
export function checkout(options: CheckoutOptions = {}): Promise<CheckoutResult> {
  return exclusively(options, 'checkout', async (session) => {
    await checkNothingUnfinished(session.repo);
    const state = readState(session);
    const known = await withNothingToDo(session, state, options);
    if (known) return known;
    const [{ completed, realign }, { amend }, { afterCheckout, resolveTarget }] = await Promise.all([
      import('./flow/realign'),
      import('./context/resolve'),
      import('./flow/target'),
    ]);
    const target = await resolveTarget(session.repo, options);
    const { dryRun, lfs } = options;
    const select: Alignment['select'] = (view) => amend(view, state?.selection, options);
    const realigned = await realign(session, { command: 'checkout', state, target, dryRun, lfs, select });
    if (target && !dryRun) await afterCheckout(session.repo, target, realigned.result.warnings);
    return completed(realigned);
  });
}
