// One command at a time in a worktree. A killed holder is noticed at once, which a lock with a time-out cannot do.
import * as fs from 'node:fs';
import { hostname } from 'node:os';
import * as path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { listFolder, lstat, readRecord, remove, writeRecord } from './disk';
import { failure } from './errors';
import type { EventListener } from './events';
import { interruption } from './interruption';
import { callers, identify, isRunning, type ProcessId } from './processes';

interface Claim extends ProcessId {
  host: string;
  command: string;
}

export interface LockOptions {
  command: string;
  waitMs: number;
  signal?: AbortSignal;
  onEvent?: EventListener;
}

const HEARTBEAT_MS = 2_000;
const SILENCE_MS = 20_000;
let claims = 0;

/** A process on another host, or in another container, can be judged only by its heartbeat. */
function isLive(claim: Claim, file: string): boolean {
  return claim.host === hostname() ? isRunning(claim) : Date.now() - (lstat(file)?.mtimeMs ?? 0) < SILENCE_MS;
}

/** A command that has started us, as through a hook, is waiting for us. Waiting for its lock would never end. */
function isCaller({ host, pid }: Claim): boolean {
  return host === hostname() && callers().includes(pid);
}

function otherClaims(folder: string, own: string): Claim[] {
  return listFolder(folder).flatMap((name) => {
    const file = path.join(folder, name);
    const claim = file !== own && name.endsWith('.json') ? readRecord<Claim>(file) : undefined;
    if (!claim || isLive(claim, file)) return claim ?? [];
    remove(file);
    return [];
  });
}

export interface Lock {
  waited: boolean;
  /** The command that has started this process, if that one holds the lock too. */
  caller?: string;
  release(): void;
}

/** Each process writes a claim and wins if it sees no other, so two can never both take over from a dead holder. */
export async function acquireLock(folder: string, options: LockOptions): Promise<Lock> {
  const { command, waitMs, signal, onEvent } = options;
  const own = path.join(folder, `${process.pid}-${Date.now()}-${claims++}.json`);
  const claim: Claim = { host: hostname(), command, ...identify(process.pid) };
  const deadline = Date.now() + waitMs;
  let attempt = 0;
  let others: Claim[];
  for (; ; attempt++) {
    writeRecord(own, claim);
    others = otherClaims(folder, own);
    const holder = others.find((other) => !isCaller(other));
    if (!holder) break;
    remove(own);
    const who = `"monosparse ${holder.command}" (process ${holder.pid} on ${holder.host})`;
    if (signal?.aborted) throw interruption(signal.reason);
    if (Date.now() >= deadline) {
      throw failure(`${who} holds the lock of this worktree.`, 'Let it finish, then try again.');
    }
    if (attempt === 1) onEvent?.({ type: 'notice', text: `Waiting for ${who}, which holds the lock.` });
    await sleep(30 + Math.random() * 70);
  }
  const heartbeat = setInterval(() => fs.utimes(own, new Date(), new Date(), () => undefined), HEARTBEAT_MS).unref();
  const release = (): void => {
    clearInterval(heartbeat);
    remove(own);
  };
  return { waited: attempt > 0, caller: others[0]?.command, release };
}
