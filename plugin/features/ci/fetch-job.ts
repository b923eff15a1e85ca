// From a job to the move of HEAD that reaches its commit, with its base and its branches.
import { resolveTarget, type Target } from '../../core/change/target';
import { mergeBase } from '../../core/git/history';
import { findBranch, refMovedError, resolveCommit, unpushedCommits } from '../../core/git/refs';
import { asRemoteBranch, remoteDefaultBranch, trackingRef } from '../../core/git/remotes';
import { BRANCHES, type Repository } from '../../core/git/repository';
import type { Session } from '../../core/git/session';
import type { SelectionOptions } from '../../core/model/selection';
import { badInput } from '../../core/support/errors';
import { chooseBase, fetchNamed, forkPointOf, jobRemote, recordBase } from './commits';
import { chooseHead } from './head';
import type { Job } from './services';

export interface JobTarget {
  commit: string;
  target: Target | undefined;
  /** Undefined where no commit is safe to compare with. `baseCommit` is then an empty one. */
  base?: string;
  baseCommit: string;
  /** Points the local default branch at the remote's, which is what `nx affected` compares with. */
  updateMainBranch: () => Promise<void>;
}

/** The local branches with commits that no remote has. Call this before a fetch moves the remote-tracking branches. */
async function branchesWithWork({ git }: Repository, names: readonly string[]): Promise<string[]> {
  const counts = await Promise.all(names.map((name) => unpushedCommits(git, [BRANCHES + name])));
  return names.filter((_, index) => (counts[index] ?? 0) > 0);
}

async function givenBase(repo: Repository, written: string, head: string): Promise<string> {
  const [, start = '', ancestry = ''] = /^(.*?)([~^][~^\d]*)?$/.exec(written) ?? [];
  const tip = start === 'HEAD' ? head : (await fetchNamed(repo, start))?.commit;
  if (tip !== undefined) return mergeBase(repo, tip + ancestry, head);
  throw badInput(`--base: ${jobRemote(repo)} has no branch, tag or commit "${start}".`, 'Check the name.');
}

/** `chosen` is as for `chooseHead`. */
export async function fetchJob(
  session: Session,
  job: Partial<Job>,
  chosen: string | undefined,
  options: Pick<SelectionOptions, 'base' | 'affected'> & { force?: boolean },
): Promise<JobTarget> {
  const { repo, warnings } = session;
  const remote = jobRemote(repo);
  const mainBranch = job.target ?? job.defaultBranch ?? (await remoteDefaultBranch(repo, remote));
  const written = [mainBranch ?? [], job.ref?.replace(BRANCHES, '') ?? []].flat();
  const named = written.flatMap((name) => [name, asRemoteBranch(repo, name)?.branch ?? []].flat());
  const tips = new Map(await Promise.all(named.map(async (name) => [name, await findBranch(repo.git, name)] as const)));
  const untouchable = options.force ? [] : await branchesWithWork(repo, named);
  const head = await chooseHead(session, job, chosen, mainBranch);
  const forkPoint = mainBranch === undefined ? undefined : await forkPointOf(repo, mainBranch, head);
  const base =
    options.base === undefined
      ? await chooseBase(repo, job, head, forkPoint)
      : await givenBase(repo, options.base, head.commit);
  const baseCommit = await recordBase(repo, head.commit, base, forkPoint);
  if (base === undefined && options.affected) {
    warnings.push(
      'This job has no commit that is safe to compare with, so every project counts as affected. --base names one.',
    );
  }
  if (base === head.commit && !options.affected) {
    warnings.push('The base is the head itself, so nothing counts as changed.');
  }
  for (const name of untouchable) {
    warnings.push(`The branch ${name} has commits that an earlier job made, and stays as it is. --force resets it.`);
  }
  const jobBranch = head.ref?.startsWith(BRANCHES) ? head.ref.slice(BRANCHES.length) : undefined;
  const branch = untouchable.includes(jobBranch ?? '') ? undefined : jobBranch;
  if (branch !== undefined) await repo.git.bytes(['update-ref', trackingRef({ remote, branch }), head.commit]);

  const target = await resolveTarget(repo, { ref: head.commit, resetBranch: branch });
  if (target && branch !== undefined) {
    if (tips.has(branch) && target.move.branchUpdate?.was !== tips.get(branch)) throw refMovedError(branch);
    target.upstream = { remote, branch };
  }
  const updateMainBranch = async (): Promise<void> => {
    if (mainBranch === undefined || mainBranch === branch || untouchable.includes(mainBranch)) return;
    const tip = await resolveCommit(repo.git, trackingRef({ remote, branch: mainBranch }));
    const update = [BRANCHES + mainBranch, tip ?? '', tips.get(mainBranch) ?? ''];
    if (tip) await repo.git.bytes(['update-ref', '-m', 'monosparse ci', ...update]);
  };
  return { commit: head.commit, target, base, baseCommit, updateMainBranch };
}
