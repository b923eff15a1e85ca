import execa from 'execa';
import { openSpool } from './disk';
import { failure, MonosparseError, systemCode } from './errors';
import type { EventListener } from './events';
import { redact, shellWord } from './text';

export interface ChildOptions {
  cwd: string;
  /** Added to our own environment. An undefined value removes the variable. */
  env?: NodeJS.ProcessEnv;
  input?: string | Buffer;
  signal?: AbortSignal;
  onEvent?: EventListener;
  onStart?: (pid: number) => void;
  /** Pass the child's standard error on as progress. */
  meter?: boolean;
  /** Take the output through a file. For megabytes that is cheaper than a pipe, and the child never waits for us. */
  isLarge?: boolean;
}

export interface ChildResult {
  exitCode: number;
  stdout: Buffer;
  stderr: string;
}

export function interruption(signal: unknown): MonosparseError {
  return new MonosparseError(signal === 'SIGINT' ? 130 : 143, 'Interrupted.', 'Run the command again.');
}

/** Runs a program with no shell. An exit code is a result; an interruption or a missing program is an error. */
export async function runChild(program: string, args: readonly string[], options: ChildOptions): Promise<ChildResult> {
  const { cwd, env, input, signal, onEvent } = options;
  if (signal?.aborted) throw interruption(signal.reason);
  onEvent?.({ type: 'command', text: [program, ...args].map((word) => shellWord(redact(word))).join(' ') });
  const spool = options.isLarge ? openSpool() : undefined;
  const child = execa(program, args, {
    cwd,
    env,
    input,
    stdin: input === undefined ? 'ignore' : 'pipe',
    stdout: spool?.descriptor ?? 'pipe',
    encoding: null,
    reject: false,
    stripFinalNewline: false,
    maxBuffer: Infinity,
  });
  if (child.pid !== undefined) options.onStart?.(child.pid);
  if (options.meter && onEvent) {
    child.stderr?.on('data', (chunk: Buffer) => {
      const text =
        chunk
          .toString()
          .trim()
          .split(/[\r\n]/)
          .pop() ?? '';
      if (text.includes('%')) onEvent({ type: 'progress', text: redact(text) });
    });
  }
  const stop = (): void => {
    // A grandchild that waits on the network would hold the pipes open.
    const closePipes = (): void => [child.stdout, child.stderr].forEach((pipe) => pipe?.destroy());
    if (child.exitCode !== null || child.signalCode !== null) closePipes();
    else void child.once('exit', closePipes);
    child.kill('SIGTERM');
  };
  signal?.addEventListener('abort', stop);
  const result = await child;
  const stdout = spool?.drain() ?? result.stdout;
  signal?.removeEventListener('abort', stop);
  if (signal?.aborted) throw interruption(signal.reason);
  if (result.signal === 'SIGINT' || result.signal === 'SIGTERM') throw interruption(result.signal);
  if (systemCode(result) === 'ENOENT') {
    throw failure(`Cannot run ${program} in ${cwd}.`, 'Install it and put it on PATH.');
  }
  if (result.signal) {
    throw failure(`${program} was stopped by ${result.signal}.`, 'Check free disk space and memory, then try again.');
  }
  // A child that exits before reading its input gives a pipe error in place of its code.
  const exitCode = child.exitCode ?? 1;
  return {
    exitCode,
    stdout: Buffer.isBuffer(stdout) ? stdout : Buffer.alloc(0),
    stderr: String(result.stderr ?? ''),
  };
}
