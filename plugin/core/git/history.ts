// Finding commits and merge bases, fetching what a single-branch or shallow clone lacks.
import * as path from 'node:path';
import { readText } from '../support/disk';
import { badInput, failure } from '../support/errors';
import { didYouMean } from '../support/text';
import { serverFlags } from './local-server';
import { NO_BASE_SETTING } from './own-settings';
import { isObjectId, isValidRef, refNames, resolveCommit } from './refs';
import {
  asRemoteBranch,
  defaultRemote,
  isShallow,
  refspecOf,
  remoteNames,
  SIDE_FETCH,
  trackingRef,
  type RemoteBranch,
} from './remotes';
import { BRANCHES, type Repository } from './repository';
import { gitFailure, IN_ENGLISH, splitRecords } from './run';

export interface Located {
  commit: string;
  /** Set when the name is a branch of a remote. */
  upstream?: RemoteBranch;
  /** The name was just the branch's, as in `topic`, with no remote before it. */
  isBareName?: boolean;
}

const DEEPEN_STEPS = ['--deepen=32', '--deepen=256', '--deepen=2048', '--unshallow'];

/** Gives false when the remote has no such ref. Any other failure throws. */
export async function fetchRefs(
  repo: Repository,
  remote: string,
  refspecs: readonly string[],
  flags: readonly string[],
): Promise<boolean> {
  repo.git.step(`Fetching from ${remote}`);
  const args = ['fetch', ...SIDE_FETCH, ...flags, ...(await serverFlags(repo, remote)), '--', remote, ...refspecs];
  const result = await repo.git.attempt(args, { ...IN_ENGLISH, isRemote: true });
  if (result.exitCode === 0) return true;
  if (/couldn't find remote ref|not our ref|unadvertised object/.test(result.stderr)) return false;
  throw gitFailure(args, result);
}

/** A shallow clone stays shallow when it learns of another branch. */
export function fetchNewRef(repo: Repository, remote: string, refspec: string): Promise<boolean> {
  return fetchRefs(repo, remote, [refspec], isShallow(repo) ? ['--depth=1'] : []);
}

export async function fetchBranch(repo: Repository, target: RemoteBranch): Promise<string | undefined> {
  if (!(await isValidRef(repo.git, BRANCHES + target.branch))) return undefined;
  const found = await fetchNewRef(repo, target.remote, refspecOf(target));
  return found ? resolveCommit(repo.git, trackingRef(target)) : undefined;
}

/** Fetches a tag, a commit by its full id, or a ref such as `refs/pull/1/head`. */
export async function fetchDetached(repo: Repository, remote: string, name: string): Promise<string | undefined> {
  const isId = isObjectId(name);
  const ref = isId || name.startsWith('refs/') ? name : `refs/tags/${name}`;
  if (!isId && !(await isValidRef(repo.git, ref))) return undefined;
  const found = await fetchNewRef(repo, remote, ref.startsWith('refs/tags/') ? `${ref}:${ref}` : ref);
  return found ? resolveCommit(repo.git, 'FETCH_HEAD') : undefined;
}

async function locateLocally(repo: Repository, name: string, remotes: readonly string[]): Promise<Located | undefined> {
  const commit = await resolveCommit(repo.git, name);
  const upstream = asRemoteBranch(repo, name);
  if (commit) return upstream && !/[~^@]|^HEAD$/.test(upstream.branch) ? { commit, upstream } : { commit };
  for (const remote of remotes) {
    const tracked = await resolveCommit(repo.git, trackingRef({ remote, branch: name }));
    if (tracked && /[~^]/.test(name)) return { commit: tracked };
    if (tracked) return { commit: tracked, upstream: { remote, branch: name }, isBareName: true };
  }
  return undefined;
}

async function locateRemotely(repo: Repository, name: string, remote: string): Promise<Located | undefined> {
  const named = asRemoteBranch(repo, name);
  const upstream = named ?? { remote, branch: name };
  const onBranch = isObjectId(name) ? undefined : await fetchBranch(repo, upstream);
  if (onBranch) return { commit: onBranch, upstream, isBareName: !named };
  const commit = await fetchDetached(repo, remote, name);
  return commit ? { commit } : undefined;
}

/** The commits at which a shallow clone cuts off the history of these revisions. */
async function shallowRoots(repo: Repository, revisions: readonly string[]): Promise<string[]> {
  const roots = await repo.git.lines(['rev-list', '--max-parents=0', ...revisions]);
  const boundary = new Set(splitRecords(readText(path.join(repo.commonDir, 'shallow')) ?? '', '\n'));
  return roots.filter((commit) => boundary.has(commit));
}

/** Deepens a shallow clone in growing steps until `find` has an answer. */
async function deepenUntil<T>(
  repo: Repository,
  tips: readonly string[],
  find: () => Promise<T | undefined>,
): Promise<T | undefined> {
  const remote = defaultRemote(repo);
  let found = await find();
  for (const step of DEEPEN_STEPS) {
    if (found !== undefined || !remote || !isShallow(repo)) break;
    // Ask for the cut-off commits themselves: the remote has those, though it may never have seen our tips.
    const cut = await shallowRoots(repo, tips);
    if (cut.length === 0) break;
    await fetchRefs(repo, remote, cut, [step]);
    found = await find();
  }
  return found;
}

/** A branch, tag or commit by any name Git knows, from the remote if this clone has not got it. */
export async function locateCommit(repo: Repository, name: string): Promise<Located> {
  const remote = defaultRemote(repo);
  const remotes = remote ? [...new Set([remote, ...remoteNames(repo)])] : [];
  let located = await locateLocally(repo, name, remotes);
  const [, start, ancestry] = /^([^~^]+)([~^][~^\d]*)$/.exec(name) ?? [];
  if (!located && start) {
    const tip = (await locateCommit(repo, start)).commit;
    const commit = await deepenUntil(repo, [tip], () => resolveCommit(repo.git, tip + ancestry));
    located = commit ? { commit } : undefined;
  } else if (!located && remote) {
    located = await locateRemotely(repo, name, remote);
  }
  if (located) return located;
  const known = await refNames(repo.git, 'heads', 'remotes', 'tags');
  throw badInput(
    `There is no branch, tag or commit "${name}"${remote ? `, here or on ${remote}` : ''}.`,
    `${didYouMean(name, known)}Check the name.`,
  );
}

/** Never guesses: with no common history it fails, where an empty diff would read as "nothing changed". */
export async function mergeBase(repo: Repository, baseName: string, head: string): Promise<string> {
  const base = (await locateCommit(repo, baseName)).commit;
  if (base === repo.config.get(NO_BASE_SETTING)) return base;
  const found = await deepenUntil(repo, [base, head], async () => {
    const candidate = await repo.git.optional(['merge-base', base, head]);
    if (!candidate || !isShallow(repo) || candidate === base || candidate === head) return candidate;
    // A line of history that is cut off above the candidate could hide a later merge base.
    return (await shallowRoots(repo, [base, head, '--not', candidate])).length > 0 ? undefined : candidate;
  });
  if (found) return found;
  throw failure(
    `${baseName} has no history in common with ${head.slice(0, 10)}.`,
    'Name the branch that this work started from with --base.',
  );
}
