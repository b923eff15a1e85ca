import { configEdit, editConfig } from '../git/config';
import {
  defaultRemote,
  fetchRefs,
  isFollowed,
  refspecOf,
  remoteBranches,
  remoteNames,
  trackingRef,
  upstreamOf,
} from '../git/remotes';
import { BRANCHES, sharedConfigFile } from '../git/repository';
import type { Repository } from '../git/repository';
import { badInput } from '../support/errors';
import { didYouMean, inlineList, sortedUnique } from '../support/text';
import { exclusively } from './context/session';
import type { CommonOptions, Outcome, Session } from './context/session';

export interface FetchOptions extends CommonOptions {
  remote?: string;
  /** More branches to fetch, and to follow from now on. */
  branches?: readonly string[];
  /** Fetch every branch this once. */
  all?: boolean;
}

export interface FetchResult extends Outcome {
  remote: string;
  /** The branches that are followed by name. */
  branches: string[];
  /** Those that the remote has deleted, and that are no longer followed. */
  dropped: string[];
}

export function chooseRemote(repo: Repository, name: string | undefined): string {
  const remote = name ?? defaultRemote(repo);
  if (remote !== undefined && remoteNames(repo).includes(remote)) return remote;
  throw badInput(
    `There is no remote${name ? ` "${name}"` : ''}.`,
    `${didYouMean(name ?? '', remoteNames(repo))}Add one with "git remote add".`,
  );
}

export async function fetchFollowed({ repo, warnings }: Session, options: FetchOptions): Promise<FetchResult> {
  const remote = chooseRemote(repo, options.remote);
  const key = `remote.${remote}.fetch`;
  const refspecs = repo.config.all(key);
  const branchOf = (refspec: string): string | undefined => /^\+?refs\/heads\/([^*:]+):/.exec(refspec)?.[1];
  const locals = (await repo.git.lines(['for-each-ref', '--format=%(refname)', BRANCHES])).map((ref) =>
    ref.slice(BRANCHES.length),
  );
  const upstreams = locals
    .flatMap((name) => upstreamOf(repo, name) ?? [])
    .filter((upstream) => upstream.remote === remote);
  const { branches: asked = [] } = options;
  const wanted = sortedUnique([
    ...refspecs.flatMap((refspec) => branchOf(refspec) ?? []),
    ...upstreams.map((upstream) => upstream.branch),
    ...asked,
  ]);
  const existing = wanted.length > 0 ? await remoteBranches(repo, remote, wanted) : new Set<string>();
  const unknown = asked.filter((branch) => !existing.has(branch));
  if (unknown.length > 0) throw badInput(`${remote} has no branch ${inlineList(unknown)}.`, 'Check the name.');

  // A refspec for a branch that is gone would fail every later `git fetch`.
  const dead = refspecs.filter((refspec) => !existing.has(branchOf(refspec) ?? '') && branchOf(refspec) !== undefined);
  const branches = wanted.filter((branch) => existing.has(branch));
  const added = branches
    .filter((branch) => !isFollowed(repo, { remote, branch }))
    .map((branch) => refspecOf({ remote, branch }));
  const live = [...refspecs.filter((refspec) => !dead.includes(refspec)), ...added];
  const everything = options.all ? [refspecOf({ remote, branch: '*' })] : [];
  if (live.length + everything.length > 0) await fetchRefs(repo, remote, [...live, ...everything], ['--prune']);
  await editConfig(repo.git, sharedConfigFile(repo), [
    ...dead.map((refspec) => configEdit.drop(key, refspec)),
    ...added.map((refspec) => configEdit.add(key, refspec)),
  ]);
  const dropped = dead.flatMap((refspec) => branchOf(refspec) ?? []);
  for (const branch of dropped) await repo.git.bytes(['update-ref', '-d', trackingRef({ remote, branch })]);
  return { remote, branches, dropped, warnings };
}

/** Fetches the branches that the user has checked out, and stops following those that the remote has deleted. */
export function fetch(options: FetchOptions = {}): Promise<FetchResult> {
  return exclusively(options, 'fetch', (session) => fetchFollowed(session, options));
}
