// The fetch that the user asks for. It is Git's own, kept to the followed branches in a single-branch clone.
import * as path from 'node:path';
import { exists, readText, writeAtomically } from '../support/disk';
import { badInput } from '../support/errors';
import { didYouMean, sortedUnique } from '../support/text';
import { configEdit } from './config';
import { serverFlags } from './local-server';
import {
  branchOfRefspec,
  defaultRemote,
  followedKey,
  isFollowed,
  prefixRefspecOf,
  remoteNames,
  upstreamOf,
} from './remotes';
import { editSharedConfig, type Repository } from './repository';
import { gitFailure, joinLines, splitRecords } from './run';

/** A line of FETCH_HEAD. */
export interface FetchedHead {
  oid: string;
  isForMerge: boolean;
  /** Set for a branch. */
  branch?: string;
}

export interface Fetched {
  heads: FetchedHead[];
  /** The branches that were asked for by name or that a local one tracks, whether or not they still exist. */
  wanted: string[];
}

const NOT_FOR_MERGE = 'not-for-merge';

function upstreamBranches(repo: Repository, remote: string): string[] {
  const upstreams = repo.config.subsections('branch', 'merge').flatMap((name) => upstreamOf(repo, name) ?? []);
  return upstreams.filter((upstream) => upstream.remote === remote).map((upstream) => upstream.branch);
}

/** Undefined unless the clone keeps to some branches, by our list or by a refspec for each. */
function followedBranches(repo: Repository, remote: string): string[] | undefined {
  const listed = repo.config.all(followedKey(remote));
  const configured = repo.config.all(`remote.${remote}.fetch`);
  const refspecs = configured.filter((refspec) => /^\+?refs\/(heads\/|\*)/.test(refspec));
  const named = refspecs.flatMap((refspec) => branchOfRefspec(remote, refspec) ?? []);
  const isNarrow = listed.length > 0 || (named.length > 0 && named.length === refspecs.length);
  return isNarrow ? sortedUnique([...listed, ...named, ...upstreamBranches(repo, remote)]) : undefined;
}

const fetchHeadFile = (repo: Repository): string => path.join(repo.gitDir, 'FETCH_HEAD');

function fetchHeadLines(repo: Repository): string[][] {
  return splitRecords(readText(fetchHeadFile(repo)) ?? '', '\n').map((line) => line.split('\t'));
}

/** Git marks each ref on its command line for merging. This leaves only the first `amount` refs marked. */
function keepMergeHeads(repo: Repository, amount: number): void {
  const lines = fetchHeadLines(repo).map(([oid, mark, ...rest], index) =>
    [oid, index < amount ? mark : NOT_FOR_MERGE, ...rest].join('\t'),
  );
  writeAtomically(fetchHeadFile(repo), joinLines(lines));
}

async function runFetch(repo: Repository, remote: string, refspecs: readonly string[], flags: string[]): Promise<void> {
  repo.git.step(`Fetching from ${remote}`);
  const args = ['fetch', '--progress', ...flags, ...(await serverFlags(repo, remote)), '--', remote, ...refspecs];
  const result = await repo.git.attempt(args, { isRemote: true });
  if (result.exitCode === 0) return;
  const unknown = /couldn't find remote ref (?:refs\/heads\/)?(.*)/.exec(result.stderr)?.[1];
  throw unknown === undefined
    ? gitFailure(args, result)
    : badInput(`${remote} has no branch ${unknown}.`, 'Check the name.');
}

/** Makes the config follow the fetched branches, and drops refspecs of deleted ones, which would fail `git fetch`. */
async function updateFollowed(repo: Repository, remote: string, { heads, wanted }: Fetched): Promise<void> {
  const [key, listed] = [`remote.${remote}.fetch`, repo.config.all(followedKey(remote))];
  const isLive = (branch: string): boolean => heads.some((head) => head.branch === branch);
  const dead = repo.config.all(key).filter((refspec) => {
    const branch = branchOfRefspec(remote, refspec);
    return branch !== undefined && !isLive(branch);
  });
  const live = wanted.filter(isLive);
  await editSharedConfig(repo, [
    ...(live.length > 0 ? dead : []).map((refspec) => configEdit.drop(key, refspec)),
    ...live.flatMap((branch) => {
      if (listed.length > 0) return listed.includes(branch) ? [] : [configEdit.add(followedKey(remote), branch)];
      return isFollowed(repo, { remote, branch }) ? [] : [configEdit.add(key, prefixRefspecOf({ remote, branch }))];
    }),
  ]);
}

export interface FetchRequest {
  remote: string;
  /** As `git fetch` takes them. */
  refspecs: readonly string[];
  /** Every branch, even in a single-branch clone. */
  all?: boolean;
  flags?: string[];
}

/** Leaves FETCH_HEAD as `git fetch` would, so that `git merge` can go on from it. */
export async function fetchAsGit(repo: Repository, request: FetchRequest): Promise<Fetched> {
  const { remote, refspecs, all, flags = [] } = request;
  const followed = followedBranches(repo, remote);
  const asked = refspecs.filter((refspec) => !/[:*]|^refs\//.test(refspec));
  const wanted = sortedUnique([...asked, ...(followed ?? (refspecs.length > 0 ? [] : upstreamBranches(repo, remote)))]);
  const configured = repo.config.all(`remote.${remote}.fetch`);
  if (!followed) {
    await runFetch(repo, remote, [...refspecs, ...(all && refspecs.length > 0 ? configured : [])], flags);
  } else {
    const others = configured.filter((refspec) => !/^\+?refs\/heads\//.test(refspec));
    const branches = (all ? [''] : wanted).map((branch) => prefixRefspecOf({ remote, branch }));
    await runFetch(repo, remote, [...refspecs, ...branches, ...others], flags);
    keepMergeHeads(repo, refspecs.length);
  }
  const heads = fetchHeadLines(repo).map(([oid = '', mark, note = '']) => ({
    oid,
    isForMerge: mark !== NOT_FOR_MERGE,
    branch: /^branch '(.*?)' of /.exec(note)?.[1],
  }));
  if (followed) await updateFollowed(repo, remote, { heads, wanted });
  return { heads, wanted };
}

export function isSingleBranch(repo: Repository, remote: string): boolean {
  return followedBranches(repo, remote) !== undefined;
}

/** The remote that `git fetch` would use. It also takes a URL, a path, a group, and `.` for this repository. */
export function chooseRemote(repo: Repository, name: string | undefined): string {
  const known = remoteNames(repo);
  const remote = name ?? repo.config.get(`branch.${repo.head.branch}.remote`) ?? defaultRemote(repo);
  if (remote !== undefined && (known.includes(remote) || repo.config.get(`remotes.${remote}`) || remote === '.')) {
    return remote;
  }
  const typed = remote && path.resolve(repo.root, name === undefined ? '' : repo.prefix, remote);
  if (typed && exists(typed)) return repo.prefix === '' || name === undefined ? remote : typed;
  if (remote?.includes(':')) return remote;
  throw badInput(
    `There is no remote${remote ? ` "${remote}"` : ''}.`,
    `${didYouMean(remote ?? '', known)}Add one with "git remote add".`,
  );
}
