// How every operation starts: open the worktree, take its lock if it will change, and mend what a crash left.
import * as path from 'node:path';
import { indexFile, openRepository, privatePath, reopen } from '../../git/repository';
import type { Repository } from '../../git/repository';
import { Git } from '../../git/run';
import { lstat } from '../../support/disk';
import { badInput, MonosparseError } from '../../support/errors';
import type { EventListener } from '../../support/events';
import { acquireLock } from '../../support/lock';
import { needsRecovery } from '../flow/journal';

/** What every operation takes. */
export interface CommonOptions {
  /** Any folder of the worktree. The default is the current one. */
  cwd?: string;
  /** `KEY=VALUE` settings for each Git call. */
  config?: readonly string[];
  /** Stops the operation, and undoes a change that is under way. */
  signal?: AbortSignal;
  onEvent?: EventListener;
}

/** What every operation gives. */
export interface Outcome {
  warnings: string[];
}

export interface Session {
  repo: Repository;
  warnings: string[];
}

/** The Git setting that marks a clone made with `--ci`. */
export const CI_SETTING = 'monosparse.ci';
export const NO_PROMPTS: NodeJS.ProcessEnv = { GIT_TERMINAL_PROMPT: '0', GCM_INTERACTIVE: 'never' };

const LOCK_WAIT_MS = 60_000;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export function gitFor({ cwd = '.', config = [], signal, onEvent }: CommonOptions): Git {
  const malformed = config.find((setting) => !/^[\w-]+\.[^=]+/.test(setting));
  if (malformed !== undefined) {
    throw badInput(`-c ${malformed} is not a Git setting.`, 'Write it as section.key=value.');
  }
  return new Git({ cwd: path.resolve(cwd), config, signal, onEvent });
}

export async function open(git: Git): Promise<Repository> {
  const repo = await openRepository(git);
  return repo.config.flag(CI_SETTING) ? { ...repo, git: repo.git.with({ env: NO_PROMPTS }) } : repo;
}

/** Turns the signals that would end the process into an abort, so that the work can be undone first. */
export async function interruptibly<T>(
  outer: AbortSignal | undefined,
  run: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const abort = (reason: unknown): void => controller.abort(reason);
  const follow = (): void => abort(outer?.reason);
  if (outer?.aborted) follow();
  outer?.addEventListener('abort', follow);
  SIGNALS.forEach((name) => process.on(name, abort));
  try {
    return await run(controller.signal);
  } finally {
    SIGNALS.forEach((name) => process.off(name, abort));
    outer?.removeEventListener('abort', follow);
  }
}

function changedSince(repo: Repository): boolean {
  return [indexFile(repo), path.join(repo.gitDir, 'HEAD')].some((file) => (lstat(file)?.ctimeMs ?? 0) >= repo.openedAt);
}

export async function withLock<T>(
  opened: Repository,
  command: string,
  run: (session: Session) => Promise<T>,
  waitMs = LOCK_WAIT_MS,
): Promise<T> {
  const { signal, onEvent } = opened.git.context;
  const lock = await acquireLock(privatePath(opened, 'locks'), { command, waitMs, signal, onEvent });
  try {
    // Another command may have come and gone between the opening and the lock.
    let repo = lock.waited || changedSince(opened) ? await reopen(opened) : opened;
    if (needsRecovery(repo)) {
      const outcome = await (await import('../flow/recover')).recover(repo);
      // Said at once, since the command itself may yet fail.
      if (outcome) onEvent?.({ type: 'notice', text: outcome });
      repo = await reopen(repo);
    }
    return await run({ repo, warnings: [] });
  } finally {
    lock.release();
  }
}

/** For an operation that changes the worktree. */
export function exclusively<T>(
  options: CommonOptions,
  command: string,
  run: (session: Session) => Promise<T>,
  waitMs?: number,
): Promise<T> {
  return interruptibly(options.signal, async (signal) =>
    withLock(await open(gitFor({ ...options, signal })), command, run, waitMs),
  );
}

/** For an operation that only looks. It takes the lock just to wait out a change, or to mend a broken one. */
export async function inspect(options: CommonOptions): Promise<Session> {
  const repo = await open(gitFor(options));
  return needsRecovery(repo)
    ? withLock(repo, 'recover', (session) => Promise.resolve(session))
    : { repo, warnings: [] };
}

/** Runs a step whose failure should not fail the command. */
export async function orWarn(warnings: string[], what: string, run: () => Promise<unknown>): Promise<void> {
  try {
    await run();
  } catch (error) {
    const detail = error instanceof MonosparseError ? `${error.message}\n${error.hint}` : String(error);
    warnings.push(`${what}: ${detail}`);
  }
}
