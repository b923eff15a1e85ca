import { guardIntegration, withEditsShown } from '../change/merge-guard';
import { orWarn } from '../change/session';
import type { Target } from '../change/target';
import { amend } from '../context/amend';
import { carriedOver } from '../context/carried';
import { resolve } from '../context/resolve';
import { exclusively } from '../context/session';
import type { CommonOptions } from '../context/session';
import { readState } from '../context/state';
import { openView } from '../context/view';
import { chooseRemote, fetchAsGit, isSingleBranch } from '../git/fetch';
import { runGitHook } from '../git/hooks/run';
import { diffTrees } from '../git/objects';
import {
  altersFastForward,
  forkPoint,
  integrate,
  pulledRef,
  pullMode,
  rebaseStart,
  stashesByItself,
} from '../git/pull';
import type { PullMode } from '../git/pull';
import { checkRefsUnmoved, isAncestor, movedMeanwhile, resolveCommit } from '../git/refs';
import { BRANCHES, headCommit, reopen, sayAtOnce } from '../git/repository';
import type { Repository } from '../git/repository';
import { localWork } from '../git/status';
import { checkNothingUnfinished, isStoppedMidway } from '../git/unfinished';
import { namesSelection } from '../planning/amend';
import { emptySelection } from '../planning/selection';
import type { SelectionOptions } from '../planning/selection';
import { badInput, ExitCode, failure, MonosparseError, refusal } from '../support/errors';
import { indentedList, inlineList } from '../support/text';
import type { Alignment } from './steps/alignment';
import { realign } from './steps/realign';
import type { CheckoutResult, Realigned } from './steps/summary';
import { thenInstall } from './steps/then-install';
import type { InstallOption } from './steps/then-install';
import { widenMidway } from './steps/widen';

export interface PullOptions extends CommonOptions, SelectionOptions, InstallOption {
  remote?: string;
  /** The default is the current branch's upstream. */
  branch?: string;
  /** For diverged branches: true rebases, false merges. The default is Git's `pull.rebase`. */
  rebase?: boolean;
  ffOnly?: boolean;
}

/** What the fetch brought, and how it relates to HEAD. */
interface Incoming {
  heads: string[];
  fork: string | undefined;
  isFastForward: boolean;
  isDiverged: boolean;
}

type Fetched = Pick<Incoming, 'heads' | 'fork'>;

async function fetchUpstream(repo: Repository, mode: PullMode, options: PullOptions): Promise<Fetched> {
  const { config, head } = repo;
  const remote = chooseRemote(repo, options.remote);
  const isOwnRemote = config.get(`branch.${head.branch}.remote`) === remote;
  const upstreams = isOwnRemote ? config.all(`branch.${head.branch}.merge`) : [];
  const pulled = await pulledRef(repo, remote, options.branch);
  const fork = mode.rebase && head.commit ? await forkPoint(repo, pulled) : undefined;
  // A mirror's refspec would have the fetch itself move the branch, and drop its commits.
  const mirrors = pulled === BRANCHES + head.branch;
  const named = mirrors || isSingleBranch(repo, remote) ? upstreams : [];
  const request = {
    remote,
    refspecs: options.branch === undefined ? named : [options.branch],
    flags: mirrors ? ['--refmap='] : [],
  };
  const gone = failure(
    `${remote} no longer has ${inlineList(upstreams)}, the upstream of ${head.branch}.`,
    'Check out another branch, or push this one again.',
  );
  const fetched = await fetchAsGit(repo, request).catch((error: unknown) => {
    throw error instanceof MonosparseError && error.exitCode === ExitCode.usage && options.branch === undefined
      ? gone
      : error;
  });
  const heads = fetched.heads.filter((line) => line.isForMerge).map((line) => line.oid);
  if (heads.length === 0 && upstreams.length > 0) throw gone;
  if (heads.length === 0) {
    throw badInput(
      head.branch === undefined
        ? 'HEAD is detached, so it has no upstream.'
        : `The branch ${head.branch} has no upstream on ${remote}.`,
      'Name one, as in "monosparse pull origin main".',
    );
  }
  return { heads, fork };
}

async function compareWithHead(repo: Repository, { heads, fork }: Fetched): Promise<Incoming> {
  const { git, head } = repo;
  const ours = head.commit;
  const isFastForward = heads.length === 1 && (ours === undefined || (await isAncestor(git, ours, heads[0] ?? '')));
  const contained = isFastForward
    ? []
    : await Promise.all(heads.map((theirs) => isAncestor(git, theirs, headCommit(repo))));
  return { heads, fork, isFastForward, isDiverged: contained.includes(false) };
}

/** Git would stop here too, before it has fetched. */
async function checkIsClean(repo: Repository): Promise<void> {
  const work = (await localWork(repo.git)).filter((item) => item.kind !== 'untracked' && !item.isSubmodule);
  if (work.length === 0) return;
  throw refusal(
    `A pull that rebases needs a tree with no edits:\n${indentedList(work.map(({ path, kind }) => `${path} (${kind})`))}`,
    'Nothing was changed. Commit or stash them, or set rebase.autoStash.',
    work.map((item) => item.path),
  );
}

async function mergeOrRebase(repo: Repository, mode: PullMode, incoming: Incoming): Promise<void> {
  const { heads, fork, isFastForward, isDiverged } = incoming;
  const [theirs = ''] = heads;
  if (isDiverged && (!mode.isChosen || mode.fastForward === '--ff-only')) {
    throw failure(
      `${repo.head.branch ?? 'HEAD'} and what it pulls have diverged.`,
      'Pass --rebase, or --no-rebase to merge.',
    );
  }
  if (mode.rebase && heads.length > 1) throw badInput('A rebase takes one upstream, not several.', 'Name one.');
  const rebase = isFastForward || mode.fastForward === '--ff-only' ? undefined : mode.rebase;
  const replaysFrom = rebase && (await rebaseStart(repo, theirs, fork));
  const stashes = stashesByItself(repo, mode);
  const makesCommit = isDiverged || (isFastForward && altersFastForward(repo, mode));
  const hidden = await guardIntegration(repo, { theirs: heads, replaysFrom, makesCommit, stashes });
  const autostash = stashes ? '--autostash' : '--no-autostash';
  const fastForward = mode.rebase ? '--ff-only' : mode.fastForward;
  const args = rebase
    ? ['rebase', ...rebase, autostash, '--onto', theirs, replaysFrom ?? theirs]
    : ['merge', '--no-edit', autostash, ...(fastForward ? [fastForward] : []), 'FETCH_HEAD'];
  await checkRefsUnmoved(repo);
  // A rebase that does not stash never resets, and would not start beside edits that it sees.
  await withEditsShown(repo, rebase && !stashes ? [] : hidden, () => integrate(repo, args));
}

/** Where Git would only move the branch and its files, our journal does that, so that a failure can be undone. */
async function plainFastForward(repo: Repository, mode: PullMode, incoming: Incoming): Promise<Target | undefined> {
  const { head, git } = repo;
  const [commit = ''] = incoming.heads;
  if (!incoming.isFastForward || commit === head.commit) return undefined;
  const needsGit =
    altersFastForward(repo, mode) ||
    (await resolveCommit(git, commit)) !== commit ||
    (stashesByItself(repo, mode) && (await localWork(git)).some((item) => item.kind !== 'untracked'));
  if (needsGit && head.commit !== undefined) return undefined;
  const branchUpdate = head.branch === undefined ? undefined : { was: head.commit, reason: 'pull: Fast-forward' };
  return { move: { from: head, to: { ...head, commit }, branchUpdate } };
}

/** Git's merge has written the files, so the realigning does not see that one of them was a lockfile. */
async function lockfileChanged(repo: Repository, from: string | undefined): Promise<boolean> {
  const view = await openView({ repo, warnings: [] }, { mayRunTools: false });
  const { installer } = view.place.tool;
  if (from === undefined || !installer.isInstalled(view)) return false;
  return (await diffTrees(repo.git, from, headCommit(repo))).some(({ path }) => installer.isLockfile(path));
}

/** A refusal promises that nothing has changed, which after Git's merge no longer holds. */
function pulledButNotRealigned({ exitCode, message, hint, paths }: MonosparseError): MonosparseError {
  return new MonosparseError(
    exitCode === ExitCode.refused ? ExitCode.failed : exitCode,
    `The pull is done, but the checkout was not realigned. ${message}`,
    `${hint.replace('Nothing was changed. ', '')} Then run "monosparse sync".`,
    paths,
  );
}

/** `git pull`, without overwriting local files, and then a realigning. */
export async function pull(options: PullOptions = {}): Promise<CheckoutResult> {
  const outcome = await exclusively(options, 'pull', async (start): Promise<Realigned> => {
    await checkNothingUnfinished(start.repo);
    const state = readState(start);
    const mode = pullMode(start.repo, options);
    if (mode.rebase && !stashesByItself(start.repo, mode)) await checkIsClean(start.repo);
    const fetched = await fetchUpstream(start.repo, mode, options);
    // The user may have committed in another terminal during the fetch.
    const repo = await reopen(start.repo);
    if (repo.head.branch !== start.repo.head.branch) throw movedMeanwhile('HEAD');
    const incoming = await compareWithHead(repo, fetched);
    const alignment: Alignment = {
      command: 'pull',
      state,
      typed: options,
      mayRecall: true,
      select: (view) => amend(view, state?.selection, options),
    };
    const target = await plainFastForward(repo, mode, incoming);
    if (target) {
      const realigned = await realign({ ...start, repo }, { ...alignment, target });
      if (repo.head.commit) await repo.git.bytes(['update-ref', 'ORIG_HEAD', repo.head.commit]);
      await runGitHook(repo, ['post-merge', '0'], realigned.result.warnings);
      return realigned;
    }
    // A mistake in the selection must show before the merge, not after it.
    if (namesSelection(options)) {
      const view = await openView({ repo, warnings: [] });
      await resolve(
        view,
        (await amend(view, state?.selection, options)) ?? emptySelection(),
        carriedOver(state, options),
      );
    }
    await mergeOrRebase(repo, mode, incoming).catch(async (error: unknown) => {
      const stopped = { repo: await reopen(repo), warnings: [] };
      if (state && (await isStoppedMidway(stopped.repo))) {
        await orWarn(stopped.warnings, 'The checkout was not widened for the conflicts', () =>
          widenMidway(stopped, state, false),
        );
        stopped.warnings.forEach((warning) => sayAtOnce(stopped, warning));
      }
      throw error;
    });
    const after = await reopen(repo);
    const moved = after.head.commit !== repo.head.commit;
    const { result, incomplete } = await realign(
      { ...start, repo: after },
      { ...alignment, keepsWork: moved, cameFrom: repo.head.commit },
    ).catch((error: unknown) => {
      throw moved && error instanceof MonosparseError ? pulledButNotRealigned(error) : error;
    });
    const wasRelocked = moved && result.installCommand === null && (await lockfileChanged(after, repo.head.commit));
    return {
      result: {
        ...result,
        changed: result.changed || moved,
        ...(wasRelocked && { installCommand: 'monosparse install' }),
      },
      incomplete,
    };
  });
  return thenInstall(options, outcome);
}
