// One change at a time in a worktree, and none before what a crash left is mended.
import { indexFile, privatePath, readHead, reopen, sayAtOnce } from '../git/repository';
import type { Repository } from '../git/repository';
import { lstat } from '../support/disk';
import { MonosparseError } from '../support/errors';
import { acquireLock } from '../support/lock';
import { needsRecovery } from './journal';
import { recover } from './recover';

export interface Session {
  repo: Repository;
  warnings: string[];
}

const LOCK_WAIT_MS = 60_000;

function changedSince(repo: Repository): boolean {
  return (lstat(indexFile(repo))?.ctimeMs ?? 0) >= repo.openedAt;
}

export async function withLock<T>(
  { repo: opened, warnings }: Session,
  command: string,
  run: (session: Session) => Promise<T>,
  waitMs = LOCK_WAIT_MS,
): Promise<T> {
  const { signal, onEvent } = opened.git.context;
  const lock = await acquireLock(privatePath(opened, 'locks'), { command, waitMs, signal, onEvent });
  try {
    // Another command may have come and gone between the opening and the lock.
    let repo =
      lock.waited || changedSince(opened) ? await reopen(opened) : { ...opened, head: await readHead(opened.git) };
    if (needsRecovery(repo)) {
      const outcome = await recover(repo);
      if (outcome) sayAtOnce({ repo, warnings }, outcome);
      repo = await reopen(repo);
    }
    return await run({ repo, warnings });
  } finally {
    lock.release();
  }
}

/** Runs a step whose failure should not fail the command. */
export async function orWarn(warnings: string[], what: string, run: () => Promise<unknown>): Promise<void> {
  try {
    await run();
  } catch (error) {
    const detail = error instanceof MonosparseError ? `${error.message}\n${error.hint}` : String(error);
    warnings.push(`${what}: ${detail}`);
  }
}
