import { readText } from './disk';
import { systemCode } from './errors';

/** Names one process. On Linux `started` tells it from a later one with the same id. */
export interface ProcessId {
  pid: number;
  started?: string;
}

function linuxStatus(pid: number): { state?: string; started?: string } {
  try {
    const fields = readText(`/proc/${pid}/stat`)?.split(') ').pop()?.split(' ') ?? [];
    return { state: fields[0], started: fields[19] };
  } catch {
    return {};
  }
}

export function identify(pid: number): ProcessId {
  return { pid, started: linuxStatus(pid).started };
}

export function isRunning({ pid, started }: ProcessId): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (systemCode(error) !== 'EPERM') return false;
  }
  const status = linuxStatus(pid);
  return status.state !== 'Z' && status.started === started;
}
