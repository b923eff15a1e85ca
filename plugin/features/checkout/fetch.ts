import { chooseRemote, fetchAsGit } from '../../core/git/fetch';
import { isFollowed } from '../../core/git/remotes';
import { maskUrls } from '../../core/support/text';
import { exclusively, type CommonOptions, type Outcome } from '../../core/worktree/enter';

export interface FetchOptions extends CommonOptions {
  remote?: string;
  /** The branches to fetch. A single-branch clone follows them from now on. */
  branches?: readonly string[];
  /** Fetch every branch this once, even in a single-branch clone. */
  all?: boolean;
}

export interface FetchResult extends Outcome {
  remote: string;
  /** The fetched branches that were named, or that a local branch tracks. */
  branches: string[];
  /** Those of that kind which the remote has deleted. */
  dropped: string[];
}

/** `git fetch`. In a single-branch clone it keeps to the branches that the user works with. */
export function fetch(options: FetchOptions = {}): Promise<FetchResult> {
  return exclusively(options, 'fetch', async ({ repo, warnings }) => {
    const remote = chooseRemote(repo, options.remote);
    const { heads, wanted } = await fetchAsGit(repo, { remote, refspecs: options.branches ?? [], all: options.all });
    const fetched = new Set(heads.map((head) => head.branch));
    const isGone = (branch: string): boolean =>
      !fetched.has(branch) && !options.branches?.includes(branch) && isFollowed(repo, { remote, branch });
    return {
      remote: maskUrls(remote),
      branches: wanted.filter((branch) => fetched.has(branch)),
      dropped: wanted.filter(isGone),
      warnings,
    };
  });
}
