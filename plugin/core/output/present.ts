// Runs an operation for a person or a script: results to stdout, everything else to stderr.
import { ExitCode, failure, IncompleteError, MonosparseError, systemCode } from '../support/errors';
import type { ProgressEvent } from '../support/events';
import { raw } from '../support/names';
import { maskUrls, redact } from '../support/text';
import type { CommonOptions, Outcome } from '../worktree/enter';
import { colorsFor, type Colors } from './style';

export interface OutputOptions {
  json?: boolean;
  quiet?: boolean;
  verbose?: boolean;
}

export interface Presentation<T> {
  text(result: T, colors: Colors): readonly string[];
  /** The default is 0. */
  exitCode?(result: T): number;
  /** True where the text is the answer rather than a report, so that `--quiet` keeps it. */
  isAnswer?: boolean;
  /** True where the result quotes the repository's files or their names, so that nothing in it is masked. */
  isVerbatim?: boolean;
  /** True where the text goes to standard error. */
  toStderr?: boolean;
}

/** One line that is redrawn in place. It is empty from the start of a call to a remote until that has signed in. */
class Messages {
  private readonly colors = colorsFor(process.stderr);
  private step = '';
  private isDrawn = false;

  public constructor(private readonly options: OutputOptions) {}

  public handle({ type, text }: ProgressEvent): void {
    if (type === 'step') this.step = text;
    if (type === 'notice') this.say(text);
    else if (type === 'command' && this.options.verbose) this.say(this.colors.dim(`$ ${text}`));
    else if (type === 'progress' && text === '') this.clear();
    else if (type !== 'command') this.draw(type === 'step' ? text : `${this.step}: ${text}`);
  }

  public say(text: string, label?: 'warning' | 'error' | 'incomplete'): void {
    this.clear();
    const color = label === 'error' ? this.colors.red : this.colors.yellow;
    process.stderr.write(`${label ? color(`${label}: `) : ''}${redact(text)}\n`);
  }

  public clear(): void {
    if (this.isDrawn) process.stderr.write('\r\x1b[K');
    this.isDrawn = false;
  }

  private draw(text: string): void {
    if (this.options.quiet || !process.stderr.isTTY || process.env.TERM === 'dumb') return;
    process.stderr.write(`\r\x1b[K${this.colors.dim(text.slice(0, (process.stderr.columns || 80) - 1))}\r`);
    this.isDrawn = true;
  }
}

function asKnownError(error: unknown): MonosparseError {
  if (error instanceof MonosparseError) return error;
  const message = error instanceof Error ? error.message : String(error);
  const code = systemCode(error);
  if (!code) return failure(message, 'This may be a fault in monosparse. --verbose shows where.');
  if (['ENOSPC', 'EDQUOT', 'EFBIG'].includes(code)) return failure(message, 'Free some disk space and try again.');
  return failure(message, 'Check that path and its permissions, then try again.');
}

export function printWarning(text: string): void {
  new Messages({}).say(text, 'warning');
}

function printJson(value: unknown, mask = maskUrls): void {
  const masked = (_: string, part: unknown): unknown => (typeof part === 'string' ? mask(part) : part);
  process.stdout.write(`${JSON.stringify(value, masked, 2)}\n`);
}

/** Gives the exit code. */
export async function runAndPresent<T extends Outcome>(
  options: OutputOptions,
  run: (events: Pick<CommonOptions, 'onEvent'>) => Promise<T | undefined>,
  presentation: Presentation<T>,
): Promise<number> {
  const messages = new Messages(options);
  try {
    const result = await run({ onEvent: (event) => messages.handle(event) });
    messages.clear();
    if (!result) return ExitCode.done;
    for (const warning of result.warnings) messages.say(warning, 'warning');
    const exitCode = presentation.exitCode?.(result) ?? ExitCode.done;
    const mask = presentation.isVerbatim ? String : maskUrls;
    if (options.json) printJson(result, mask);
    else if (!options.quiet || presentation.isAnswer || exitCode !== ExitCode.done) {
      const stream = presentation.toStderr ? process.stderr : process.stdout;
      const lines = presentation.text(result, colorsFor(stream)).map((line) => `${mask(line)}\n`);
      stream.write(raw(lines.join('')));
    }
    return exitCode;
  } catch (thrown) {
    const { message, hint, paths, exitCode } = asKnownError(thrown);
    messages.say(`${message}\n${hint}`, thrown instanceof IncompleteError ? 'incomplete' : 'error');
    if (options.verbose && thrown instanceof Error && !(thrown instanceof MonosparseError)) {
      messages.say(thrown.stack ?? '');
    }
    if (options.json) printJson({ error: { exitCode, message, hint, paths } });
    return exitCode;
  }
}

export const exitCodeOfCheck = (isDifferent: boolean): number => (isDifferent ? ExitCode.different : ExitCode.done);

export const showWritten: Presentation<{ file: string }> = { text: ({ file }) => [`Wrote ${file}`] };
