import { apply } from '../../core/change/apply';
import { diff } from '../../core/change/diff';
import { checkIsClean, mergeOrRebase, plainFastForward } from '../../core/change/merge';
import { refuseIfWorkStays } from '../../core/change/staying-work';
import type { CheckoutResult } from '../../core/change/summary';
import type { Target } from '../../core/change/target';
import { diffTrees } from '../../core/git/diffs';
import { compareWithHead, fetchUpstream, pullMode, usesAutostash } from '../../core/git/pull';
import { refMovedError } from '../../core/git/refs';
import { reopen } from '../../core/git/repository';
import { orWarn, sayAtOnce, type Session } from '../../core/git/session';
import { checkNothingUnfinished, isStoppedMidway } from '../../core/git/unfinished';
import { runGitHook } from '../../core/hooks/users-hooks';
import { namesSelection } from '../../core/model/amend-selection';
import { skeletonAlone, type Selection, type SelectionOptions } from '../../core/model/selection';
import { planFor } from '../../core/plan/plan-for';
import { planWidening } from '../../core/plan/widening';
import { workOutPlanSoFar } from '../../core/plan/work-out';
import { openRevision, revisionToCheckOut } from '../../core/revision/open-revision';
import type { Revision } from '../../core/revision/revision';
import { select } from '../../core/selection/select';
import { ExitCode, MonosparseError } from '../../core/support/errors';
import { workspaceOf } from '../../core/workspace/open-workspace';
import { exclusively, type CommonOptions } from '../../core/worktree/enter';
import { readSelection } from '../../core/worktree/state';
import { openWholeWorktree, openWorktree } from '../../core/worktree/worktree';
import { thenInstall, type CheckedOut, type InstallOption } from '../install';

export interface PullOptions extends CommonOptions, SelectionOptions, InstallOption {
  remote?: string;
  /** The default is the current branch's upstream. */
  branch?: string;
  /** For diverged branches: true rebases, false merges. The default is Git's `pull.rebase`. */
  rebase?: boolean;
  ffOnly?: boolean;
}

/** Git's merge has written the files, so the realigning does not see that one of them was a lockfile. */
async function lockfileChanged(revision: Revision): Promise<boolean> {
  const { session, cameFrom, commit } = revision;
  const workspace = await workspaceOf(revision);
  const { installer } = workspace.tool;
  if (cameFrom === undefined || !installer.isInstalled(workspace)) return false;
  return (await diffTrees(session.repo.git, cameFrom, commit)).some(({ path }) => installer.isLockfile(path));
}

/** A refusal or an interruption promises that nothing has changed, which after Git's merge no longer holds. */
function pulledButNotRealigned({ exitCode, message, hint, paths }: MonosparseError): MonosparseError {
  return new MonosparseError(
    exitCode === ExitCode.usage ? exitCode : ExitCode.failed,
    `The pull is done, but the checkout was not realigned. ${message}`,
    `${hint.replace('Nothing was changed. ', '')} Then run "monosparse sync".`,
    paths,
  );
}

/** A plain fast-forward is one change of ours, which can be undone. */
async function fastForward(
  session: Session,
  recorded: Selection | undefined,
  target: Target,
  options: PullOptions,
): Promise<CheckedOut> {
  const { repo } = session;
  const revision = await revisionToCheckOut(session, target);
  const plan = await planFor(await select(recorded, options, revision), revision);
  const change = await diff(openWorktree(session), plan, target);
  await refuseIfWorkStays(change, recorded);
  const result = await apply(change);
  await orWarn(result.warnings, 'ORIG_HEAD was not set', async () => {
    if (repo.head.commit) await repo.git.bytes(['update-ref', 'ORIG_HEAD', repo.head.commit]);
  });
  await runGitHook(repo, ['post-merge', '0'], result.warnings);
  return { result, incomplete: plan.incomplete };
}

/** Brings in the folders of the conflicted files. The pull's own error is the one to report. */
async function widenForConflicts(start: Session, recorded: Selection | undefined): Promise<void> {
  const session: Session = { ...start, repo: await reopen(start.repo), warnings: [] };
  if (!recorded || !(await isStoppedMidway(session.repo))) return;
  await orWarn(session.warnings, 'The checkout was not widened for the conflicts', async () => {
    const plan = await planWidening(recorded, await revisionToCheckOut(session));
    await apply(await diff(openWholeWorktree(session), plan));
  });
  new Set(session.warnings).forEach((warning) => sayAtOnce(session, warning));
}

/** Follows Git's merge or rebase. `cameFrom` was HEAD before that. */
async function followMerge(
  session: Session,
  recorded: Selection | undefined,
  cameFrom: string | undefined,
  options: PullOptions,
): Promise<CheckedOut> {
  const moved = session.repo.head.commit !== cameFrom;
  const worktree = openWholeWorktree(session);
  const revision = { ...(await revisionToCheckOut(session)), cameFrom };
  const plan = await planFor(await select(recorded, options, revision), revision);
  const change = await diff(worktree, plan);
  // Once the merge is done it is too late to refuse, so then a folder with work in it stays.
  if (!moved) await refuseIfWorkStays(change, recorded);
  const result = await apply(change);
  const wasRelocked = moved && result.installCommand === null && (await lockfileChanged(revision));
  const installCommand = wasRelocked ? 'monosparse install' : result.installCommand;
  return { result: { ...result, changed: result.changed || moved, installCommand }, incomplete: plan.incomplete };
}

/** `git pull`, without overwriting local files, and then a realigning. */
export async function pull(options: PullOptions = {}): Promise<CheckoutResult> {
  const checkedOut = await exclusively(options, 'pull', async (start) => {
    await checkNothingUnfinished(start.repo);
    const recorded = readSelection(start);
    const mode = pullMode(start.repo, options);
    if (mode.rebase && !usesAutostash(start.repo, mode)) await checkIsClean(start.repo);
    const fetched = await fetchUpstream(start.repo, mode, options);
    // The user may have committed in another terminal during the fetch.
    const repo = await reopen(start.repo);
    if (repo.head.branch !== start.repo.head.branch) throw refMovedError('HEAD');
    const incoming = await compareWithHead(repo, fetched);
    const target = await plainFastForward(repo, mode, incoming);
    if (target) return fastForward({ ...start, repo }, recorded, target, options);

    // A mistake in the selection must show before the merge, not after it.
    if (namesSelection(options)) {
      const revision = await openRevision({ repo, warnings: [] });
      await workOutPlanSoFar((await select(recorded, options, revision)) ?? skeletonAlone(options), revision);
    }
    await mergeOrRebase(repo, mode, incoming).catch(async (error: unknown) => {
      await widenForConflicts({ ...start, repo }, recorded);
      throw error;
    });
    const merged = { ...start, repo: await reopen(repo) };
    // The selection is read again, since a hook of the user's may have changed it during the merge.
    const selection = readSelection({ ...merged, warnings: [] });
    return followMerge(merged, selection, repo.head.commit, options).catch((error: unknown) => {
      const moved = merged.repo.head.commit !== repo.head.commit;
      throw moved && error instanceof MonosparseError ? pulledButNotRealigned(error) : error;
    });
  });
  return thenInstall(options, checkedOut);
}
