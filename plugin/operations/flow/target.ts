// From what the user typed to a move of HEAD, with `git checkout`'s rules.
import { locateCommit } from '../../git/history';
import type { Located } from '../../git/history';
import { checkBranchName, findBranch } from '../../git/refs';
import type { Branch, HeadMove } from '../../git/refs';
import type { RemoteBranch } from '../../git/remotes';
import { BRANCHES, headCommit } from '../../git/repository';
import type { Repository } from '../../git/repository';
import { badInput, failure } from '../../support/errors';

export interface TargetOptions {
  /** A branch, tag or commit, here or on the remote, or `-` for the one before. */
  ref?: string;
  /** `-b`: create this branch at `ref`. */
  newBranch?: string;
  /** `-B`: create this branch at `ref`, or reset it. */
  resetBranch?: string;
}

export interface Target {
  move: HeadMove;
  /** What the target branch is to track. */
  upstream?: RemoteBranch;
}

async function previousRef(repo: Repository): Promise<string> {
  const name = await repo.git.optional(['rev-parse', '--verify', '--quiet', '--symbolic-full-name', '@{-1}']);
  if (name === undefined) throw badInput('There is no previous branch to go back to.', 'Name the branch.');
  return name.startsWith(BRANCHES) ? name.slice(BRANCHES.length) : '@{-1}';
}

function checkIsFree(repo: Repository, name: string, branch: Branch | undefined): void {
  if (!branch?.worktree || name === repo.head.branch) return;
  throw failure(
    `The branch ${name} is checked out in ${branch.worktree}.`,
    'Work there, or start another branch from it with -b.',
  );
}

async function createdTarget(repo: Repository, name: string, start: Located, options: TargetOptions): Promise<Target> {
  await checkBranchName(repo.git, name);
  const existing = await findBranch(repo.git, name);
  if (existing && options.resetBranch === undefined) {
    throw badInput(`The branch ${name} already exists.`, 'Check it out without -b, or reset it with -B.');
  }
  checkIsFree(repo, name, existing);
  const branchUpdate = {
    was: existing?.commit,
    reason: `branch: ${existing ? 'Reset to' : 'Created from'} ${options.ref ?? 'HEAD'}`,
  };
  const tracks = start.isBareName || repo.config.flag('branch.autoSetupMerge') !== false;
  return {
    move: { from: repo.head, to: { branch: name, commit: start.commit }, branchUpdate },
    upstream: tracks ? start.upstream : undefined,
  };
}

/** Gives undefined when HEAD stays where it is. Fetches a ref that only the remote has. */
export async function resolveTarget(repo: Repository, options: TargetOptions): Promise<Target | undefined> {
  const { newBranch, resetBranch } = options;
  if (newBranch !== undefined && resetBranch !== undefined) {
    throw badInput('-b and -B contradict each other.', 'Pass one of them.');
  }
  const ref = options.ref === '-' ? await previousRef(repo) : options.ref === 'HEAD' ? undefined : options.ref;
  const local = ref === undefined ? undefined : await findBranch(repo.git, ref);
  const name = newBranch ?? resetBranch;
  if (name !== undefined) {
    return createdTarget(
      repo,
      name,
      local ?? (ref === undefined ? { commit: headCommit(repo) } : await locateCommit(repo, ref)),
      options,
    );
  }
  if (ref === undefined || (local && ref === repo.head.branch)) return undefined;
  if (local) {
    checkIsFree(repo, ref, local);
    return { move: { from: repo.head, to: { branch: ref, commit: local.commit } } };
  }
  const located = await locateCommit(repo, ref);
  return located.isBareName
    ? createdTarget(repo, ref, located, options)
    : { move: { from: repo.head, to: { commit: located.commit } } };
}
