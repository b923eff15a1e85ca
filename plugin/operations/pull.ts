import { mergeBase } from '../git/history';
import { diffTrees, prefetch, prefetchTrees, readTree } from '../git/objects';
import { isAncestor, resolveCommit } from '../git/refs';
import { trackingRef, upstreamOf } from '../git/remotes';
import type { RemoteBranch } from '../git/remotes';
import { headCommit, reopen, unfinishedOperation } from '../git/repository';
import type { Repository } from '../git/repository';
import { gitFailure } from '../git/run';
import { currentLayout } from '../git/sparse';
import { surveyWorktree } from '../git/status';
import type { SelectionOptions } from '../planning/selection';
import { badInput, failure } from '../support/errors';
import { amend, resolve } from './context/resolve';
import { exclusively } from './context/session';
import type { CommonOptions } from './context/session';
import { readState } from './context/state';
import { openView } from './context/view';
import { chooseRemote, fetchFollowed } from './fetch';
import type { Blocker } from './flow/goal';
import { refusalFor } from './flow/guard';
import { findObstacles } from './flow/obstacles';
import { checkNothingUnfinished, completed, realign } from './flow/realign';
import type { Alignment } from './flow/realign';
import type { CheckoutResult } from './flow/summary';

export interface PullOptions extends CommonOptions, SelectionOptions {
  remote?: string;
  /** The default is the current branch's upstream. */
  branch?: string;
  /** For diverged branches: true rebases, false merges. The default is Git's `pull.rebase`. */
  rebase?: boolean;
  ffOnly?: boolean;
}

function sourceOf(repo: Repository, options: PullOptions): RemoteBranch {
  const { branch } = repo.head;
  if (branch === undefined) {
    throw badInput('HEAD is detached, so there is no branch to pull into.', 'Check out a branch.');
  }
  const upstream = upstreamOf(repo, branch);
  const name = options.branch ?? upstream?.branch;
  if (name === undefined) {
    throw badInput(`The branch ${branch} has no upstream.`, 'Name one, as in "monosparse pull origin main".');
  }
  return { remote: chooseRemote(repo, options.remote ?? upstream?.remote), branch: name };
}

/** In a sparse checkout, Git's merge and rebase overwrite untracked and ignored files. Also gets the blobs in one trip. */
async function guardMerge(repo: Repository, theirs: string): Promise<void> {
  const ours = headCommit(repo);
  const base = await mergeBase(repo, theirs, ours);
  await prefetchTrees(repo, [base, theirs]);
  const [diff, tree, { present, work }, replayed] = await Promise.all([
    diffTrees(repo.git, base, theirs),
    readTree(repo, theirs),
    surveyWorktree(repo),
    // A rebase passes through each of our own commits, and through files that a later one removed.
    repo.git.records(['log', '-z', '--format=', '--name-only', '--no-renames', '--diff-filter=A', `${base}..${ours}`]),
  ]);
  const incoming = diff.flatMap(({ path }) => tree.entry(path) ?? []);
  const passing = replayed.map((path) => ({ path, mode: '100644', oid: '' }));
  const going = diff.filter(({ path, status }) => status === 'D' && present.has(path)).map(({ path }) => path);
  const { blockers } = await findObstacles(
    repo,
    [...incoming, ...passing].filter(({ path }) => !present.has(path)),
    [],
    going,
  );
  const changed = new Set(diff.map(({ path }) => path));
  const dirty = work.filter(({ path, kind }) => kind !== 'untracked' && changed.has(path));
  const all = [...blockers, ...dirty.map(({ path, kind }): Blocker => ({ path, what: kind, danger: 'overwritten' }))];
  if (all.length > 0) throw refusalFor(all);
  const layout = currentLayout(repo);
  await prefetch(
    repo,
    incoming.filter(({ path }) => tree.isFile(path) && layout?.holds(path)).map(({ oid }) => oid),
  );
}

async function integrate(repo: Repository, source: RemoteBranch, options: PullOptions): Promise<void> {
  const strategy = options.ffOnly
    ? ['--ff-only']
    : options.rebase === undefined
      ? []
      : [options.rebase ? '--rebase' : '--no-rebase'];
  const args = [
    'pull',
    '--no-edit',
    '--no-stat',
    '--no-recurse-submodules',
    ...strategy,
    '--',
    '.',
    trackingRef(source),
  ];
  repo.git.step('Integrating');
  // Left to finish, since a merge that is stopped halfway cannot be undone from our journal.
  const result = await repo.git.with({ signal: undefined }).attempt(args, { env: { LC_ALL: 'C' } });
  if (result.exitCode === 0) return;
  const operation = unfinishedOperation(repo);
  if (operation) {
    throw failure(
      `The ${operation} stopped on conflicts.`,
      `Resolve them and run "git ${operation} --continue", or run "git ${operation} --abort". "git status" lists them.`,
    );
  }
  if (/divergent branches|Not possible to fast-forward/.test(result.stderr)) {
    throw failure(
      `${repo.head.branch} and ${source.remote}/${source.branch} have diverged.`,
      'Pass --rebase, or --no-rebase to merge.',
    );
  }
  throw gitFailure(args, result);
}

/** Fetches, brings the current branch up to date without overwriting local files, and realigns. */
export function pull(options: PullOptions = {}): Promise<CheckoutResult> {
  return exclusively(options, 'pull', async (start) => {
    checkNothingUnfinished(start.repo);
    const state = readState(start);
    const source = sourceOf(start.repo, options);
    await fetchFollowed(start, {
      remote: source.remote,
      branches: options.branch === undefined ? [] : [options.branch],
    });
    const repo = await reopen(start.repo);
    const session = { ...start, repo };
    const [ours, theirs] = [headCommit(repo), await resolveCommit(repo.git, trackingRef(source))];
    if (!theirs) {
      throw failure(
        `${source.remote} no longer has the branch ${source.branch}.`,
        'Check out another branch, or push this one again.',
      );
    }
    const alignment: Alignment = { command: 'pull', state, select: (view) => amend(view, state?.selection, options) };
    if (await isAncestor(repo.git, theirs, ours)) return completed(await realign(session, alignment));
    if (await isAncestor(repo.git, ours, theirs)) {
      const move = {
        from: repo.head,
        to: { ...repo.head, commit: theirs },
        branchUpdate: { was: ours, reason: 'pull: Fast-forward' },
      };
      return completed(await realign(session, { ...alignment, target: { move } }));
    }
    // A mistake in the selection must show before the merge, not after it.
    const view = await openView({ repo, warnings: [] });
    const selection = amend(view, state?.selection, options);
    if (selection) await resolve(view, selection);
    await guardMerge(repo, theirs);
    await integrate(repo, source, options);
    return {
      ...completed(await realign({ ...session, repo: await reopen(repo) }, { ...alignment, keepsWork: true })),
      changed: true,
    };
  });
}
