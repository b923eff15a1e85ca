import * as fs from 'node:fs';
import * as path from 'node:path';
import { stateFile } from '../change/journal';
import { orWarn, withLock } from '../change/session';
import { enter, exclusively, withGit } from '../context/session';
import type { CommonOptions, Outcome } from '../context/session';
import { readState } from '../context/state';
import type { State } from '../context/state';
import { configEdit, editConfig } from '../git/config';
import { removeDispatcher } from '../git/hooks/dispatcher';
import { LATE_HOOK, MENDING_HOOK } from '../git/hooks/files';
import * as gitHooks from '../git/hooks/install';
import { HOOKS_SETTING } from '../git/own-settings';
import { reopen, sharedConfigFile } from '../git/repository';
import type { Repository } from '../git/repository';
import { splitRecords } from '../git/run';
import { activePatterns, patternsFile } from '../git/sparse';
import { unfinishedOperation } from '../git/unfinished';
import { linkedWorktrees } from '../git/worktrees';
import { readText } from '../support/disk';
import { patternsStillHold } from './steps/aligned';
import { allowsHooks, hookWarnings } from './steps/hook-setup';
import type { CheckoutResult } from './steps/summary';

export interface InstallHooksOptions extends CommonOptions {
  /** Also edit hooks that are tracked (husky's, Rush's) or that other repositories use. */
  shared?: boolean;
}

export interface HooksResult extends Outcome {
  /** The hook files written or removed. */
  files: string[];
}

const HOOK_WAIT_MS = 5_000;

export function installHooks(options: InstallHooksOptions = {}): Promise<HooksResult> {
  return exclusively(options, 'hooks install', async (session) => {
    const { warnings } = session;
    let { repo } = session;
    const files: string[] = [];
    if (options.shared) {
      const view = await (await import('../context/view')).openView(session);
      files.push(
        ...gitHooks.teamHookFolders(repo, view.place.tool.installedHooks?.(view)).flatMap(gitHooks.installTeamHooks),
      );
      await removeDispatcher(repo);
      repo = await reopen(repo);
    }
    const report = await gitHooks.installHooks(repo, options.shared ?? false);
    warnings.push(...hookWarnings(report));
    if (!allowsHooks(repo)) await editConfig(repo.git, sharedConfigFile(repo), [configEdit.set(HOOKS_SETTING, 'true')]);
    return { files: [...report.changed, ...files], warnings };
  });
}

export function uninstallHooks(options: CommonOptions = {}): Promise<HooksResult> {
  return exclusively(options, 'hooks uninstall', async ({ repo, warnings }) => {
    await editConfig(repo.git, sharedConfigFile(repo), [configEdit.set(HOOKS_SETTING, 'false')]);
    return { files: await gitHooks.uninstallHooks(repo), warnings };
  });
}

/**
 * A change of the index would stop a rebase, so we wait for its post-rewrite. One with nothing to replay fires none,
 * and is caught as it moves its branch instead.
 */
async function waitsForRebase(repo: Repository, hook: string): Promise<boolean> {
  if (hook === LATE_HOOK) gitHooks.disarmLateHook(repo);
  if (
    ['post-rewrite', LATE_HOOK].includes(hook) ||
    !['rebase', 'am'].includes((await unfinishedOperation(repo)) ?? '')
  ) {
    return false;
  }
  const [todo, done = ''] = ['git-rebase-todo', 'done'].map((name) =>
    readText(path.join(repo.gitDir, 'rebase-merge', name)),
  );
  if (todo !== undefined && !/^(?!noop)\w/m.test(todo + done)) await gitHooks.armLateHook(repo);
  return true;
}

/** `git worktree add` copies the patterns. The selection behind them is that of the worktree they came from. */
function inheritedState(repo: Repository): State | undefined {
  const linked = linkedWorktrees(repo).map(({ gitDir }) => gitDir);
  const patterns = activePatterns(repo);
  const source = [repo.commonDir, ...linked].find(
    (gitDir) => fs.existsSync(stateFile({ gitDir })) && readText(patternsFile({ gitDir })) === patterns,
  );
  return patterns === undefined || source === undefined
    ? undefined
    : readState({ repo: { ...repo, gitDir: source }, warnings: [] });
}

/** What the Git hooks run. Gives undefined when there was nothing to do. `previous` is post-checkout's first argument. */
export async function runHook(
  hook: string,
  previous: string | undefined,
  options: CommonOptions,
): Promise<CheckoutResult | undefined> {
  return withGit(options, async (git) => {
    const { repo } = await enter(git);
    if (!allowsHooks(repo) || activePatterns(repo) === undefined) return undefined;
    if (hook === MENDING_HOOK) return void (await gitHooks.installHooks(repo, false));
    if ((await waitsForRebase(repo, hook)) || (await patternsStillHold(repo))) return undefined;
    // Git holds the index in memory between the commits of a series, and would write it over ours.
    if (splitRecords(readText(path.join(repo.gitDir, 'sequencer', 'todo')) ?? '', '\n').length > 1) return undefined;
    const isNewWorktree = hook === 'post-checkout' && /^0+$/.test(previous ?? '');
    return withLock(
      { repo, warnings: [] },
      `hooks run ${hook}`,
      async (session) => {
        const own = readState(session);
        const state = own ?? (isNewWorktree ? inheritedState(repo) : undefined);
        if (!state) return undefined;
        const { adoptWorktree, followGit } = await import('./steps/after-git');
        const result = await (own ? followGit : adoptWorktree)(session, state);
        // The commit may have brought husky or lefthook, whose install is still to come.
        if (hook !== 'post-commit') await orWarn([], 'hooks', () => gitHooks.installHooks(session.repo, false));
        return result;
      },
      HOOK_WAIT_MS,
    );
  });
}
