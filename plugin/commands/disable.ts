import { exclusively } from '../context/session';
import type { CommonOptions } from '../context/session';
import { readState } from '../context/state';
import { checkNothingUnfinished } from '../git/unfinished';
import { realign } from './steps/realign';
import { completed } from './steps/summary';
import type { CheckoutResult } from './steps/summary';

/** Ends the sparse checkout: every file comes back, and the selection is forgotten. */
export function disable(options: CommonOptions & { dryRun?: boolean } = {}): Promise<CheckoutResult> {
  return exclusively(options, 'disable', async (session) => {
    await checkNothingUnfinished(session.repo);
    return completed(
      await realign(session, {
        command: 'disable',
        state: readState(session),
        select: () => 'everything',
        dryRun: options.dryRun,
      }),
    );
  });
}
