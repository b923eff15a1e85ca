// Git's lock files do not say who made them. Ours do, so that after a crash we remove only our own.
import * as fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { lstat, readText, remove } from '../support/disk';
import { failure, systemCode, type MonosparseError } from '../support/errors';
import { identify, isRunning, type ProcessId } from '../support/processes';

const SIGNATURE = 'monosparse ';
/** Editors take the index lock for a moment all the time. */
const PATIENCE_MS = 2_000;

function ownerOf(lock: string): ProcessId | undefined {
  const text = (lstat(lock)?.size ?? 0) < 200 ? readText(lock) : undefined;
  return text?.startsWith(SIGNATURE) ? (JSON.parse(text.slice(SIGNATURE.length)) as ProcessId) : undefined;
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
  const signature = SIGNATURE + JSON.stringify(identify(process.pid));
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

export function foreignLock(lock: string): MonosparseError {
  const hint = 'Let the other Git command finish. If none is running, delete that file.';
  return failure(`${lock} exists, and monosparse did not leave it there.`, hint);
}

/** Takes the lock that Git itself would take to change `file`. Gives the function that releases it. */
export async function lockAsGit(file: string): Promise<() => void> {
  const lock = `${file}.lock`;
  const deadline = Date.now() + PATIENCE_MS;
  if (hasAbandonedLock(file) || ownerOf(lock)?.pid === process.pid) remove(lock);
  while (!create(lock)) {
    if (Date.now() > deadline) throw foreignLock(lock);
    await sleep(50);
  }
  return () => remove(lock);
}
