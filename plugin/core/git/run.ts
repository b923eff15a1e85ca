import { execFileSync } from 'node:child_process';
import { runChild, type ChildOptions, type ChildResult } from '../support/child';
import { failure, type MonosparseError } from '../support/errors';
import { decodeNames } from '../support/names';
import { findProgram } from '../support/programs';
import { variablesForGit } from './withheld';

type SharedOptions = Pick<ChildOptions, 'cwd' | 'env' | 'signal' | 'onEvent' | 'onStart' | 'writesFiles'>;

export interface GitContext extends SharedOptions {
  /** `KEY=VALUE` settings for every call. */
  config: readonly string[];
  /** Gives the variables with which the calls of one command share a sign-in. */
  signIn?: () => Promise<NodeJS.ProcessEnv>;
}

type StreamOptions = Pick<ChildOptions, 'input' | 'relay' | 'isLarge' | 'output' | 'takesTerminal'>;

export interface CallOptions extends StreamOptions, Pick<ChildOptions, 'env'> {
  config?: readonly string[];
  /** The call may reach a remote, and so may prompt. */
  isRemote?: boolean;
}

/** Hooks inherit variables that point at one repository or index. We find ours by the folder. */
export const CLEAN_GIT_ENV: NodeJS.ProcessEnv = {
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_COMMON_DIR: undefined,
  GIT_INDEX_FILE: undefined,
  GIT_PREFIX: undefined,
  GIT_GLOB_PATHSPECS: undefined,
  GIT_ICASE_PATHSPECS: undefined,
  // Windows would look for Git's own helpers in the worktree first.
  NoDefaultCurrentDirectoryInExePath: '1',
  // Keeps our own hooks quiet while one of our commands runs.
  MONOSPARSE_ACTIVE: '1',
};

/** For a call whose messages we parse. */
export const IN_ENGLISH: CallOptions = { env: { LC_ALL: 'C' } };

/** File names given as arguments are names, not patterns. */
export const LITERAL: CallOptions = { env: { GIT_LITERAL_PATHSPECS: '1' } };

export const MISSING_ON_REMOTE =
  /not our ref|unadvertised object|did not send all necessary objects|bad object|repository corruption/;

const NEXT_STEPS: readonly [RegExp, string][] = [
  // A server that hangs up makes a write fail too.
  [
    /No space left|quota exceeded|File too large|unable to write(?!.*(to remote|Broken pipe))/i,
    'Check the free disk space, and try again.',
  ],
  [
    /Authentication failed|could not read (Username|Password)|publickey|error: 40[13]/i,
    'Check your credentials for the remote.',
  ],
  [
    /lazy fetching disabled|remote: .*promisor remote/,
    'The source is itself a partial clone, and lacks objects. Use the repository that it was cloned from.',
  ],
  [
    MISSING_ON_REMOTE,
    'An object is missing on the remote. Add the remote that has it, or run "git fsck" on the server.',
  ],
  [
    /unable to access|Could not (read from|resolve)|does not appear to be a git|promisor remote|repository .* (not found|does not exist)|Connection/i,
    'Check the URL and that the remote can be reached, then try again.',
  ],
  [/\.lock': File exists/, 'Let the other Git command finish, then try again.'],
  [/not a git repository/, 'Run this inside a Git clone, or name one with -C.'],
];

/** Git's own messages about a transfer. Any other line comes from ssh, a credential helper, a hook or the server. */
const TRANSFER_MESSAGE =
  /^(fatal|error|hint): |^Cloning into|^From |^ [ +*=!t-] \S.* -> |^remote: (Enumerating|Counting|Total)|^Submodule |^warning: filtering not|^fetch: |^Please make sure|^and the repository/;

/** On Windows, paths of over 260 characters need this setting, also in a clone that we did not tune. */
const PLATFORM_SETTINGS = process.platform === 'win32' ? ['core.longpaths=true'] : [];

export function gitFailure(args: readonly string[], { stderr, stdout }: ChildResult): MonosparseError {
  const isProgress = (line: string): boolean => /\d+% \(\d|^Cloning into|^remote: (Enumerating|Total)/.test(line);
  const lines = (stderr.trim() || stdout.toString()).split(/[\r\n]+/);
  const said = lines.filter((line) => line.trim() !== '' && !isProgress(line));
  const hint = NEXT_STEPS.find(([pattern]) => pattern.test(stderr))?.[1];
  return failure(
    `git ${args[0]} failed:\n${said.slice(-12).join('\n')}`,
    hint ?? 'Mend what Git reports and try again. --verbose shows each call.',
  );
}

export function splitRecords(output: Buffer | string, separator = '\0'): string[] {
  return (typeof output === 'string' ? output : decodeNames(output)).split(separator).filter(Boolean);
}

export function joinRecords(records: Iterable<string>, separator = '\0'): string {
  return Array.from(records, (record) => record + separator).join('');
}

export const joinLines = (lines: Iterable<string>): string => joinRecords(lines, '\n');

/** For output in which each item takes two records, such as a line of a raw diff and its path. */
export function mapPairs<T>(records: readonly string[], read: (first: string, second: string) => T): T[] {
  const items: T[] = [];
  for (let at = 0; at < records.length; at += 2) items.push(read(records[at] ?? '', records[at + 1] ?? ''));
  return items;
}

/** Runs git in one folder. */
export class Git {
  public constructor(public readonly context: GitContext) {}

  public with(changes: Partial<GitContext>): Git {
    const config = [...this.context.config, ...(changes.config ?? [])];
    return new Git({ ...this.context, ...changes, config, env: { ...this.context.env, ...changes.env } });
  }

  public step(text: string): void {
    this.context.onEvent?.({ type: 'step', text });
  }

  public async attempt(args: readonly string[], options: CallOptions = {}): Promise<ChildResult> {
    const { context } = this;
    const { isRemote, config = [] } = options;
    const settings = [...PLATFORM_SETTINGS, ...context.config, ...config].flatMap((setting) => ['-c', setting]);
    const base = { ...variablesForGit(), ...CLEAN_GIT_ENV };
    const env = { ...base, ...(isRemote && (await context.signIn?.())), ...context.env, ...options.env };
    if (isRemote) context.onEvent?.({ type: 'progress', text: '' });
    const relay = isRemote ? (line: string): boolean => !TRANSFER_MESSAGE.test(line) : undefined;
    return runChild('git', [...settings, ...args], { ...context, relay, ...options, env });
  }

  public async bytes(args: readonly string[], options?: CallOptions): Promise<Buffer> {
    const result = await this.attempt(args, options);
    if (result.exitCode !== 0) throw gitFailure(args, result);
    return result.stdout;
  }

  /** Blocks until Git has ended. */
  public bytesSync(args: readonly string[]): Buffer {
    const { cwd, config, env } = this.context;
    const all = [...config.flatMap((setting) => ['-c', setting]), ...args];
    return execFileSync(findProgram('git') ?? 'git', all, {
      cwd,
      env: { ...process.env, ...variablesForGit(), ...CLEAN_GIT_ENV, ...env },
      maxBuffer: Infinity,
      stdio: 'pipe',
    });
  }

  public async text(args: readonly string[], options?: CallOptions): Promise<string> {
    return decodeNames(await this.bytes(args, options)).replace(/\n$/, '');
  }

  /** For questions that Git answers "no" to with exit code 1. Any other failure is no answer, and must not pass for one. */
  public async optional(args: readonly string[], options?: CallOptions): Promise<string | undefined> {
    const result = await this.attempt(args, options);
    if (result.exitCode > 1) throw gitFailure(args, result);
    return result.exitCode === 0 ? decodeNames(result.stdout).replace(/\n$/, '') : undefined;
  }

  public async records(args: readonly string[], options?: CallOptions): Promise<string[]> {
    return splitRecords(await this.bytes(args, options));
  }

  public async lines(args: readonly string[], options?: CallOptions): Promise<string[]> {
    return splitRecords(await this.bytes(args, options), '\n');
  }
}
