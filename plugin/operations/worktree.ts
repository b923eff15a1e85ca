import * as fs from 'node:fs';
import * as path from 'node:path';
import { findBranch } from '../git/refs';
import { headCommit } from '../git/repository';
import { emptySelection } from '../planning/selection';
import type { SelectionOptions } from '../planning/selection';
import { remove } from '../support/disk';
import { amend } from './context/resolve';
import { gitFor, inspect, interruptibly, open, withLock } from './context/session';
import type { CommonOptions } from './context/session';
import { readState } from './context/state';
import { completed, realign } from './flow/realign';
import type { Alignment } from './flow/realign';
import type { CheckoutResult } from './flow/summary';
import { resolveTarget } from './flow/target';
import type { TargetOptions } from './flow/target';

export interface AddWorktreeOptions extends CommonOptions, SelectionOptions, TargetOptions {
  path: string;
}

/** Adds a worktree that starts from this one's selection, and never holds more than its own. */
export function addWorktree(options: AddWorktreeOptions): Promise<CheckoutResult> {
  return interruptibly(options.signal, async (signal) => {
    const source = await inspect({ ...options, signal });
    const { git } = source.repo;
    const typedIn = gitFor(options).context.cwd;
    const folder = path.resolve(typedIn, options.path);
    const state = readState(source);
    // As Git does: with no branch named, one is named after the folder.
    const name = path.basename(folder);
    const isNamed = (options.ref ?? options.newBranch ?? options.resetBranch) !== undefined;
    const wanted = isNamed ? options : (await findBranch(git, name)) ? { ref: name } : { newBranch: name };
    const existed = fs.existsSync(folder);
    await git.bytes(['worktree', 'add', '--no-checkout', '--detach', '--', folder, headCommit(source.repo)]);
    const fill = async (): ReturnType<typeof realign> =>
      withLock(await open(git.with({ cwd: folder })), 'worktree add', async (session) => {
        const select: Alignment['select'] = (view) =>
          amend(view, state?.selection, options, typedIn) ?? emptySelection();
        return realign(session, {
          command: 'worktree add',
          state,
          select,
          target: await resolveTarget(session.repo, wanted),
        });
      });
    const realigned = await fill().catch(async (error: unknown) => {
      remove(folder);
      await git.with({ signal: undefined }).attempt(['worktree', 'remove', '--force', '--', folder]);
      if (existed) fs.mkdirSync(folder);
      throw error;
    });
    return completed(realigned);
  });
}
