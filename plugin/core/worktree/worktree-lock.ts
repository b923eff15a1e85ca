// One change at a time in a worktree, and none before what a crash left is mended.
import { isDeepStrictEqual } from 'node:util';
import { indexFile, privatePath, readHead, reopen, type Repository } from '../git/repository';
import { sayAtOnce, type Session } from '../git/session';
import { lstat } from '../support/disk';
import { failure } from '../support/errors';
import { acquireLock } from '../support/lock';
import { needsRecovery } from './journal';
import { recover } from './recover';

const LOCK_WAIT_MS = 60_000;

/** Each change of ours that alters the patterns or the settings also replaces the index. */
function hasChangedSinceOpening(repo: Repository): boolean {
  return (lstat(indexFile(repo))?.ctimeMs ?? 0) >= repo.openedAt;
}

export async function withLock<T>(
  session: Session,
  command: string,
  run: (session: Session) => Promise<T>,
  waitMs = LOCK_WAIT_MS,
): Promise<T> {
  const { repo: opened, warnings } = session;
  const { signal, onEvent } = opened.git.context;
  const lock = await acquireLock(privatePath(opened, 'locks'), { command, waitMs, signal, onEvent });
  try {
    // Another command may have come and gone between the opening and the lock.
    const isAsOpened =
      !lock.waited && !hasChangedSinceOpening(opened) && isDeepStrictEqual(await readHead(opened), opened.head);
    let repo = isAsOpened ? opened : await reopen(opened);
    if (needsRecovery(repo)) {
      if (lock.caller !== undefined) {
        throw failure(
          `"monosparse ${lock.caller}" is halfway through a change of this worktree, and Git has run this hook for it.`,
          'Call monosparse from post-checkout or post-merge, which run once that change has landed.',
        );
      }
      const outcome = await recover(repo);
      if (outcome) sayAtOnce({ repo, warnings }, outcome);
      repo = await reopen(repo);
    }
    return await run({ ...session, repo, command });
  } finally {
    lock.release();
  }
}
