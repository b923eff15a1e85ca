import * as fs from 'node:fs';
import * as path from 'node:path';
import { configEdit, editConfig } from '../git/config';
import * as gitHooks from '../git/hooks';
import { sharedConfigFile, unfinishedOperation } from '../git/repository';
import type { Repository } from '../git/repository';
import { activePatterns, patternsFile } from '../git/sparse';
import { listFolder, readText } from '../support/disk';
import { exclusively, gitFor, interruptibly, open, withLock } from './context/session';
import type { CommonOptions, Outcome } from './context/session';
import { readState, stateFile } from './context/state';
import type { State } from './context/state';
import { patternsStillHold } from './flow/aligned';
import { HOOKS_SETTING, wantsHooks } from './flow/hook-setup';
import type { CheckoutResult } from './flow/summary';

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
    const { repo, warnings } = session;
    const files: string[] = [];
    if (options.shared) {
      const { place } = await (await import('./context/view')).openView(session);
      const husky = path.join(repo.root, '.husky');
      const folders = [
        gitHooks.rushHooksFolder(path.join(repo.root, place.root)) ?? [],
        fs.existsSync(husky) ? husky : [],
      ].flat();
      files.push(...folders.flatMap((folder) => gitHooks.installTeamHooks(repo, folder)));
    }
    const { changed, skipped } = await gitHooks.installHooks(repo, options.shared ?? false);
    if (options.shared) {
      files.push(
        ...[...new Set(skipped.map((file) => path.dirname(file)))].flatMap((folder) =>
          gitHooks.installTeamHooks(repo, folder),
        ),
      );
    } else {
      warnings.push(
        ...skipped.map((file) => `${file} is tracked or shared, so it was not edited. Pass --shared to edit it.`),
      );
    }
    if (!wantsHooks(repo)) await editConfig(repo.git, sharedConfigFile(repo), [configEdit.set(HOOKS_SETTING, 'true')]);
    return { files: [...changed, ...files], warnings };
  });
}

export function uninstallHooks(options: CommonOptions = {}): Promise<HooksResult> {
  return exclusively(options, 'hooks uninstall', async ({ repo, warnings }) => {
    await editConfig(repo.git, sharedConfigFile(repo), [configEdit.set(HOOKS_SETTING, 'false')]);
    return { files: (await gitHooks.uninstallHooks(repo)).changed, warnings };
  });
}

/**
 * A change of the index would stop a rebase, so we wait for its post-rewrite. One with nothing to replay fires none,
 * and is caught as it moves its branch instead.
 */
async function waitsForRebase(repo: Repository, hook: string): Promise<boolean> {
  if (hook === gitHooks.LATE_HOOK) gitHooks.disarmLateHook(repo);
  if (
    ['post-rewrite', gitHooks.LATE_HOOK].includes(hook) ||
    !['rebase', 'am'].includes(unfinishedOperation(repo) ?? '')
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
  const linked = listFolder(path.join(repo.commonDir, 'worktrees')).map((name) =>
    path.join(repo.commonDir, 'worktrees', name),
  );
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
  return interruptibly(options.signal, async (signal) => {
    const repo = await open(gitFor({ ...options, signal }));
    if (!wantsHooks(repo) || activePatterns(repo) === undefined) return undefined;
    if ((await waitsForRebase(repo, hook)) || (await patternsStillHold(repo))) return undefined;
    const isNewWorktree = hook === 'post-checkout' && /^0+$/.test(previous ?? '');
    return withLock(
      repo,
      `hooks run ${hook}`,
      async (session) => {
        const own = readState(session);
        const state = own ?? (isNewWorktree ? inheritedState(repo) : undefined);
        if (!state) return undefined;
        const alignment = {
          command: 'sync',
          state,
          select: () => state.selection,
          mayRunTools: false,
          keepsWork: true,
          isHook: own !== undefined,
        };
        const { completed, realign } = await import('./flow/realign');
        return completed(await realign(session, alignment));
      },
      HOOK_WAIT_MS,
    );
  });
}
