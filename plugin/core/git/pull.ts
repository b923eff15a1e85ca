// The steps of `git pull`, by its own rules. That command has no pause between its fetch and its merge in which to guard
// local files, so this file fetches, and chooses between `git merge` and `git rebase`. Those two do the rest.
import { badInput, ExitCode, failure, MonosparseError } from '../support/errors';
import { holdInterruptions, interruption, isInterruption } from '../support/interruption';
import { inlineList } from '../support/text';
import { chooseRemote, fetchAsGit, isSingleBranch } from './fetch';
import { isAncestor } from './refs';
import { trackingRef } from './remotes';
import { BRANCHES, headCommit, type Repository } from './repository';
import { unfinishedOperation } from './unfinished';

export interface PullFlags {
  /** True rebases, false merges. The default is Git's `pull.rebase`. */
  rebase?: boolean;
  ffOnly?: boolean;
}

export interface PullMode {
  /** The flags for `git rebase`, if the pull rebases. */
  rebase?: string[];
  /** The flag for `git merge`, if the user has chosen one. */
  fastForward?: '--ff' | '--no-ff' | '--ff-only';
  /** Whether the user has said what to do with diverged branches. */
  isChosen: boolean;
}

const REBASE_FLAGS: readonly [RegExp, string[]][] = [
  [/^m(erges)?$/, ['--rebase-merges']],
  [/^i(nteractive)?$/, ['--interactive']],
];

export function pullMode({ config, head }: Repository, flags: PullFlags): PullMode {
  const key = [`branch.${head.branch}.rebase`, 'pull.rebase'].find((name) => config.get(name) !== undefined);
  const rebases = flags.rebase ?? (key === undefined ? undefined : config.flag(key));
  const style = flags.rebase === undefined && key !== undefined ? (config.get(key) ?? '') : '';
  const configured = config.flag('pull.ff');
  // A flag on the command line overrules pull.ff=only.
  const isOnly = flags.ffOnly || (config.get('pull.ff') === 'only' && flags.rebase === undefined);
  const fastForward = isOnly ? '--ff-only' : configured === undefined ? undefined : configured ? '--ff' : '--no-ff';
  return {
    rebase: rebases ? (REBASE_FLAGS.find(([pattern]) => pattern.test(style))?.[1] ?? []) : undefined,
    fastForward,
    isChosen: rebases !== undefined || fastForward !== undefined,
  };
}

export function usesAutostash({ config }: Repository, { rebase }: PullMode): boolean {
  return config.flag('pull.autoStash') ?? config.flag(rebase ? 'rebase.autoStash' : 'merge.autoStash') ?? false;
}

/** Whether a setting makes `git merge` do more with a fast-forward than move the branch and its files. */
export function altersFastForward(repo: Repository, mode: PullMode): boolean {
  const { config, head } = repo;
  const commits = mode.fastForward ? mode.fastForward === '--no-ff' : config.flag('merge.ff') === false;
  const hasOptions = [`branch.${head.branch}.mergeOptions`, 'pull.twohead'].some((key) => config.get(key));
  return (commits && !mode.rebase) || hasOptions || config.flag('merge.verifySignatures') === true;
}

/** The local ref that tracks the branch being pulled. */
async function pulledRef(repo: Repository, remote: string, refspec: string | undefined): Promise<string | undefined> {
  const { git, head, config } = repo;
  if (head.branch === undefined) return undefined;
  if (refspec === undefined) {
    if (config.get(`branch.${head.branch}.remote`) !== remote) return undefined;
    return (await git.text(['for-each-ref', '--format=%(upstream)', BRANCHES + head.branch])) || undefined;
  }
  const branch = (refspec.replace(/^\+/, '').split(':')[0] || 'HEAD').replace(/^(refs\/)?heads\//, '');
  if (/^(refs|tags|remotes)\//.test(branch)) return undefined;
  return remote === '.' ? BRANCHES + branch : trackingRef({ remote, branch });
}

/** Where this branch left its upstream, even if that was rewritten since. Call it before the fetch. */
async function forkPoint({ git }: Repository, upstream: string): Promise<string | undefined> {
  const found = await git.attempt(['merge-base', '--fork-point', upstream, 'HEAD']);
  return found.exitCode === 0 ? found.stdout.toString().trim() : undefined;
}

/** What the fetch brought, and how it relates to HEAD. */
export interface Incoming {
  heads: string[];
  fork: string | undefined;
  isFastForward: boolean;
  isDiverged: boolean;
}

type FetchedUpstream = Pick<Incoming, 'heads' | 'fork'>;

export async function fetchUpstream(
  repo: Repository,
  mode: PullMode,
  options: { remote?: string; branch?: string },
): Promise<FetchedUpstream> {
  const { config, head } = repo;
  const remote = chooseRemote(repo, options.remote);
  const isOwnRemote = config.get(`branch.${head.branch}.remote`) === remote;
  const upstreams = isOwnRemote ? config.all(`branch.${head.branch}.merge`) : [];
  const pulled = await pulledRef(repo, remote, options.branch);
  const fork = mode.rebase && head.commit && pulled !== undefined ? await forkPoint(repo, pulled) : undefined;
  // A mirror's refspec would have the fetch itself move the branch, and drop its commits.
  const mirrors = pulled === BRANCHES + head.branch;
  const named = mirrors || isSingleBranch(repo, remote) ? upstreams : [];
  const refspecs = options.branch === undefined ? named : [options.branch];
  const request = { remote, refspecs, flags: mirrors ? ['--refmap='] : [] };
  const gone = failure(
    `${remote} no longer has ${inlineList(upstreams)}, the upstream of ${head.branch}.`,
    'Check out another branch, or push this one again.',
  );
  const fetched = await fetchAsGit(repo, request).catch((error: unknown) => {
    const isUnknownBranch = error instanceof MonosparseError && error.exitCode === ExitCode.usage;
    throw isUnknownBranch && options.branch === undefined ? gone : error;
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

export async function compareWithHead(repo: Repository, { heads, fork }: FetchedUpstream): Promise<Incoming> {
  const { git, head } = repo;
  const ours = head.commit;
  const isFastForward = heads.length === 1 && (ours === undefined || (await isAncestor(git, ours, heads[0] ?? '')));
  const contained = isFastForward
    ? []
    : await Promise.all(heads.map((theirs) => isAncestor(git, theirs, headCommit(repo))));
  return { heads, fork, isFastForward, isDiverged: contained.includes(false) };
}

/** The commit after which a rebase replays. */
export async function rebaseStart({ git }: Repository, theirs: string, fork: string | undefined): Promise<string> {
  if (fork === undefined) return theirs;
  return (await git.optional(['merge-base', '--octopus', 'HEAD', theirs, fork])) === fork ? theirs : fork;
}

/** Runs `git merge` or `git rebase`. The user's hooks run inside it, so its output and locale are left alone. */
export async function integrate(repo: Repository, [command = '', ...args]: readonly string[]): Promise<void> {
  const { git } = repo;
  const { signal } = git.context;
  if (signal?.aborted) throw interruption(signal.reason);
  git.step(command === 'rebase' ? 'Rebasing' : 'Merging');
  // Signals are held back, since a merge that is stopped halfway cannot be undone from our journal.
  holdInterruptions(signal);
  const result = await git
    .attempt([command, '--quiet', ...args], {
      env: { GIT_REFLOG_ACTION: process.env.GIT_REFLOG_ACTION ?? 'pull' },
      isRemote: true,
      relay: () => true,
      takesTerminal: args.includes('--interactive'),
    })
    .catch((error: unknown) => {
      if (!isInterruption(error)) throw error;
      throw failure(
        `git ${command} was interrupted, and may have done a part of its work.`,
        'See "git status", then run "monosparse sync".',
      );
    });
  const operation = await unfinishedOperation(repo);
  if (!operation) {
    if (result.exitCode === 0) return;
    const message = `git ${command} failed.\n${result.stdout.toString()}${result.stderr}`;
    throw failure(message.trim(), 'Mend what Git reports and try again.');
  }
  const hasConflicts = (await git.text(['ls-files', '--unmerged'])) !== '';
  throw failure(
    `The ${operation} stopped${hasConflicts ? ' on conflicts' : ''}.`,
    `${hasConflicts ? 'Resolve them' : 'Mend what Git reports'} and run "git ${operation} --continue", or run "git ${operation} --abort". "git status" says more.`,
  );
}
