// Runs the user's own command: the terminal, standard input and signals are its own.
import { constants } from 'node:os';
import { isatty } from 'node:tty';
import execa from 'execa';
import type { ChildOptions } from './child';
import { failure, systemCode } from './errors';

const FORWARDED = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

/** Gives the exit code, as a shell would. */
export async function runInForeground(
  [program = '', ...args]: readonly string[],
  options: Pick<ChildOptions, 'cwd' | 'env' | 'signal'>,
): Promise<number> {
  const { cwd, env, signal } = options;
  const child = execa(program, args, { cwd, env, stdio: 'inherit', reject: false, cleanup: false, windowsHide: false });
  const send = (name: NodeJS.Signals): void => child.kill(name, { forceKillAfterTimeout: false });
  const abort = (): void => send('SIGTERM');
  const forward = (name: NodeJS.Signals): void => {
    // A terminal sends these two signals to the child itself, and many tools take a second one to mean "stop at once".
    const isFromTerminal = ['SIGINT', 'SIGQUIT'].includes(name) && [0, 2].some((descriptor) => isatty(descriptor));
    if (!isFromTerminal) send(name);
  };
  FORWARDED.forEach((name) => process.on(name, forward));
  signal?.addEventListener('abort', abort);
  const result = await child;
  FORWARDED.forEach((name) => process.off(name, forward));
  signal?.removeEventListener('abort', abort);
  if (result.signal) return 128 + constants.signals[result.signal as NodeJS.Signals];
  if (systemCode(result)) {
    throw failure(`Cannot run ${program}: ${systemCode(result)}.`, 'Check its name, and that it may be run.');
  }
  return result.exitCode;
}
