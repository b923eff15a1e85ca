import { isDeepStrictEqual } from 'node:util';
import type { Session } from '../change/session';
import { afterCheckout, resolveTarget } from '../change/target';
import type { TargetOptions } from '../change/target';
import { amend } from '../context/amend';
import { readLoan } from '../context/loan';
import { exclusively } from '../context/session';
import type { CommonOptions } from '../context/session';
import { readState } from '../context/state';
import type { State } from '../context/state';
import { checkNothingUnfinished } from '../git/unfinished';
import { amendSelection, namesSelection } from '../planning/amend';
import { pathArgument } from '../planning/arguments';
import type { SelectionOptions } from '../planning/selection';
import { explain, MonosparseError } from '../support/errors';
import { unchangedResult } from './steps/aligned';
import type { Alignment } from './steps/alignment';
import { consultTool } from './steps/consult';
import { keepHooksInstalled } from './steps/hook-setup';
import type { CheckoutResult, Realigned } from './steps/summary';
import { thenInstall } from './steps/then-install';
import type { InstallOption } from './steps/then-install';

export interface CheckoutOptions extends CommonOptions, SelectionOptions, TargetOptions, InstallOption {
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
  if (
    !state ||
    readLoan(repo) ||
    options.drop?.length ||
    ref !== repo.head.branch ||
    (newBranch ?? resetBranch ?? lfs) !== undefined
  ) {
    return undefined;
  }
  // A path means what the folder it was typed in makes it mean, which takes the full way to work out.
  const wanted = amendSelection(state.selection, options, {
    selector: (selector) => (pathArgument(selector.argument) === undefined ? selector : { ...selector, argument: '' }),
    manifest: () => '',
    folder: () => '/',
  });
  // Naming the selection anew also sheds what has joined it, and makes an error of a name that is gone.
  const isPlain = !namesSelection(options);
  const found =
    isDeepStrictEqual(wanted, state.selection) && (isPlain || !state.joined) ? await unchangedResult(repo) : undefined;
  const last = isPlain || found?.result.warnings.length === 0 ? found : undefined;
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
export async function checkout(options: CheckoutOptions = {}): Promise<CheckoutResult> {
  const outcome = await exclusively(options, 'checkout', async (session): Promise<Realigned> => {
    await checkNothingUnfinished(session.repo);
    const state = readState(session);
    const known = await withNothingToDo(session, state, options);
    if (known) return { result: known };
    const { realign } = await import('./steps/realign');
    const target = await resolveTarget(session.repo, options);
    const { dryRun, lfs } = options;
    // What a change affects depends on the imports that it adds.
    const broken = options.affected && !target ? await consultTool(session) : undefined;
    if (broken instanceof MonosparseError) session.warnings.push(explain(broken));
    const select: Alignment['select'] = (view) => amend(view, state?.selection, options);
    const realigned = await realign(session, {
      command: 'checkout',
      typed: options,
      state,
      target,
      dryRun,
      lfs,
      select,
      endsLoan: true,
      mayRecall: true,
    });
    if (target && !dryRun) await afterCheckout(session.repo, target, realigned.result.warnings);
    return realigned;
  });
  return thenInstall(options, outcome);
}
