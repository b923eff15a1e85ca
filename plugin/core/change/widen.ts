import type { Session } from '../git/session';
import type { LocalWork } from '../git/status';
import type { Selection } from '../model/selection';
import { revisionToCheckOut } from '../revision/open-revision';
import { openWholeWorktree } from '../worktree/worktree';
import { withLock } from '../worktree/worktree-lock';
import { apply } from './apply';
import { diff } from './diff';
import type { CheckoutResult } from './summary';

/** A hook holds Git up, so it does not wait as long as a command does. */
export function withHookLock<T>(session: Session, run: (locked: Session) => Promise<T>): Promise<T> {
  return withLock(session, 'hooks run', run, 5_000);
}

/** `known` is the work that the disk does not show. */
export function widenForWork(
  session: Session,
  selection: Selection,
  known?: readonly LocalWork[],
): Promise<CheckoutResult> {
  return withHookLock(session, async (locked) => {
    const { planWidening } = await import('../plan/widening');
    const plan = await planWidening(selection, await revisionToCheckOut(locked));
    return apply(await diff(openWholeWorktree(locked, known), plan));
  });
}
