// From what the user typed to a move of HEAD, with `git checkout`'s rules.
import { locateCommit, type Located } from '../git/history';
import { checkBranchName, findBranch, unpushedCommits, type HeadMove } from '../git/refs';
import type { RemoteBranch } from '../git/remotes';
import { BRANCHES, headCommit, type Repository } from '../git/repository';
import { orWarn } from '../git/session';
import { otherWorktrees } from '../git/worktrees';
import { runGitHook } from '../hooks/users-hooks';
import { badInput, contradiction, failure } from '../support/errors';
import { count } from '../support/text';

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

async function checkIsFree(repo: Repository, name: string): Promise<void> {
  const holder = (await otherWorktrees(repo)).find(({ branch }) => branch === name);
  if (!holder || name === repo.head.branch) return;
  throw failure(
    `The branch ${name} is checked out in ${holder.root}.`,
    'Work there, or start another branch from it with -b.',
  );
}

async function createdTarget(repo: Repository, name: string, start: Located, options: TargetOptions): Promise<Target> {
  await checkBranchName(repo.git, name);
  const existing = await findBranch(repo.git, name);
  if (existing && options.resetBranch === undefined) {
    throw badInput(`The branch ${name} already exists.`, 'Check it out without -b, or reset it with -B.');
  }
  if (existing) await checkIsFree(repo, name);
  const reason = `branch: ${existing ? 'Reset to' : 'Created from'} ${options.ref ?? 'HEAD'}`;
  const tracks = start.isBareName || repo.config.flag('branch.autoSetupMerge') !== false;
  return {
    move: { from: repo.head, to: { branch: name, commit: start.commit }, branchUpdate: { was: existing, reason } },
    upstream: tracks ? start.upstream : undefined,
  };
}

/** Gives undefined when HEAD stays where it is. Fetches a ref that only the remote has. */
export async function resolveTarget(repo: Repository, options: TargetOptions): Promise<Target | undefined> {
  const { newBranch, resetBranch } = options;
  if (newBranch !== undefined && resetBranch !== undefined) throw contradiction('-b and -B');
  const ref = options.ref === '-' ? await previousRef(repo) : options.ref === 'HEAD' ? undefined : options.ref;
  const local = ref === undefined ? undefined : await findBranch(repo.git, ref);
  const name = newBranch ?? resetBranch;
  if (name !== undefined) {
    const start = ref === undefined || local ? { commit: local ?? headCommit(repo) } : await locateCommit(repo, ref);
    return createdTarget(repo, name, start, options);
  }
  if (ref === undefined || (local && ref === repo.head.branch)) return undefined;
  if (local) {
    await checkIsFree(repo, ref);
    return { move: { from: repo.head, to: { branch: ref, commit: local } } };
  }
  const located = await locateCommit(repo, ref);
  if (located.isBareName) return createdTarget(repo, ref, located, options);
  return { move: { from: repo.head, to: { commit: located.commit } } };
}

/** What `git checkout` does once HEAD has moved. */
export async function afterCheckout(repo: Repository, { move }: Target, warnings: string[]): Promise<void> {
  const { from, to } = move;
  await orWarn(warnings, 'Commits that are left on no branch were not looked for', async () => {
    if (!from.commit || from.branch !== undefined) return;
    const left = await unpushedCommits(repo.git, [from.commit], [to.commit, '--branches', '--tags']);
    if (left === 0) return;
    warnings.push(
      `You left ${count(left, 'commit')} on no branch. To keep them: git branch NAME ${from.commit.slice(0, 10)}`,
    );
  });
  await runGitHook(repo, ['post-checkout', from.commit ?? '0'.repeat(to.commit.length), to.commit, '1'], warnings);
}
