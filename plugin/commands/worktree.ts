import * as fs from 'node:fs';
import * as path from 'node:path';
import { withLock } from '../change/session';
import { resolveTarget } from '../change/target';
import type { TargetOptions } from '../change/target';
import { amend } from '../context/resolve';
import { inspect, open, withGit } from '../context/session';
import type { CommonOptions } from '../context/session';
import { readState } from '../context/state';
import type { State } from '../context/state';
import { checkGitVariables } from '../git/environment';
import { silentTeamHooks } from '../git/hooks/install';
import { runGitHook } from '../git/hooks/run';
import { findBranch } from '../git/refs';
import { headCommit } from '../git/repository';
import type { Git } from '../git/run';
import { emptySelection } from '../planning/selection';
import type { SelectionOptions } from '../planning/selection';
import { readText, remove, removeEmptyFolders } from '../support/disk';
import { completed, realign } from './steps/realign';
import type { Alignment, Realigned } from './steps/realign';
import type { CheckoutResult } from './steps/summary';

export interface AddWorktreeOptions extends CommonOptions, SelectionOptions, TargetOptions {
  path: string;
}

/** A bare repository has no selection to start from. */
async function sourceOf(git: Git): Promise<{ git: Git; state?: State; warnings: string[] }> {
  await checkGitVariables(git);
  if ((await git.text(['rev-parse', '--is-bare-repository'])) === 'true') return { git, warnings: [] };
  const source = await inspect(git);
  headCommit(source.repo);
  return { git: source.repo.git, state: readState(source), warnings: source.warnings };
}

/** The files that we wrote are undone already. `git worktree remove` would take whatever else has appeared there. */
function takeAway(folder: string, existed: boolean): void {
  const link = path.join(folder, '.git');
  const gitDir = /^gitdir: (.*)/.exec(readText(link) ?? '')?.[1];
  if (gitDir !== undefined) [path.resolve(folder, gitDir), link].forEach(remove);
  if (!existed) removeEmptyFolders(path.dirname(folder), path.basename(folder));
}

/** Adds a worktree that starts from this one's selection, and never holds more than its own. */
export function addWorktree(options: AddWorktreeOptions): Promise<CheckoutResult> {
  return withGit(options, async (outer) => {
    const { git, state, warnings } = await sourceOf(outer);
    const typedIn = outer.context.cwd;
    const folder = path.resolve(typedIn, options.path);
    // As Git does: with no branch named, one is named after the folder.
    const name = path.basename(folder);
    const isNamed = (options.ref ?? options.newBranch ?? options.resetBranch) !== undefined;
    const wanted = isNamed ? options : (await findBranch(git, name)) ? { ref: name } : { newBranch: name };
    const existed = fs.existsSync(folder);
    await git.bytes(['worktree', 'add', '--no-checkout', '--detach', '--', folder, 'HEAD']);
    const fill = async (): Promise<Realigned> =>
      withLock({ repo: await open(git.with({ cwd: folder })), warnings }, 'worktree add', async (session) => {
        const select: Alignment['select'] = (view) =>
          amend(view, state?.selection, options, typedIn) ?? emptySelection();
        const target = await resolveTarget(session.repo, wanted);
        return realign(session, { command: 'worktree add', state, typed: options, select, target });
      });
    const realigned = await fill().catch((error: unknown) => {
      takeAway(folder, existed);
      throw error;
    });
    const { commit, warnings: later } = realigned.result;
    const hook = ['post-checkout', '0'.repeat(commit.length), commit, '1'];
    const made = await open(git.with({ cwd: folder, signal: undefined }));
    await runGitHook(made, hook, later);
    const silent = silentTeamHooks(made);
    if (silent) later.push(`${silent} Install the packages there.`);
    return completed(realigned);
  });
}
