// Git's lock files do not say who made them. Ours do, so that after a crash we remove only our own.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { lstat, readText, remove } from '../support/disk';
import { failure, systemCode, type MonosparseError } from '../support/errors';
import { identify, isGitRunningIn, isRunning, type ProcessId } from '../support/processes';

const OWNER_PREFIX = 'monosparse ';
/** Editors take the index lock for a moment all the time. */
const PATIENCE_MS = 2_000;

function ownerOf(lock: string): ProcessId | undefined {
  const text = (lstat(lock)?.size ?? 0) < 200 ? readText(lock) : undefined;
  return text?.startsWith(OWNER_PREFIX) ? (JSON.parse(text.slice(OWNER_PREFIX.length)) as ProcessId) : undefined;
}

/** Whether a process of ours locked `file` and died. */
export function hasAbandonedLock(file: string): boolean {
  const owner = ownerOf(`${file}.lock`);
  return owner !== undefined && !isRunning(owner);
}

export function removeAbandonedLock(file: string): void {
  if (hasAbandonedLock(file)) remove(`${file}.lock`);
}

/** A hard link makes the lock appear with its signature already in it. */
function create(lock: string): boolean {
  const signature = OWNER_PREFIX + JSON.stringify(identify(process.pid));
  const draft = `${lock}.${process.pid}.tmp`;
  try {
    fs.writeFileSync(draft, signature);
    try {
      fs.linkSync(draft, lock);
    } catch (error) {
      if (systemCode(error) === 'EEXIST') throw error;
      fs.writeFileSync(lock, signature, { flag: 'wx' });
    }
    return true;
  } catch (error) {
    if (systemCode(error) === 'EEXIST') return false;
    throw error;
  } finally {
    remove(draft);
  }
}

/** The worktree that a file of a git directory belongs to. A linked one is named in the file `gitdir`. */
function worktreeOf(file: string): string {
  return path.dirname(
    readText(path.join(path.dirname(file), 'gitdir'))?.trim() ?? file.replace(/(?<=[/\\]\.git)[/\\].*/, ''),
  );
}

/** Deleting a lock that is in use would lose what its Git stages, so the hint advises that only if no Git runs. */
export function foreignLockError(lock: string): MonosparseError {
  const hints = {
    true: 'A Git command is running here, such as a commit that waits for its message. Let it finish, then try again.',
    false: 'No Git command is running here, so one that crashed has left it. Delete that file.',
    undefined: 'Let the other Git command finish. "git add" says what to do if one has crashed.',
  };
  const hint = hints[`${isGitRunningIn(worktreeOf(lock))}`];
  return failure(`${lock} exists, and monosparse did not leave it there.`, hint);
}

/** Whether we run in a hook of a Git command that holds the lock of the index, as `git commit -a` does. */
export async function isLockedByCaller(index: string): Promise<boolean> {
  const { GIT_INDEX_FILE, GIT_EXEC_PATH } = process.env;
  const isLocked = (): boolean => lstat(`${index}.lock`) !== undefined && !ownerOf(`${index}.lock`);
  if (GIT_INDEX_FILE?.endsWith('.lock')) return isLocked();
  // Hooks often unset that variable. Git sets this one too, and a lock that is no caller's is soon gone.
  if (GIT_EXEC_PATH === undefined || !isLocked()) return false;
  await sleep(300);
  return isLocked();
}

/** Takes the lock that Git itself would take to change `file`. Gives the function that releases it. */
export async function lockAsGit(file: string): Promise<() => void> {
  const lock = `${file}.lock`;
  const deadline = Date.now() + PATIENCE_MS;
  if (hasAbandonedLock(file) || ownerOf(lock)?.pid === process.pid) remove(lock);
  while (!create(lock)) {
    if (Date.now() > deadline) throw foreignLockError(lock);
    await sleep(50);
  }
  return () => remove(lock);
}
