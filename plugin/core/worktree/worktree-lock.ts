// The worktree's lock: one change at a time, and none before a killed change is finished or undone.
import * as fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { lockAsGit } from '../git/locks';
import { indexFile, privatePath, readHead, reopen, type Repository } from '../git/repository';
import { sayAtOnce, type Session } from '../git/session';
import { lstat, readRecord, readText, rename } from '../support/disk';
import { explain, failure } from '../support/errors';
import { acquireLock } from '../support/lock';
import { isRunning, type ProcessId } from '../support/processes';
import { asObject, parseVersioned } from '../support/values';
import { clearJournal, finishJournal, journalFile, needsRecovery, type Journal } from './journal';
import { undo } from './undo';

const LOCK_WAIT_MS = 60_000;

const WRITER_WAIT_MS = 60_000;

async function waitForWriter(repo: Repository): Promise<void> {
  const writer = readRecord<ProcessId>(journalFile(repo, 'writer'));
  for (const deadline = Date.now() + WRITER_WAIT_MS; writer && isRunning(writer); await sleep(50)) {
    if (Date.now() > deadline) {
      throw failure(
        `Git (process ${writer.pid}) is still writing files for a command that was killed.`,
        'Let it finish or stop it, then try again.',
      );
    }
  }
}

/** Finishes or undoes what a killed command left, and says which. The caller holds the worktree's lock. */
async function recover(repo: Repository): Promise<string | undefined> {
  const isReady = fs.existsSync(journalFile(repo, 'ready'));
  const file = journalFile(repo, isReady ? 'ready' : 'journal');
  const text = readText(file);
  const parsed = text === undefined ? undefined : parseVersioned(file, text);
  await waitForWriter(repo);
  const unlock = await lockAsGit(indexFile(repo));
  if (!Array.isArray(asObject(parsed).written)) {
    if (text !== undefined) rename(file, `${file}.damaged`);
    clearJournal(repo);
    unlock();
    return text === undefined
      ? undefined
      : `The journal of an interrupted command was damaged, and is set aside as ${file}.damaged. Check "git status".`;
  }
  const journal = parsed as Journal;
  const isPastReturn = isReady && !fs.existsSync(journalFile(repo, 'draftIndex'));
  try {
    if (isPastReturn) finishJournal(repo, journal);
    else await undo(repo, journal);
  } catch (error) {
    // The index stays locked, so that no commit can record the half-changed tree.
    throw failure(
      `An interrupted "${journal.command}" could not be undone: ${explain(error)}`,
      `Mend that and run any monosparse command. To give up the undo, delete ${file}.`,
    );
  }
  unlock();
  return `An interrupted "monosparse ${journal.command}" was ${isPastReturn ? 'finished' : 'undone'}.`;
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
    // Each change of ours that alters the patterns or the settings also replaces the index.
    const hasChanged = lock.waited || (lstat(indexFile(opened))?.ctimeMs ?? 0) >= opened.openedAt;
    const isAsOpened = !hasChanged && isDeepStrictEqual(await readHead(opened), opened.head);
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

/** Takes the lock only if a change is under way or was killed, to wait for it or to recover from it. */
export async function recoverIfNeeded(session: Session): Promise<Session> {
  return needsRecovery(session.repo) ? withLock(session, 'recover', (locked) => Promise.resolve(locked)) : session;
}
