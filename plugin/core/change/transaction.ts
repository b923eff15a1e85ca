// The journalled change: it lands whole, or it is undone.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { editConfig } from '../git/config';
import { checkOutFiles } from '../git/index-update';
import { foreignLockError, isLockedByCaller, lockAsGit } from '../git/locks';
import { checkRefsUnmoved, moveHead, moveLocks, type HeadMove } from '../git/refs';
import { trackingEdits } from '../git/remotes';
import { editSharedConfig, indexFile, isPopulated, patternsFile, type Repository } from '../git/repository';
import type { Git } from '../git/run';
import { orWarn } from '../git/session';
import { enableWorktreeConfig, worktreeConfigFile } from '../git/sparse';
import { STAY_SPARSE } from '../git/status';
import type { TreeEntry } from '../model/tree';
import { exists, lstat, readBytes, readText, remove, rename, stampOf, writeAtomically } from '../support/disk';
import { explain, failure } from '../support/errors';
import { interruption } from '../support/interruption';
import { pathsOf } from '../support/paths';
import { identify } from '../support/processes';
import { count, indentedList } from '../support/text';
import { clearJournal, finishJournal, journalFile, needsRecovery, stateFile, type Journal } from '../worktree/journal';
import { renderState } from '../worktree/state';
import { undo } from '../worktree/undo';
import { touchesFiles, usesSparseIndex, type Change } from './change';
import { moveFiles } from './move-files';
import type { Prefetched } from './prefetch';
import type { Target } from './target';

/** Runs once the files are in place, while the change can still be undone. Its Git sees the draft index. */
type BeforeLanding = (git: Git) => Promise<void>;

/** Git replaces an index by renaming, so a hard link is a safe copy. It also keeps the time that Git judges files by. */
function draftTheIndex(repo: Repository): void {
  const [index, draft] = [indexFile(repo), journalFile(repo, 'draftIndex')];
  try {
    fs.linkSync(index, draft);
  } catch {
    fs.cpSync(index, draft, { preserveTimestamps: true });
  }
}

function noteWriter(repo: Repository, pid: number): void {
  try {
    fs.writeFileSync(journalFile(repo, 'writer'), JSON.stringify({ version: 1, ...identify(pid) }));
  } catch {
    // Git is already running. If the disk is full, it will say so.
  }
}

async function writeTree(repo: Repository, change: Change, refills: readonly TreeEntry[], draft: Git): Promise<void> {
  const git = draft.with({ writesFiles: true, onStart: (pid) => noteWriter(repo, pid) });
  const written = pathsOf([...change.written, ...refills]);
  git.step(`Writing ${count(written.length, 'file')}, removing ${count(change.removed.length, 'file')}`);
  const isSparse = await moveFiles(repo, change, git);
  refills.forEach((entry) => remove(path.join(repo.root, entry.path)));
  const notOnDisk = (paths: readonly string[]): string[] =>
    paths.filter((file) => !exists(`${repo.root}${path.sep}${file}`));
  // Where a folder enters the cone and gains a file in the same step, Git clears its other files' skip bits
  // without writing them.
  const remaining = notOnDisk(written);
  await checkOutFiles(git.with({ config: isSparse ? STAY_SPARSE : ['index.sparse=false'] }), remaining, true);
  const absent = notOnDisk(remaining);
  if (absent.length > 0) {
    throw failure(
      `Git did not write these files:\n${indentedList(absent)}`,
      'Check the free space and the permissions there.',
    );
  }
  // Writing the index again collapses the folders outside the cone.
  if (usesSparseIndex(change) && !isSparse) await git.bytes(['update-index', '--force-write-index']);
}

async function moveHeadUnderJournal(repo: Repository, move: HeadMove): Promise<void> {
  const foreign = moveLocks(repo, move).find((lock) => fs.existsSync(lock));
  if (foreign) throw foreignLockError(foreign);
  fs.writeFileSync(journalFile(repo, 'moving'), '');
  await moveHead(repo.git, move);
}

function trackingOf(repo: Repository, target: Target | undefined): ReturnType<typeof trackingEdits> {
  const branch = target?.move.to.branch;
  return target?.upstream && branch ? trackingEdits(repo, branch, target.upstream) : { edits: [], undo: [] };
}

/** Everything before the moment of no return. */
async function draftChange(
  repo: Repository,
  change: Change,
  { git, refills }: Prefetched,
  beforeLanding: BeforeLanding,
): Promise<void> {
  const { plan, target, patterns, settings } = change;
  const draft = git.with({ env: { GIT_INDEX_FILE: journalFile(repo, 'draftIndex') } });
  if (isPopulated(repo)) draftTheIndex(repo);
  if (patterns !== undefined) writeAtomically(patternsFile(repo), patterns);
  await editConfig(repo.git, worktreeConfigFile(repo), settings);
  if (touchesFiles(change) || refills.length > 0) await writeTree(repo, change, refills, draft);
  await beforeLanding(draft);
  await editSharedConfig(repo, trackingOf(repo, target).edits);
  // `git reset --soft`, and a commit that waited for its message, do not need the index lock.
  await checkRefsUnmoved(repo, target?.move);
  if (target) await moveHeadUnderJournal(repo, target.move);
  const state = plan.selection && renderState(plan.selection);
  if (state && state !== readText(stateFile(repo))) fs.writeFileSync(journalFile(repo, 'draftState'), state);
  const { signal } = repo.git.context;
  if (signal?.aborted) throw interruption(signal.reason);
  rename(journalFile(repo, 'journal'), journalFile(repo, 'ready'));
}

/** Gives false, having changed nothing, if the index is no longer the one that the change was worked out from. */
export async function runTransaction(
  change: Change,
  prefetched: Prefetched,
  beforeLanding: BeforeLanding,
): Promise<boolean> {
  const { plan, target } = change;
  const { repo, warnings, command = '' } = plan.revision.session;
  if (change.settings.length > 0) await enableWorktreeConfig(repo);
  const journal: Journal = {
    version: 1,
    command,
    patterns: readBytes(patternsFile(repo))?.toString('base64'),
    worktreeConfig: readBytes(worktreeConfigFile(repo))?.toString('base64'),
    configUndo: trackingOf(repo, target).undo,
    move: target?.move,
    written: [...change.written, ...prefetched.refills],
    removed: change.removed,
    deleted: change.survey.work.filter((item) => !lstat(path.join(repo.root, item.path))).map((item) => item.path),
    leftPointers: plan.lfs !== 'download',
    removesState: !plan.selection,
  };
  // Git clears the skip bit of each file that it finds on disk. So where our caller holds the index, a change that only
  // widens can do without it.
  const leavesIndex =
    plan.onlyWidens === true &&
    !repo.config.flag('sparse.expectFilesOutsideOfPatterns') &&
    (await isLockedByCaller(indexFile(repo)));
  const unlock = leavesIndex ? (): void => undefined : await lockAsGit(indexFile(repo));
  if (isPopulated(repo) && stampOf(indexFile(repo)) !== change.survey.indexStamp) {
    unlock();
    return false;
  }
  try {
    await checkRefsUnmoved(repo);
    clearJournal(repo);
    writeAtomically(journalFile(repo, 'journal'), JSON.stringify(journal));
    await draftChange(repo, change, prefetched, beforeLanding);
    if (!leavesIndex) rename(journalFile(repo, 'draftIndex'), indexFile(repo));
    // A draft that Git never rewrote is the index itself, and renaming such a link leaves both names.
    remove(journalFile(repo, 'draftIndex'));
  } catch (error) {
    // With no journal, nothing has been touched.
    if (needsRecovery(repo)) {
      await undo(repo, journal).catch((undoError: unknown) => {
        throw failure(
          `${explain(error)}\nThe change could not be undone yet: ${explain(undoError)}`,
          'Mend that, then run any monosparse command to complete the undo.',
        );
      });
    }
    unlock();
    throw error;
  }
  // The change has landed. A journal that stays is finished by the next command.
  await orWarn(warnings, 'The change was made, but not recorded yet', () => finishJournal(repo, journal));
  unlock();
  return true;
}
