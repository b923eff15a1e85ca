// How every operation starts: open the worktree, and take its lock if it will change.
import * as path from 'node:path';
import { checkGitVariables } from '../git/environment';
import { CI_SETTING, ENLISTMENT_SETTING, MIGRATED_SETTING } from '../git/own-settings';
import { openRepository, reopen, sharedPath, type Repository } from '../git/repository';
import { Git } from '../git/run';
import { orWarn, sayAtOnce, type Session } from '../git/session';
import { withOneSignIn } from '../git/sign-in';
import { restoreHooks } from '../hooks/setup';
import { dropEndedSnapshots } from '../rescue/displaced';
import { exists } from '../support/disk';
import { badInput, failure } from '../support/errors';
import type { EventListener } from '../support/events';
import { hasHeldInterruption, interruptedLate, interruptibly } from '../support/interruption';
import { indentedList } from '../support/text';
import { recoverNewWorktrees } from './new-worktree';
import { recoverIfNeeded, withLock } from './worktree-lock';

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

export const NO_PROMPTS: NodeJS.ProcessEnv = { GIT_TERMINAL_PROMPT: '0', GCM_INTERACTIVE: 'never' };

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

/** A clone that we make is marked in its config. Any other is marked by a file, which goes with the rest of ours. */
function needsMigration(repo: Repository): boolean {
  if (repo.config.flag(MIGRATED_SETTING) || exists(sharedPath(repo, 'migrated'))) return false;
  const hasOurSettings = ['pack.writeReverseIndex', ENLISTMENT_SETTING].some((key) => repo.config.get(key, 'local'));
  return hasOurSettings || exists(sharedPath(repo, 'hook'));
}

/** Opens the worktree that the user is in. */
export async function enter(git: Git): Promise<Session> {
  await checkGitVariables(git);
  const session: Session = { repo: await open(git), warnings: [] };
  if (!needsMigration(session.repo)) return session;
  await orWarn(session.warnings, 'What an earlier monosparse set up could not be mended', async () => {
    const repairs = await (await import('./migration')).migrateClone(session.repo);
    if (repairs.length > 0) sayAtOnce(session, `Mended what an earlier monosparse set up:\n${indentedList(repairs)}`);
    session.repo = await reopen(session.repo);
  });
  return session;
}

/** Git for one command that changes something: a signal stops it, and its calls share one sign-in. */
export function withGit<T>(options: CommonOptions & { install?: boolean }, run: (git: Git) => Promise<T>): Promise<T> {
  return interruptibly(options.signal, async (signal) => {
    const result = await withOneSignIn(gitFor({ ...options, signal }), run);
    // The install that is to follow takes minutes, and the user has asked to stop.
    if (options.install && hasHeldInterruption(signal)) throw interruptedLate('monosparse install');
    return result;
  });
}

/** Also clears up after earlier commands: the rescue's snapshots, and half-made worktrees, this one included. */
async function enterAndCleanUp(git: Git): Promise<Session> {
  const session = await enter(git);
  const { root, gitDir, commonDir } = session.repo;
  await orWarn(session.warnings, 'What Git may have overwritten was not looked at', () =>
    dropEndedSnapshots(session.repo),
  );
  const said = await recoverNewWorktrees(session.repo.git, commonDir);
  said.forEach((text) => sayAtOnce(session, text));
  if (!exists(gitDir)) throw failure(`${root} was never a whole worktree.`, 'Run "monosparse worktree add" again.');
  return said.length > 0 ? { ...session, repo: await reopen(session.repo) } : session;
}

/** For an operation that changes the worktree. */
export function exclusively<T>(
  options: CommonOptions,
  command: string,
  run: (session: Session) => Promise<T>,
): Promise<T> {
  const runAndKeepHooks = async (session: Session): Promise<T> => {
    const result = await run(session);
    for (const notice of await restoreHooks(session.repo)) sayAtOnce(session, notice);
    return result;
  };
  return withGit(options, async (git) => withLock(await enterAndCleanUp(git), command, runAndKeepHooks));
}

/** Opens the worktree once no change is under way or half done. */
export async function enterAndRecover(git: Git): Promise<Session> {
  return recoverIfNeeded(await enterAndCleanUp(git));
}

/** For an operation that only looks at the worktree. */
export async function enterReadOnly(git: Git): Promise<Session> {
  const session = await enterAndRecover(git);
  session.warnings.push(...(await restoreHooks(session.repo)));
  return session;
}

export function readOnly<T>(options: CommonOptions, run: (session: Session) => Promise<T>): Promise<T> {
  return withOneSignIn(gitFor(options), async (git) => run(await enterReadOnly(git)));
}
