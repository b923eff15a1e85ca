import * as path from 'node:path';
import { lstat, readText, remove } from '../support/disk';
import { badInput, failure, type MonosparseError } from '../support/errors';
import { BRANCHES, isLooseBranchAt, readHead, type Head, type Repository } from './repository';
import type { Git } from './run';

export function isObjectId(name: string): boolean {
  return /^([0-9a-f]{40}|[0-9a-f]{64})$/.test(name);
}

/** Never fetches. For an id that a partial clone lacks, `rev-parse` alone would fetch all of the commit's history. */
export async function resolveCommit(git: Git, name: string): Promise<string | undefined> {
  if (isObjectId(name)) {
    return (await git.lines(['rev-list', '--no-walk', '--missing=print', '--ignore-missing', name]))[0];
  }
  return git.optional(['rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`]);
}

export async function isValidRef(git: Git, ref: string): Promise<boolean> {
  return (await git.optional(['check-ref-format', ref])) !== undefined;
}

/** The commit of a local branch. */
export async function findBranch(git: Git, name: string): Promise<string | undefined> {
  const lines = await git.lines(['for-each-ref', '--format=%(refname)%00%(objectname)', BRANCHES + name]);
  return lines.map((line) => line.split('\0')).find(([ref]) => ref === BRANCHES + name)?.[1];
}

export function refNames(git: Git, ...kinds: string[]): Promise<string[]> {
  return git.lines(['for-each-ref', '--format=%(refname:short)', ...kinds.map((kind) => `refs/${kind}`)]);
}

export async function checkBranchName(git: Git, name: string): Promise<void> {
  if (!name.startsWith('-') && name !== 'HEAD' && (await isValidRef(git, BRANCHES + name))) return;
  throw badInput(`"${name}" is not a valid branch name.`, 'Choose another; "git help check-ref-format" has the rules.');
}

export async function isAncestor(git: Git, ancestor: string, commit: string): Promise<boolean> {
  return (await git.optional(['merge-base', '--is-ancestor', ancestor, commit])) !== undefined;
}

/** Commits reachable from `tips` that no remote is known to have, nor any of `elsewhere`. */
export async function unpushedCommits(
  git: Git,
  tips: readonly string[],
  elsewhere: readonly string[] = [],
): Promise<number> {
  const args = ['rev-list', '--count', '--ignore-missing', ...tips, '--not', '--remotes', ...elsewhere];
  return Number(await git.text(args));
}

/** A move of HEAD, as data for the journal. */
export interface HeadMove {
  from: Head;
  to: Head & { commit: string };
  /** Set when the target branch itself is created or moved; `was` is its commit before. */
  branchUpdate?: { was?: string; reason: string };
}

/** `git checkout -` reads this wording from the reflog. */
function reflogLine(from: Head, to: Head): string {
  return `checkout: moving from ${from.branch ?? from.commit} to ${to.branch ?? to.commit}`;
}

async function pointHead(git: Git, from: Head, to: Head): Promise<void> {
  if (to.branch !== undefined && to.branch === from.branch) return;
  if (to.branch !== undefined) {
    await git.bytes(['symbolic-ref', '-m', reflogLine(from, to), 'HEAD', BRANCHES + to.branch]);
  } else if (to.commit) {
    const expected = from.commit === undefined ? [] : [from.commit];
    await git.bytes(['update-ref', '--no-deref', '-m', reflogLine(from, to), 'HEAD', to.commit, ...expected]);
  }
}

export function refMovedError(ref: string): MonosparseError {
  return failure(`Another program moved ${ref} while this command ran.`, 'Nothing was changed. Run the command again.');
}

/** Our lock does not stop plain Git, so another terminal may have moved a ref that a change was planned from. */
export async function checkRefsUnmoved(repo: Repository, move?: HeadMove): Promise<void> {
  const now = await readHead(repo);
  if (now.commit !== repo.head.commit || now.branch !== repo.head.branch) throw refMovedError('HEAD');
  // A branch that is itself updated is checked by `update-ref`.
  if (move?.to.branch === undefined || move.branchUpdate) return;
  const { branch, commit } = move.to;
  if (!isLooseBranchAt(repo, branch, commit) && (await findBranch(repo.git, branch)) !== commit) {
    throw refMovedError(branch);
  }
}

export async function moveHead(git: Git, { from, to, branchUpdate }: HeadMove): Promise<void> {
  if (branchUpdate) {
    await git.bytes(['update-ref', '-m', branchUpdate.reason, BRANCHES + to.branch, to.commit, branchUpdate.was ?? '']);
  }
  await pointHead(git, from, to);
}

/** Takes back as much of a move as happened. A ref that has since moved on is left alone. */
export async function unmoveHead({ git, head }: Repository, { from, to, branchUpdate }: HeadMove): Promise<void> {
  if (head.branch === to.branch && head.commit === to.commit) await pointHead(git, to, from);
  const ref = BRANCHES + to.branch;
  if (!branchUpdate || (await resolveCommit(git, ref)) !== to.commit) return;
  const { was } = branchUpdate;
  const args = was ? ['-m', 'monosparse: undo', ref, was] : ['-d', ref];
  await git.bytes(['update-ref', ...args, to.commit]);
}

const MOVE_TAKES_AT_MOST_MS = 5_000;

/**
 * Removes the ref locks that a killed move left. Such a lock is ours if it was made just after `startedAt`, while
 * we held the index lock and had seen no lock there, and holds nothing but the start of what we were writing.
 */
export function clearMoveLocks(repo: Repository, move: HeadMove, startedAt: number): void {
  const { from, to, branchUpdate } = move;
  const symbolicRefs = [to, from].map((head) => `ref: ${BRANCHES}${head.branch}`);
  const values = [to.commit, from.commit, branchUpdate?.was, ...symbolicRefs];
  for (const lock of moveLocks(repo, move)) {
    const age = (lstat(lock)?.mtimeMs ?? -Infinity) - startedAt;
    const content = readText(lock)?.trim() ?? '';
    if (age >= 0 && age < MOVE_TAKES_AT_MOST_MS && values.some((value) => value?.startsWith(content))) remove(lock);
  }
}

export function moveLocks(repo: Repository, move: HeadMove): string[] {
  const branch = move.branchUpdate ? [path.join(repo.commonDir, `${BRANCHES}${move.to.branch}.lock`)] : [];
  return [path.join(repo.gitDir, 'HEAD.lock'), ...branch];
}
