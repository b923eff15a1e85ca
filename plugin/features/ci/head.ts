// Which commit a job is for, where the folder already holds one that the job may have chosen.
import * as path from 'node:path';
import { BRANCHES, privatePath, type Repository } from '../../core/git/repository';
import type { Session } from '../../core/git/session';
import { readRecord, stampOf, writeRecord } from '../../core/support/disk';
import { badInput } from '../../core/support/errors';
import { commonAncestor, fetchHead, jobRemote, parentsOfMerge, type JobHead } from './commits';
import type { Job } from './services';

interface JobNote {
  job: string;
  commit: string;
  /** Tells whether Git has set HEAD since. */
  stamp: string;
}

export const noteFile = (repo: Repository): string => privatePath(repo, 'job.json');
const headStamp = (repo: Repository): string => stampOf(path.join(repo.gitDir, 'HEAD'));

export function noteJob(repo: Repository, { id = '' }: Partial<Job>, commit: string): void {
  writeRecord<JobNote>(noteFile(repo), { job: id, commit, stamp: headStamp(repo) });
}

/** HEAD, unless it is what `ci` left in an earlier job. */
export function chosenCommit(repo: Repository, { id }: Partial<Job>): string | undefined {
  const note = readRecord<JobNote>(noteFile(repo));
  const isLeftover = note && note.job !== id && note.commit === repo.head.commit && note.stamp === headStamp(repo);
  return isLeftover ? undefined : repo.head.commit;
}

/** A service's base is right only for its own commit, but a pull request's target is right for any. */
export function withRef(job: Partial<Job>, ref: string | undefined): Partial<Job> {
  if (ref === undefined || ref === job.commit) return job;
  const { service, id, defaultBranch, base, needsSuccess } = job;
  const isOwnBranch = [ref, BRANCHES + ref].includes(job.ref ?? '');
  const before = isOwnBranch ? job.before : undefined;
  const target = job.target ?? job.request?.target;
  const request = job.request && { ...job.request, isApart: false };
  return { service, id, defaultBranch, base, needsSuccess, before, ref, target, request };
}

async function holdsRequest(repo: Repository, job: Partial<Job>, head: JobHead, chosen: string): Promise<boolean> {
  const { request, isDispatched } = job;
  if (request?.head !== undefined) return request.head === chosen;
  if (request) return head.ref?.endsWith('/merge') === true && (await parentsOfMerge(repo, head.commit))[1] === chosen;
  if (!isDispatched) return false;
  const heads = await repo.git.lines(['ls-remote', '--', jobRemote(repo), 'refs/pull/*/head'], { isRemote: true });
  return heads.some((line) => line.startsWith(chosen));
}

/** `chosen` is the commit that the folder holds, if the job may have checked that out and `--ref` has not decided. */
export async function chooseHead(
  { repo, warnings }: Session,
  job: Partial<Job>,
  chosen: string | undefined,
  defaultBranch: string | undefined,
): Promise<JobHead> {
  if (job.service !== undefined && job.commit === undefined && job.ref === undefined) {
    throw badInput(
      `${job.service} names no commit for this job.`,
      'Pass --ref with the commit, or --ref HEAD for the one that is checked out.',
    );
  }
  const head = await fetchHead(repo, { ...job, ref: job.ref ?? (job.commit ? undefined : defaultBranch) });
  if (chosen === undefined || chosen === head.commit) return head;
  const [here, other] = [chosen, head.commit].map((commit) => commit.slice(0, 10));
  const isRequest = await holdsRequest(repo, job, head, chosen);
  if (isRequest && job.request && !job.request.isApart) {
    warnings.push(
      `The pull request's head, ${here}, is checked out and stays. For the service's commit, pass --ref ${head.commit}.`,
    );
    return { commit: chosen };
  }
  // A job that runs apart from its pull request often has secrets, so it must ask for the request's code by name.
  const isInDoubt = job.request?.isApart
    ? (await commonAncestor(repo, head.commit, chosen)) !== chosen
    : job.commit === undefined && head.ref !== BRANCHES + repo.head.branch;
  if (!isRequest && !isInDoubt) return head;
  throw badInput(
    `The folder holds ${isRequest ? `the pull request's head, ${here},` : here} and this job would replace it by ${other}${head.ref ? ` of ${head.ref}` : ''}.`,
    `Pass --ref HEAD to keep it, or --ref ${head.commit} to replace it.`,
  );
}
