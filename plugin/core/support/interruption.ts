// The exit code of an interruption says that nothing has changed. So once a change has landed, signals are held back
// until the command has done what belongs to that change.
import { ExitCode, IncompleteError, MonosparseError } from './errors';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** For each command that holds signals back, the signal that has come meanwhile. */
const heldBack = new WeakMap<AbortSignal, { reason?: unknown }>();

export function interruption(signal: unknown): MonosparseError {
  return new MonosparseError(signal === 'SIGINT' ? 130 : 143, 'Interrupted.', 'Run the command again.');
}

export function isInterruption(error: unknown): boolean {
  return error instanceof MonosparseError && error.exitCode > 128;
}

/** The error for a signal that came after a change had landed. `cure` is the command that does the rest. */
export function interruptedLate(cure: string): MonosparseError {
  return new IncompleteError(
    ExitCode.failed,
    'The change has been made, but what follows it was interrupted.',
    `To do the rest, run: ${cure}`,
  );
}

export function holdInterruptions(signal: AbortSignal | undefined): void {
  if (signal && !heldBack.has(signal)) heldBack.set(signal, {});
}

export function hasHeldInterruption(signal: AbortSignal | undefined): boolean {
  return signal !== undefined && heldBack.get(signal)?.reason !== undefined;
}

/** For a command whose change only prepares its real work. Throws if a signal has come meanwhile. */
export function resumeInterruptions(signal: AbortSignal | undefined): void {
  if (!signal) return;
  const reason = heldBack.get(signal)?.reason;
  heldBack.delete(signal);
  if (reason !== undefined) throw interruption(reason);
}

/** For a process that has printed its result, and is about to exit. */
export function ignoreInterruptions(): void {
  SIGNALS.forEach((name) => process.once(name, () => undefined));
}

/** Turns the signals that would end the process into an abort, so that the work can be undone first. */
export async function interruptibly<T>(
  outer: AbortSignal | undefined,
  run: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const { signal } = controller;
  const abort = (reason: unknown): void => {
    if (heldBack.has(signal)) heldBack.set(signal, { reason });
    else controller.abort(reason);
  };
  const follow = (): void => abort(outer?.reason);
  if (outer?.aborted) follow();
  outer?.addEventListener('abort', follow);
  SIGNALS.forEach((name) => process.on(name, abort));
  try {
    return await run(signal);
  } catch (error) {
    // A terminal sends its signal to our children too, so holding it back does not save a step that is running.
    throw heldBack.has(signal) && isInterruption(error) ? interruptedLate('monosparse sync') : error;
  } finally {
    SIGNALS.forEach((name) => process.off(name, abort));
    outer?.removeEventListener('abort', follow);
  }
}
