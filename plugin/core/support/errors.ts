import { redact } from './text';

/** The exit codes of the command line. */
export const ExitCode = { done: 0, failed: 1, usage: 2, refused: 3, different: 4 } as const;

/** A failure with a known cause. `hint` is the next step; `paths` are the files at fault, if any. */
export class MonosparseError extends Error {
  public override readonly name: string = 'MonosparseError';
  public readonly exitCode: number;
  public readonly hint: string;
  public readonly paths: readonly string[];

  public constructor(exitCode: number, message: string, hint: string, paths: readonly string[] = []) {
    super(redact(message));
    this.exitCode = exitCode;
    this.hint = redact(hint);
    this.paths = paths;
  }
}

/** The command did what it could, and another finishes the job. */
export class IncompleteError extends MonosparseError {}

export function failure(message: string, hint: string): MonosparseError {
  return new MonosparseError(ExitCode.failed, message, hint);
}

export function badInput(message: string, hint: string): MonosparseError {
  return new MonosparseError(ExitCode.usage, message, hint);
}

export function contradiction(options: string): MonosparseError {
  return badInput(`${options} contradict each other.`, 'Pass one of them.');
}

export function refusal(message: string, hint: string, paths: readonly string[] = []): MonosparseError {
  return new MonosparseError(ExitCode.refused, message, hint, paths);
}

/** The cause and the next step of any thrown value, as one text. */
export function explain(error: unknown): string {
  if (error instanceof MonosparseError) return `${error.message}\n${error.hint}`;
  return redact(error instanceof Error ? error.message : String(error));
}

export function systemCode(error: unknown): string | undefined {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined;
}

/** Whether a step has failed, as opposed to bad input or an interruption. */
export function isFailedStep(error: unknown): error is MonosparseError {
  return error instanceof MonosparseError && error.exitCode === ExitCode.failed;
}
