import { spawnSync, type ChildProcess } from 'node:child_process';
import execa from 'execa';
import { failure, systemCode, type MonosparseError } from './errors';
import type { EventListener } from './events';
import { FileBytes } from './file-bytes';
import { interruption } from './interruption';
import { raw } from './names';
import { asCaller } from './processes';
import { findProgram } from './programs';
import { relayLines, type LineFilter } from './relay';
import { redact, shellWord } from './text';

export interface ChildOptions {
  cwd: string;
  /** Added to our own environment. An undefined value removes the variable. */
  env?: NodeJS.ProcessEnv;
  input?: string | Buffer;
  signal?: AbortSignal;
  onEvent?: EventListener;
  onStart?: (pid: number) => void;
  /** Pass the child's standard error on as it comes: its meters, and the lines that this accepts. */
  relay?: LineFilter;
  /** After a stop, wait for all that the child started too, so that nothing writes while we undo. */
  writesFiles?: boolean;
  /** Hand the terminal over, as to an editor. No output is collected. */
  takesTerminal?: boolean;
  /** Take the output through a file. For megabytes that is cheaper than a pipe, and the child never waits for us. */
  isLarge?: boolean;
  /** Write the output here, and collect none. */
  output?: FileBytes;
}

export interface ChildResult {
  exitCode: number;
  stdout: Buffer;
  stderr: string;
}

function stopChild(child: ChildProcess, { writesFiles }: ChildOptions): void {
  // A grandchild that waits on the network would hold the pipes open. A writer's stay open, to tell when it has ended.
  const closePipes = (): void => [child.stdout, child.stderr].forEach((pipe) => writesFiles || pipe?.destroy());
  if (child.exitCode !== null || child.signalCode !== null) return closePipes();
  child.once('exit', closePipes);
  // On Windows the git on PATH is a launcher, whose child would live on, so the whole tree is killed.
  const taskkill = process.platform === 'win32' ? findProgram('taskkill') : undefined;
  if (taskkill) spawnSync(taskkill, ['/pid', String(child.pid), '/t', '/f']);
  else child.kill('SIGTERM');
}

/** Runs a program with no shell. An exit code is a result; an interruption or a missing program is an error. */
export async function runChild(program: string, args: readonly string[], options: ChildOptions): Promise<ChildResult> {
  const { cwd, env, input, signal, onEvent } = options;
  if (signal?.aborted) throw interruption(signal.reason);
  const missing = (): MonosparseError => failure(`Cannot run ${program} in ${cwd}.`, 'Install it and put it on PATH.');
  const file = findProgram(program);
  if (file === undefined) throw missing();
  onEvent?.({ type: 'command', text: [program, ...args].map((word) => shellWord(redact(word))).join(' ') });
  const spool = options.isLarge ? FileBytes.spool() : undefined;
  const streams: execa.Options<null> = options.takesTerminal
    ? { stdio: 'inherit' }
    : {
        input: input && raw(input),
        stdin: input === undefined ? 'ignore' : 'pipe',
        stdout: (options.output ?? spool)?.descriptor ?? 'pipe',
      };
  const child = execa(file, args, {
    ...streams,
    cwd,
    env: { ...asCaller(), ...env },
    encoding: null,
    reject: false,
    stripFinalNewline: false,
    maxBuffer: Infinity,
    // Hiding the window would take the console away, and with it the prompts of ssh and credential helpers.
    windowsHide: false,
  });
  if (child.pid !== undefined) options.onStart?.(child.pid);
  const relay = options.relay && onEvent && relayLines(onEvent, options.relay);
  if (relay) child.stderr?.on('data', (chunk: Buffer) => relay.write(chunk));
  const stop = (): void => stopChild(child, options);
  signal?.addEventListener('abort', stop);
  const result = await child;
  relay?.end();
  const stdout = spool?.drain() ?? result.stdout;
  signal?.removeEventListener('abort', stop);
  if (signal?.aborted) throw interruption(signal.reason);
  if (result.signal === 'SIGINT' || result.signal === 'SIGTERM') throw interruption(result.signal);
  if (systemCode(result) === 'ENOENT') throw missing();
  // Otherwise a program that never started would seem to have answered "no".
  if (child.pid === undefined) {
    throw failure(
      `Cannot start ${program} in ${cwd}: ${systemCode(result)}.`,
      'Check its permissions, and the limits on processes.',
    );
  }
  if (result.signal) {
    throw failure(`${program} was stopped by ${result.signal}.`, 'Check free disk space and memory, then try again.');
  }
  const output = Buffer.isBuffer(stdout) ? stdout : Buffer.alloc(0);
  // The code comes from the child, since execa reports a pipe error if the child exits before reading its input.
  return { exitCode: child.exitCode ?? 1, stdout: output, stderr: String(result.stderr ?? '') };
}
