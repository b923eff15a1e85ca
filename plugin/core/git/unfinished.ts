// The operations that Git can be in the middle of.
import * as path from 'node:path';
import { exists, readText } from '../support/disk';
import { refusal } from '../support/errors';
import { isLockedByCaller } from './locks';
import { BRANCHES, indexFile, type Repository } from './repository';

export type Operation = 'rebase' | 'am' | 'merge' | 'cherry-pick' | 'revert' | 'bisect';

const MARKERS: readonly [string, Operation][] = [
  ['rebase-merge', 'rebase'],
  ['rebase-apply/applying', 'am'],
  ['rebase-apply', 'rebase'],
  ['MERGE_HEAD', 'merge'],
];
/** These markers are refs, so with reftable they are not files. */
const MARKER_REFS: readonly [string, Operation][] = [
  ['CHERRY_PICK_HEAD', 'cherry-pick'],
  ['REVERT_HEAD', 'revert'],
];

export async function unfinishedOperation(repo: Repository): Promise<Operation | undefined> {
  const isFile = (name: string): boolean => exists(path.join(repo.gitDir, name));
  const marked = [...MARKERS, ...MARKER_REFS].find(([name]) => isFile(name));
  if (marked) return marked[1];
  for (const [name, operation] of repo.config.get('extensions.refStorage') === 'reftable' ? MARKER_REFS : []) {
    if (await repo.git.optional(['rev-parse', '--verify', '--quiet', name])) return operation;
  }
  // Between the commits of a series, only its list is left.
  const series = readText(path.join(repo.gitDir, 'sequencer', 'todo'));
  if (series !== undefined) return series.startsWith('revert') ? 'revert' : 'cherry-pick';
  return isFile('BISECT_LOG') ? 'bisect' : undefined;
}

export async function checkNothingUnfinished(repo: Repository): Promise<void> {
  const operation = await unfinishedOperation(repo);
  if (!operation) return;
  const wayOut =
    operation === 'bisect'
      ? 'End it with "git bisect reset"'
      : `Finish it with "git ${operation} --continue", or drop it with "git ${operation} --abort"`;
  throw refusal(`A ${operation} is in progress.`, `Nothing was changed. ${wayOut}, then try again.`);
}

/** The branch that a rebase will move when it ends. */
export function rebasedBranch(gitDir: string): string | undefined {
  const files = ['rebase-merge', 'rebase-apply'].map((folder) => path.join(gitDir, folder, 'head-name'));
  const [ref] = files.flatMap((file) => readText(file) ?? []);
  return ref?.startsWith(BRANCHES) ? ref.trim().slice(BRANCHES.length) : undefined;
}

/** The branch that a worktree with a detached HEAD will return to when its rebase or bisect ends. */
export function branchInOperation(gitDir: string): string | undefined {
  return rebasedBranch(gitDir) ?? readText(path.join(gitDir, 'BISECT_START'))?.trim();
}

/** A bisect visits whole commits, each of which the hooks realign. */
export async function isStoppedMidway(repo: Repository): Promise<boolean> {
  return ![undefined, 'bisect'].includes(await unfinishedOperation(repo));
}

/** Whether files may leave the disk now. Widening is safe at any time. */
export async function canNarrow(repo: Repository): Promise<boolean> {
  return !(await isStoppedMidway(repo)) && !(await isLockedByCaller(indexFile(repo)));
}
