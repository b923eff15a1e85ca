// A pull that Git's own merge or rebase carries out, once it is guarded.
import { altersFastForward, integrate, rebaseStart, usesAutostash, type Incoming, type PullMode } from '../git/pull';
import { checkRefsUnmoved, resolveCommit } from '../git/refs';
import type { Repository } from '../git/repository';
import { isUnmarked, localWork } from '../git/status';
import { badInput, failure, refusal } from '../support/errors';
import { indentedList } from '../support/text';
import { checkMergeIsSafe, withEditsShown } from './merge-check';
import type { Target } from './target';

/** Refuses a rebasing pull in a tree with edits, as Git does before it fetches. */
export async function checkIsClean(repo: Repository): Promise<void> {
  const work = (await localWork(repo.git)).filter(
    (item) => item.kind !== 'untracked' && !item.isSubmodule && !isUnmarked(repo, item),
  );
  if (work.length === 0) return;
  throw refusal(
    `A pull that rebases needs a tree with no edits:\n${indentedList(work.map(({ path, kind }) => `${path} (${kind})`))}`,
    'Nothing was changed. Commit or stash them, or set rebase.autoStash.',
    work.map((item) => item.path),
  );
}

export async function mergeOrRebase(repo: Repository, mode: PullMode, incoming: Incoming): Promise<void> {
  const { heads, fork, isFastForward, isDiverged } = incoming;
  const [theirs = ''] = heads;
  if (isDiverged && (!mode.isChosen || mode.fastForward === '--ff-only')) {
    const name = repo.head.branch ?? 'HEAD';
    throw failure(`${name} and what it pulls have diverged.`, 'Pass --rebase, or --no-rebase to merge.');
  }
  if (mode.rebase && heads.length > 1) throw badInput('A rebase takes one upstream, not several.', 'Name one.');
  const rebase = isFastForward || mode.fastForward === '--ff-only' ? undefined : mode.rebase;
  const replaysFrom = rebase && (await rebaseStart(repo, theirs, fork));
  const stashes = usesAutostash(repo, mode);
  const makesCommit = isDiverged || (isFastForward && altersFastForward(repo, mode));
  const hidden = await checkMergeIsSafe(repo, { theirs: heads, replaysFrom, makesCommit, stashes });
  const autostash = stashes ? '--autostash' : '--no-autostash';
  const fastForward = mode.rebase ? '--ff-only' : mode.fastForward;
  const args = rebase
    ? ['rebase', ...rebase, autostash, '--onto', theirs, replaysFrom ?? theirs]
    : ['merge', '--no-edit', autostash, ...(fastForward ? [fastForward] : []), 'FETCH_HEAD'];
  await checkRefsUnmoved(repo);
  // Hidden edits stay hidden for a rebase without a stash: it never resets, and would refuse to start if it saw them.
  await withEditsShown(repo.git, rebase && !stashes ? [] : hidden, () => integrate(repo, args));
}

/** Where Git would only move the branch and its files, our journal does that, so that a failure can be undone. */
export async function plainFastForward(
  repo: Repository,
  mode: PullMode,
  incoming: Incoming,
): Promise<Target | undefined> {
  const { head, git } = repo;
  const [commit = ''] = incoming.heads;
  if (!incoming.isFastForward || commit === head.commit) return undefined;
  const needsGit =
    altersFastForward(repo, mode) ||
    (await resolveCommit(git, commit)) !== commit ||
    (usesAutostash(repo, mode) && (await localWork(git)).some((item) => item.kind !== 'untracked'));
  if (needsGit && head.commit !== undefined) return undefined;
  const branchUpdate = head.branch === undefined ? undefined : { was: head.commit, reason: 'pull: Fast-forward' };
  return { move: { from: head, to: { ...head, commit }, branchUpdate } };
}
