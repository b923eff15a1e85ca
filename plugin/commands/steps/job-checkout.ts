// From a job to its commit on disk, with its base and its branches.
import type { Session } from '../../change/session';
import { resolveTarget } from '../../change/target';
import { amend } from '../../context/amend';
import { writeLoan } from '../../context/loan';
import { mergeBase } from '../../git/history';
import { findBranch, movedMeanwhile, resolveCommit, unpushedCommits } from '../../git/refs';
import { defaultRemote, remoteDefaultBranch, trackingRef } from '../../git/remotes';
import { BRANCHES, reopen } from '../../git/repository';
import type { Repository } from '../../git/repository';
import { chooseBase, fetchHead, fetchNamed, forkPointOf, recordBase } from '../../jobs/commits';
import { discardFiles } from '../../jobs/leftovers';
import type { Job } from '../../jobs/services';
import { emptySelection } from '../../planning/selection';
import type { SelectionOptions } from '../../planning/selection';
import { badInput, ExitCode, MonosparseError, refusal } from '../../support/errors';
import { realign } from './realign';
import type { Realigned } from './summary';

type Options = SelectionOptions & { force?: boolean; lfs?: boolean };

/** The local branches with commits that no remote has. To be asked before a fetch moves the remote's. */
async function branchesWithWork({ git }: Repository, names: readonly string[]): Promise<string[]> {
  const counts = await Promise.all(names.map((name) => unpushedCommits(git, [BRANCHES + name])));
  return names.filter((_, index) => (counts[index] ?? 0) > 0);
}

async function givenBase(repo: Repository, remote: string, written: string, head: string): Promise<string> {
  const [, start = '', ancestry = ''] = /^(.*?)([~^][~^\d]*)?$/.exec(written) ?? [];
  const tip = start === 'HEAD' ? head : (await fetchNamed(repo, remote, start))?.commit;
  if (tip === undefined) {
    throw badInput(`--base: ${remote} has no branch, tag or commit "${start}".`, 'Check the name.');
  }
  return mergeBase(repo, tip + ancestry, head);
}

export async function checkOutJob(
  start: Session,
  job: Partial<Job>,
  options: Options,
): Promise<Realigned & { base?: string; baseCommit: string }> {
  const { warnings } = start;
  let { repo } = start;
  const remote = defaultRemote(repo) ?? 'origin';
  const mainBranch = job.target ?? job.defaultBranch ?? (await remoteDefaultBranch(repo, remote));
  const named = [mainBranch ?? [], job.ref?.replace(BRANCHES, '') ?? []].flat();
  const tips = new Map(await Promise.all(named.map(async (name) => [name, await findBranch(repo.git, name)] as const)));
  const untouchable = options.force ? [] : await branchesWithWork(repo, named);
  const head = await fetchHead(repo, remote, { ...job, ref: job.ref ?? (job.commit ? undefined : mainBranch) });
  const forkPoint = mainBranch === undefined ? undefined : await forkPointOf(repo, remote, mainBranch, head);
  const base =
    options.base === undefined
      ? await chooseBase(repo, remote, job, head, forkPoint)
      : await givenBase(repo, remote, options.base, head.commit);
  const baseCommit = await recordBase(repo, head.commit, base, forkPoint);
  if (base === undefined && options.affected) {
    warnings.push('This job has no commit that is safe to compare with, so every project counts as affected.');
  }
  if (base === head.commit && !options.affected) {
    warnings.push('The base is the head itself, so nothing counts as changed.');
  }
  for (const name of untouchable) {
    warnings.push(`The branch ${name} has commits that an earlier job made, and stays as it is. --force resets it.`);
  }
  const branch = [head.ref?.startsWith(BRANCHES) ? head.ref.slice(BRANCHES.length) : undefined].find(
    (name) => !untouchable.includes(name ?? ''),
  );
  if (branch !== undefined) await repo.git.bytes(['update-ref', trackingRef({ remote, branch }), head.commit]);

  repo = { ...(await reopen(repo)), hasNoBlobs: false };
  const target = await resolveTarget(repo, { ref: head.commit, resetBranch: branch });
  if (target && branch !== undefined) {
    if (tips.has(branch) && target.move.branchUpdate?.was !== tips.get(branch)) throw movedMeanwhile(branch);
    target.upstream = { remote, branch };
  }
  const typed = { ...options, base: undefined, ...(options.affected && { base: baseCommit, head: head.commit }) };
  const align = (): Promise<Realigned> =>
    realign(
      { repo, warnings },
      {
        command: 'ci',
        state: undefined,
        select: (view) => amend(view, emptySelection(), typed),
        target,
        lfs: options.lfs === false ? false : undefined,
        mayRunTools: false,
      },
    );
  writeLoan(repo, undefined);
  const realigned = await align().catch((error: unknown) => {
    if (!(error instanceof MonosparseError) || error.exitCode !== ExitCode.refused) throw error;
    if (!options.force) throw refusal(error.message, 'Nothing was changed. Pass --force to discard it.', error.paths);
    discardFiles(repo, error.paths);
    return align();
  });
  // `nx affected` compares with the local branch.
  if (mainBranch !== undefined && mainBranch !== branch && !untouchable.includes(mainBranch)) {
    const tip = await resolveCommit(repo.git, trackingRef({ remote, branch: mainBranch }));
    if (tip)
      await repo.git.bytes([
        'update-ref',
        '-m',
        'monosparse ci',
        BRANCHES + mainBranch,
        tip,
        tips.get(mainBranch) ?? '',
      ]);
  }
  return { ...realigned, base, baseCommit };
}
