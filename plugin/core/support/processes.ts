import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { listFolder, pathInside, readText } from './disk';
import { systemCode } from './errors';
import { findProgram } from './programs';

/** Names one process, and tells it from a later one with the same id. */
export interface ProcessId {
  pid: number;
  /** The process's start time, as Linux counts it. */
  started?: string;
  /** A time at which the process ran. Outside Linux its start takes a program to learn, so that is put off. */
  seenAt?: number;
}

/** `ps` rounds to seconds, and clocks get corrected. */
const CLOCK_SLACK_MS = 5_000;
const startTimes = new Map<string, number>();

function linuxStatus(pid: number): Partial<Record<'state' | 'parent' | 'group' | 'foreground' | 'started', string>> {
  try {
    const fields = readText(`/proc/${pid}/stat`)?.split(') ').pop()?.split(' ') ?? [];
    return { state: fields[0], parent: fields[1], group: fields[2], foreground: fields[5], started: fields[19] };
  } catch {
    return {};
  }
}

/** What a program prints. Empty where there is no such program. */
function outputOf(name: string, args: readonly string[], env?: NodeJS.ProcessEnv): string {
  const program = findProgram(name);
  return (program && spawnSync(program, args, { env, encoding: 'utf8' }).stdout?.trim()) || '';
}

function askPs(field: string, pid: number, env?: NodeJS.ProcessEnv): string {
  return outputOf('ps', ['-o', `${field}=`, '-p', String(pid)], env);
}

/** NaN where the system will not say. */
function startTime(pid: number): number {
  const isWindows = process.platform === 'win32';
  const env = { ...process.env, LC_ALL: 'C', TZ: 'UTC' };
  const script = `(Get-Process -Id ${pid}).StartTime.ToUniversalTime().ToString('s')`;
  const time = isWindows ? outputOf('powershell', ['-NoProfile', '-Command', script], env) : askPs('lstart', pid, env);
  return time ? Date.parse(`${time}${isWindows ? 'Z' : ' UTC'}`) : NaN;
}

export function identify(pid: number): ProcessId {
  return { pid, started: linuxStatus(pid).started, seenAt: Date.now() };
}

export function isRunning({ pid, started, seenAt = Infinity }: ProcessId): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (systemCode(error) !== 'EPERM') return false;
  }
  const status = linuxStatus(pid);
  if (status.state === 'Z') return false;
  if (started !== undefined) return status.started === started;
  const key = `${pid} ${seenAt}`;
  if (!startTimes.has(key)) startTimes.set(key, startTime(pid));
  return !((startTimes.get(key) ?? NaN) > seenAt + CLOCK_SLACK_MS);
}

export function parentProcessOf(pid: number): number {
  return Number(linuxStatus(pid).parent ?? askPs('ppid', pid));
}

/** The leader of this process's group, if that group has a terminal's keyboard. */
export function foregroundJob(): ProcessId | undefined {
  const { group = askPs('pgid', process.pid), foreground = askPs('tpgid', process.pid) } = linuxStatus(process.pid);
  return group !== '' && group === foreground ? identify(Number(group)) : undefined;
}

/** Empty where the system will not say. */
export function commandLineOf(pid: number): string[] {
  return (readText(`/proc/${pid}/cmdline`)?.split('\0') ?? askPs('args', pid).split(' ')).filter(Boolean);
}

/** The words of a Node command line from the script on. An option's value, as in `--conditions dev`, is no script. */
export function fromScript(words: readonly string[]): string[] {
  const isScript = (word: string, at: number): boolean =>
    at > 0 && !word.startsWith('-') && !/^(-[Cr]|--(conditions|require|import|loader))$/.test(words[at - 1] ?? '');
  return words.slice(Math.max(0, words.findIndex(isScript)));
}

/** The ids of the monosparse commands that have started this process, directly or not, and are waiting for it. */
export function callers(): number[] {
  return (process.env.MONOSPARSE_CALLERS ?? '').split(' ').filter(Boolean).map(Number);
}

/** For the environment of a child that we wait for. */
export function asCaller(): NodeJS.ProcessEnv {
  return { MONOSPARSE_CALLERS: [...callers(), process.pid].join(' ') };
}

/** Undefined where the system will not say. */
export function isGitRunningIn(folder: string): boolean | undefined {
  if (process.platform !== 'linux') return undefined;
  return listFolder('/proc').some((pid) => {
    try {
      const isGit = readText(`/proc/${pid}/comm`)?.startsWith('git');
      return isGit && pathInside(folder, fs.readlinkSync(`/proc/${pid}/cwd`)) !== undefined;
    } catch {
      return false;
    }
  });
}
