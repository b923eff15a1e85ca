import * as fs from 'node:fs';
import * as path from 'node:path';
import { listFolder, remove, rename } from '../support/disk';
import { configEdit } from './config';
import { fetchBranch } from './history';
import { localServerFlags, serverFlags } from './local-server';
import { followedKey, refspecOf, remoteDefaultBranch, remoteNames } from './remotes';
import { editSharedConfig, reopen, type Repository } from './repository';
import { gitFailure, IN_ENGLISH, type Git } from './run';

/** How much of the remote a clone takes. */
export interface CloneExtent {
  /** The branch or tag to check out. */
  branch?: string;
  /** Partial-clone filters. Several are combined. */
  filter?: readonly string[];
  depth?: number;
  shallowSince?: string;
  shallowExclude?: readonly string[];
  /** The default is false, unless the history is cut. */
  singleBranch?: boolean;
  /** False fetches no tags. */
  tags?: boolean;
  /** Local repositories to borrow objects from. */
  reference?: readonly string[];
  /** Copy the borrowed objects, so that the clone outlives its references. */
  dissociate?: boolean;
}

/** Clones without checking anything out. `settings` go into the new repository's config. */
export async function cloneWithoutFiles(
  git: Git,
  url: string,
  folder: string,
  extent: CloneExtent,
  settings: readonly string[],
): Promise<{ ignoredFilter: boolean }> {
  const option = (name: string, values: string | number | readonly string[] | undefined): string[] =>
    [values ?? []].flat().map((value) => `--${name}=${value}`);
  // Git clones only into an empty folder.
  const empty = listFolder(folder).length > 0 ? fs.mkdtempSync(path.join(folder, '.monosparse-')) : folder;
  const args = [
    ...['clone', '--no-checkout', '--no-local', '--progress'],
    extent.singleBranch ? '--single-branch' : '--no-single-branch',
    ...option('branch', extent.branch),
    ...option('filter', extent.filter),
    ...option('depth', extent.depth),
    ...option('shallow-since', extent.shallowSince),
    ...option('shallow-exclude', extent.shallowExclude),
    ...option('reference', extent.reference),
    ...(extent.tags === false ? ['--no-tags'] : []),
    ...(extent.dissociate ? ['--dissociate'] : []),
    ...option('config', settings),
    ...(extent.filter?.length ? await localServerFlags(git, url) : []),
    ...['--', url, empty],
  ];
  try {
    const result = await git.attempt(args, { ...IN_ENGLISH, isRemote: true });
    if (result.exitCode !== 0) throw gitFailure(args, result);
    if (empty !== folder) rename(path.join(empty, '.git'), path.join(folder, '.git'));
    return { ignoredFilter: result.stderr.includes('filtering not recognized by server') };
  } finally {
    if (empty !== folder) remove(empty);
  }
}

/** Reads the server's capabilities from the packet trace. Undefined if it cannot be reached. */
export async function serverFilters(repo: Repository, remote: string): Promise<boolean | undefined> {
  const args = ['ls-remote', ...(await serverFlags(repo, remote)), '--', remote, 'HEAD'];
  const { exitCode, stderr } = await repo.git.attempt(args, {
    env: { GIT_TRACE_PACKET: '1', GIT_TERMINAL_PROMPT: '0' },
  });
  return exitCode === 0 ? /< .*[ =]filter\b/.test(stderr) : undefined;
}

/** Git's single-branch clone leaves its tags loose, and a refspec under which no other branch can have an upstream. */
export async function finishSingleBranch(repo: Repository): Promise<Repository> {
  const [remote = ''] = remoteNames(repo);
  const key = `remote.${remote}.fetch`;
  const exact = repo.config.all(key, 'local').filter((refspec) => !refspec.includes('*'));
  await editSharedConfig(repo, [
    ...exact.slice(-1).map((refspec) => configEdit.drop(key, refspec)),
    configEdit.add(key, refspecOf({ remote, branch: '*' })),
    ...(repo.head.branch === undefined ? [] : [configEdit.add(followedKey(remote), repo.head.branch)]),
  ]);
  if (listFolder(path.join(repo.commonDir, 'refs', 'tags')).length > 0) await repo.git.bytes(['pack-refs', '--all']);
  return reopen(repo);
}

/** Brings the remote's default branch and these others into a single-branch clone. */
export async function followBranches(repo: Repository, remote: string, others: readonly string[]): Promise<void> {
  const main = await remoteDefaultBranch(repo, remote);
  for (const branch of new Set([...(main === undefined ? [] : [main]), ...others])) {
    if (branch === repo.head.branch || !(await fetchBranch(repo, { remote, branch }))) continue;
    await editSharedConfig(repo, [configEdit.add(followedKey(remote), branch)]);
    if (branch === main) await repo.git.bytes(['remote', 'set-head', '--', remote, branch]);
  }
}
