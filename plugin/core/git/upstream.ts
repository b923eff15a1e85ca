// The first half of `git pull`: fetching the upstream, and comparing it with HEAD.
import { badInput, ExitCode, failure, MonosparseError } from '../support/errors';
import { inlineList } from '../support/text';
import { chooseRemote, fetchAsGit, isSingleBranch } from './fetch';
import { forkPoint, pulledRef, type PullMode } from './pull';
import { isAncestor } from './refs';
import { BRANCHES, headCommit, type Repository } from './repository';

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

export async function compareWithHead(repo: Repository, { heads, fork }: FetchedUpstream): Promise<Incoming> {
  const { git, head } = repo;
  const ours = head.commit;
  const isFastForward = heads.length === 1 && (ours === undefined || (await isAncestor(git, ours, heads[0] ?? '')));
  const contained = isFastForward
    ? []
    : await Promise.all(heads.map((theirs) => isAncestor(git, theirs, headCommit(repo))));
  return { heads, fork, isFastForward, isDiverged: contained.includes(false) };
}
