import * as fs from 'node:fs';
import * as path from 'node:path';
import { configEdit, type ConfigEdit } from './config';
import { BRANCHES, type Repository } from './repository';

export interface RemoteBranch {
  remote: string;
  branch: string;
}

export function remoteNames(repo: Repository): string[] {
  return repo.config.subsections('remote', 'url');
}

export function defaultRemote(repo: Repository): string | undefined {
  const names = remoteNames(repo);
  const keys = ['checkout.defaultRemote', `branch.${repo.head.branch}.remote`];
  const preferred = [...keys.map((key) => repo.config.get(key)), 'origin'];
  return preferred.find((name) => name !== undefined && names.includes(name)) ?? names[0];
}

export function trackingRef({ remote, branch }: RemoteBranch): string {
  return `refs/remotes/${remote}/${branch}`;
}

export function refspecOf(target: RemoteBranch): string {
  return `+${BRANCHES}${target.branch}:${trackingRef(target)}`;
}

/** A refspec that ends in `*`. Git fails on an exact one for a deleted branch, but not on a pattern with no match. */
export function prefixRefspecOf({ remote, branch }: RemoteBranch): string {
  return refspecOf({ remote, branch: `${branch}*` });
}

/** The branch of a refspec that follows just one, in either form. */
export function branchOfRefspec(remote: string, refspec: string): string | undefined {
  const branch = /^\+?refs\/heads\/([^*:]+)\*?:/.exec(refspec)?.[1] ?? '';
  const forms = [refspecOf({ remote, branch }), prefixRefspecOf({ remote, branch })];
  return branch !== '' && !branch.endsWith('/') && forms.some((form) => form.endsWith(refspec)) ? branch : undefined;
}

/**
 * Lists the branches that our `fetch` and `pull` keep to in a single-branch clone. Its refspec takes every branch,
 * since only then does `git push` record what it pushed.
 */
export function followedKey(remote: string): string {
  return `remote.${remote}.monosparseBranch`;
}

/** Reads `origin/topic` as a branch of a remote. */
export function asRemoteBranch(repo: Repository, name: string): RemoteBranch | undefined {
  const short = name.replace(/^(refs\/)?remotes\//, '');
  const remote = remoteNames(repo).find((candidate) => short.startsWith(`${candidate}/`));
  return remote === undefined ? undefined : { remote, branch: short.slice(remote.length + 1) };
}

export function upstreamOf(repo: Repository, localBranch: string): RemoteBranch | undefined {
  const remote = repo.config.get(`branch.${localBranch}.remote`);
  const merge = repo.config.get(`branch.${localBranch}.merge`);
  return remote && merge?.startsWith(BRANCHES) ? { remote, branch: merge.slice(BRANCHES.length) } : undefined;
}

export function isShallow(repo: Repository): boolean {
  return fs.existsSync(path.join(repo.commonDir, 'shallow'));
}

/** Whether a plain `git fetch` covers this branch. */
export function isFollowed(repo: Repository, { remote, branch }: RemoteBranch): boolean {
  return repo.config.all(`remote.${remote}.fetch`).some((refspec) => {
    const [start = '', end] = (refspec.replace(/^\+/, '').split(':')[0] ?? '').split('*');
    const ref = BRANCHES + branch;
    return end === undefined ? ref === start : ref.startsWith(start) && ref.endsWith(end);
  });
}

/** The config that makes a local branch track a remote one, even in a single-branch clone, and its inverse. */
export function trackingEdits(
  repo: Repository,
  localBranch: string,
  upstream: RemoteBranch,
): { edits: ConfigEdit[]; undo: ConfigEdit[] } {
  const values = {
    [`branch.${localBranch}.remote`]: upstream.remote,
    [`branch.${localBranch}.merge`]: BRANCHES + upstream.branch,
  };
  const refspecs = isFollowed(repo, upstream) ? [] : [prefixRefspecOf(upstream)];
  const fetchKey = `remote.${upstream.remote}.fetch`;
  const restore = (key: string): ConfigEdit => {
    const value = repo.config.get(key, 'local');
    return value === undefined ? configEdit.unset(key) : configEdit.set(key, value);
  };
  return {
    edits: [
      ...Object.entries(values).map(([key, value]) => configEdit.set(key, value)),
      ...refspecs.map((refspec) => configEdit.add(fetchKey, refspec)),
    ],
    undo: [...Object.keys(values).map(restore), ...refspecs.map((refspec) => configEdit.drop(fetchKey, refspec))],
  };
}

/** For a fetch that the user did not ask for, which must touch no ref but its own, whatever the config says. */
export const SIDE_FETCH: readonly string[] = [
  '--progress',
  '--no-tags',
  '--no-prune',
  '--no-prune-tags',
  '--refmap=',
  '--recurse-submodules=no',
  '--no-auto-maintenance',
];

export async function remoteDefaultBranch(repo: Repository, remote: string): Promise<string | undefined> {
  const known = await repo.git.optional(['symbolic-ref', '--quiet', `refs/remotes/${remote}/HEAD`]);
  if (known) return asRemoteBranch(repo, known)?.branch;
  const said = await repo.git.text(['ls-remote', '--symref', '--', remote, 'HEAD'], { isRemote: true });
  return /^ref: refs\/heads\/(\S+)/.exec(said)?.[1];
}
