// Fetching a job's commit and its base. Nothing that an earlier job left under a name is trusted.
import { configEdit } from '../../core/git/config';
import { diffTrees } from '../../core/git/diffs';
import { fetchBranch, fetchDetached, fetchNewRef, fetchRefs, mergeBase } from '../../core/git/history';
import { prefetch, prefetchTrees } from '../../core/git/objects';
import { JOB_SETTING, NO_BASE_SETTING } from '../../core/git/own-settings';
import { isObjectId, isValidRef, resolveCommit } from '../../core/git/refs';
import { defaultRemote, isShallow } from '../../core/git/remotes';
import { BRANCHES, editSharedConfig, type Repository } from '../../core/git/repository';
import { badInput, failure, MonosparseError } from '../../core/support/errors';
import { sortedUnique } from '../../core/support/text';
import type { Job } from './services';

export const BASE_REF = 'refs/monosparse/base';
/** Beyond this many, the old versions of changed files are left to be fetched on use. */
const CHANGED_BLOBS_AT_MOST = 5_000;

export interface JobHead {
  commit: string;
  /** In full. Undefined for a bare commit. */
  ref?: string;
}

export const jobRemote = (repo: Repository): string => defaultRemote(repo) ?? 'origin';

async function fetchTip(repo: Repository, ref: string): Promise<string | undefined> {
  const remote = jobRemote(repo);
  if (!(await isValidRef(repo.git, ref))) return undefined;
  if (ref.startsWith(BRANCHES)) return fetchBranch(repo, { remote, branch: ref.slice(BRANCHES.length) });
  const refspec = ref.startsWith('refs/tags/') ? `+${ref}:${ref}` : ref;
  const found = await fetchNewRef(repo, remote, refspec);
  return found ? resolveCommit(repo.git, 'FETCH_HEAD') : undefined;
}

async function fetchCommit(repo: Repository, id: string): Promise<string | undefined> {
  return (await resolveCommit(repo.git, id)) ?? (isObjectId(id) ? fetchDetached(repo, jobRemote(repo), id) : undefined);
}

/** A branch, tag, ref or commit as the remote has it now. */
export async function fetchNamed(repo: Repository, name: string): Promise<JobHead | undefined> {
  const remote = jobRemote(repo);
  const short = name.startsWith(`${remote}/`) ? [BRANCHES + name.slice(remote.length + 1)] : [];
  const refs = name.startsWith('refs/') ? [name] : [...short, BRANCHES + name, `refs/tags/${name}`];
  for (const ref of isObjectId(name) ? [] : refs) {
    const commit = await fetchTip(repo, ref);
    if (commit) return { commit, ref };
  }
  const commit = /^[0-9a-f]{7,}$/.test(name) ? await fetchCommit(repo, name) : undefined;
  return commit === undefined ? undefined : { commit };
}

/** The job's own commit, wherever its branch has gone since. */
export async function fetchHead(repo: Repository, { commit: id, ref }: Partial<Job>): Promise<JobHead> {
  const remote = jobRemote(repo);
  if (id === undefined) {
    const named = await fetchNamed(repo, ref ?? '');
    if (named) return named;
    throw badInput(`${remote} has no branch, tag or commit "${ref}".`, 'Check the name. A commit needs its full id.');
  }
  let commit = await fetchCommit(repo, id);
  if (ref !== undefined && (!commit || ref.startsWith('refs/tags/'))) await fetchTip(repo, ref);
  commit ??= await resolveCommit(repo.git, id);
  // A server may give out only the tips of its refs.
  if (!commit && ref !== undefined && isShallow(repo) && (await fetchRefs(repo, remote, [ref], ['--unshallow']))) {
    commit = await resolveCommit(repo.git, id);
  }
  if (commit) return { commit, ref };
  throw failure(
    `${remote} no longer has the job's commit, ${id}.`,
    'It may have been pushed over. Run a job for the new one.',
  );
}

/** Undefined where the two have no history in common. */
export async function commonAncestor(repo: Repository, head: string, base?: string): Promise<string | undefined> {
  if (base === undefined) return undefined;
  return mergeBase(repo, base, head).catch((error: unknown) => {
    if (error instanceof MonosparseError && error.message.includes('no history in common')) return undefined;
    throw error;
  });
}

/** Empty for a commit that is no merge. */
export async function parentsOfMerge(repo: Repository, commit: string): Promise<string[]> {
  const header = (await repo.git.text(['cat-file', 'commit', commit])).split('\n\n')[0] ?? '';
  const parents = Array.from(header.matchAll(/^parent (\w+)/gm), ([, id = '']) => id);
  return parents.length > 1 ? parents : [];
}

/** For a service that names no target branch. The first parent of the host's trial merge is a commit of that branch. */
async function targetByMerge(repo: Repository, number: string | undefined): Promise<string | undefined> {
  const merge = number === undefined ? undefined : await fetchTip(repo, `refs/pull/${number}/merge`);
  return merge === undefined ? undefined : (await parentsOfMerge(repo, merge))[0];
}

/**
 * The commit to compare with, or undefined where none is safe. `forkPoint` is where the job's commit left the target
 * or the default branch.
 */
export async function chooseBase(
  repo: Repository,
  job: Partial<Job>,
  head: JobHead,
  forkPoint: string | undefined,
): Promise<string | undefined> {
  const isTag = head.ref?.startsWith('refs/tags/');
  // The target may have moved on, or taken the pull request in, since the service made its merge.
  const merged =
    head.ref?.endsWith('/merge') && !head.ref.startsWith(BRANCHES)
      ? (await parentsOfMerge(repo, head.commit))[0]
      : undefined;
  const isForTarget = job.target !== undefined || (job.request !== undefined && !job.request.isApart);
  const lacksTarget = isForTarget && job.target === undefined;
  const named =
    job.base ??
    merged ??
    (lacksTarget ? await targetByMerge(repo, job.request?.number) : undefined) ??
    (isForTarget || isTag ? undefined : job.before);
  const commit = named === undefined ? undefined : await fetchCommit(repo, named);
  const common = await commonAncestor(repo, head.commit, commit);
  // The default branch stands in neither for a pull request's target nor for a successful build.
  const takesForkPoint = !isTag && !lacksTarget && (isForTarget || !job.needsSuccess);
  // After a forced push, the commit before it is no ancestor, and what was dropped has changed too.
  const base =
    common !== undefined && (common === commit || isForTarget) ? common : takesForkPoint ? forkPoint : undefined;
  return base === head.commit ? undefined : base;
}

export async function forkPointOf(repo: Repository, branch: string, head: JobHead): Promise<string | undefined> {
  if (head.ref === BRANCHES + branch) return undefined;
  return commonAncestor(repo, head.commit, await fetchTip(repo, BRANCHES + branch));
}

export function parentlessCommit(repo: Repository, tree: string, message: string): Promise<string> {
  const stamp = 'monosparse <monosparse@localhost> 0 +0000';
  return repo.git.text(['hash-object', '-w', '-t', 'commit', '--stdin'], {
    input: `tree ${tree}\nauthor ${stamp}\ncommitter ${stamp}\n\n${message}\n`,
  });
}

/** Stores the base as a ref, and fetches what a diff against it reads, since later steps may have no token. */
export async function recordBase(repo: Repository, head: string, base?: string, forkPoint?: string): Promise<string> {
  const commit = base ?? (await parentlessCommit(repo, await repo.git.text(['mktree'], { input: '' }), 'No base'));
  const others = sortedUnique([base ?? [], forkPoint ?? []].flat());
  await prefetchTrees(repo, [head, ...others]);
  const changes = await Promise.all(others.map((other) => diffTrees(repo.git, other, head)));
  const blobs = changes.map((list) => list.flatMap(({ oids }) => oids));
  await prefetch(repo, blobs.filter((oids) => oids.length <= CHANGED_BLOBS_AT_MOST).flat());
  await repo.git.bytes(['update-ref', BASE_REF, commit]);
  await editSharedConfig(repo, [
    configEdit.set(JOB_SETTING, `${head} ${commit}`),
    ...(base === undefined ? [configEdit.set(NO_BASE_SETTING, commit)] : []),
  ]);
  return commit;
}
