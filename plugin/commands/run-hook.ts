// What the Git hooks run, once Git has moved HEAD and has applied the old patterns itself.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { apply, watchPlan } from '../change/apply';
import { diff, sparseChanges } from '../change/diff';
import type { CheckoutResult } from '../change/summary';
import { patternsFile, type Repository } from '../git/repository';
import { splitRecords } from '../git/run';
import { orWarn, withoutTools, type Session } from '../git/session';
import { unfinishedOperation } from '../git/unfinished';
import { linkedWorktrees } from '../git/worktrees';
import { LATE_HOOK, MENDING_HOOK } from '../hooks/files';
import * as gitHooks from '../hooks/install';
import { allowsHooks } from '../hooks/setup';
import { withoutLoan, type Selection } from '../model/selection';
import type { Plan } from '../plan/plan';
import { planFor } from '../plan/plan-for';
import { revisionToCheckOut } from '../revision/open';
import { readText } from '../support/disk';
import { unique } from '../support/text';
import { stateFile } from '../worktree/journal';
import { withLock } from '../worktree/lock';
import { enter, withGit, type CommonOptions, type Outcome } from '../worktree/open';
import { readSelection, renderState } from '../worktree/state';
import { openWholeWorktree } from '../worktree/worktree';

export type HookResult = CheckoutResult | (Outcome & { changed: false });

const HOOK_WAIT_MS = 5_000;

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
function inheritedSelection(repo: Repository): Selection | undefined {
  const linked = linkedWorktrees(repo).map(({ gitDir }) => gitDir);
  const source = [repo.commonDir, ...linked].find(
    (gitDir) => fs.existsSync(stateFile({ gitDir })) && readText(patternsFile({ gitDir })) === repo.patterns,
  );
  const selection =
    source === undefined ? undefined : readSelection({ repo: { ...repo, gitDir: source }, warnings: [] });
  return selection && withoutLoan(selection);
}

/** Whether Git has already done all that the plan asks, so that the disk need not be looked at. */
function isInForce(plan: Plan): boolean {
  const { patterns, settings } = sparseChanges(plan);
  const { tree, session } = plan.revision;
  const isRecorded = plan.selection && renderState(plan.selection) === readText(stateFile(session.repo));
  return isRecorded === true && patterns === undefined && settings.length === 0 && tree.submodules().length === 0;
}

async function followGit(session: Session, selection: Selection): Promise<HookResult> {
  const plan = await planFor(selection, await revisionToCheckOut(session));
  if (plan.incomplete) throw plan.incomplete;
  const isTurnedOff = plan.settings.hooks === false && fs.existsSync(stateFile(session.repo));
  if (!isTurnedOff && !isInForce(plan)) return apply(await diff(openWholeWorktree(session), plan));
  if (!isTurnedOff) watchPlan(plan);
  return { changed: false, warnings: unique(session.warnings, plan.warnings) };
}

/** Gives undefined when there was nothing to do. `previous` is post-checkout's first argument. */
export async function runHook(
  hook: string,
  previous: string | undefined,
  options: CommonOptions,
): Promise<HookResult | undefined> {
  return withGit(options, async (git) => {
    const { repo } = await enter(git);
    if (!allowsHooks(repo) || repo.patterns === undefined) return undefined;
    if (hook === MENDING_HOOK) return void (await gitHooks.installHooks(repo, false));
    if (await waitsForRebase(repo, hook)) return undefined;
    // Git holds the index in memory between the commits of a series, and would write it over ours.
    if (splitRecords(readText(path.join(repo.gitDir, 'sequencer', 'todo')) ?? '', '\n').length > 1) return undefined;
    const isNewWorktree = hook === 'post-checkout' && /^0+$/.test(previous ?? '');
    const work = async (session: Session): Promise<HookResult | undefined> => {
      const selection = readSelection(session) ?? (isNewWorktree ? inheritedSelection(repo) : undefined);
      if (!selection) return undefined;
      const result = await followGit(session, selection);
      // The commit may have brought husky or lefthook, whose install is still to come.
      if (hook !== 'post-commit') await orWarn([], 'hooks', () => gitHooks.installHooks(session.repo, false));
      return result;
    };
    return withLock(withoutTools({ repo, warnings: [] }), `hooks run ${hook}`, work, HOOK_WAIT_MS);
  });
}
