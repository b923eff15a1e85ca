import * as path from 'node:path';
import { isCiJob } from '../../core/git/environment';
import { CI_SETTING } from '../../core/git/own-settings';
import { openRepository, reopen, type Repository } from '../../core/git/repository';
import type { Git } from '../../core/git/run';
import { linkedWorktrees } from '../../core/git/worktrees';
import { objectOnDisk } from '../../core/profiles/json';
import { dropEndedSnapshots } from '../../core/rescue/displaced';
import { exists, lstat } from '../../core/support/disk';
import { failure, MonosparseError } from '../../core/support/errors';
import { indentedList } from '../../core/support/text';
import { withGit, type CommonOptions, type Outcome } from '../../core/worktree/enter';
import { withLock } from '../../core/worktree/worktree-lock';
import { disable } from '../checkout';
import { forgetAccess } from './access';
import { hasGitDir, isInClone, jobFolder } from './folder';
import { distrustFolder, trustFolder } from './owner';
import { readJob } from './services';
import { replaceByStub } from './stub';
import { removeTraces } from './traces';
import { unsavedInJob } from './unsaved';

export interface CiCleanupOptions extends CommonOptions {
  /** In a CI job, also drop what no remote has: commits, stashes, refs and work in submodules. Elsewhere it has no effect. */
  force?: boolean;
}

export interface CiCleanupResult extends Outcome {
  /** Null where the folder holds no clone that `ci` has set up, so that nothing was done. */
  root: string | null;
  /** `kept`: every file is back. `replaced`: an ordinary repository of the files on disk stands in for the clone. */
  clone: 'kept' | 'replaced' | null;
}

async function ownClone(git: Git): Promise<Repository | undefined> {
  // A folder that Git cannot open is for the next checkout to deal with.
  if (!(await isInClone(git)) || (await git.attempt(['rev-parse', '--show-toplevel'])).exitCode !== 0) return undefined;
  const repo = await openRepository(git);
  const isAround = hasGitDir(git.context.cwd) && repo.prefix !== '';
  return !isAround && repo.config.flag(CI_SETTING, 'local') ? repo : undefined;
}

/** `isJob` allows what could lose work. */
async function release(
  repo: Repository,
  options: CiCleanupOptions,
  isJob: boolean,
  jobRef?: string,
): Promise<CiCleanupResult> {
  const { root } = repo;
  dropEndedSnapshots(repo);
  const isReplaceable = isJob && lstat(path.join(root, '.git'))?.isDirectory() && linkedWorktrees(repo).length === 0;
  const unsaved = isReplaceable && !options.force ? await unsavedInJob(repo, jobRef) : [];
  const mayReplace = isReplaceable && unsaved.length === 0;
  const replace = async (warnings: string[]): Promise<CiCleanupResult> => {
    await withLock({ repo, warnings }, 'ci', (session) => replaceByStub(session.repo));
    return { root, clone: 'replaced', warnings };
  };
  if (mayReplace && repo.config.subsections('remote', 'promisor').length > 0) return replace([]);
  try {
    const { warnings } = await disable({ ...options, cwd: root });
    await forgetAccess(repo);
    await removeTraces(await reopen(repo));
    return { root, clone: 'kept', warnings };
  } catch (error) {
    if (!(error instanceof MonosparseError) || options.signal?.aborted) throw error;
    if (mayReplace) return replace([`The clone could not be kept. ${error.message}`]);
    // The next job must not find the token, whatever else fails.
    if (isJob) await forgetAccess(repo);
    if (!isReplaceable) throw error;
    throw failure(
      `The clone's files could not be brought back. ${error.message}\nIt holds this, which no remote has:\n${indentedList(unsaved)}`,
      'Push it, or drop it with "monosparse ci --cleanup --force".',
    );
  }
}

/** Leaves the folder of a job that ran `ci` fit for an ordinary checkout. */
export function cleanUpCi(options: CiCleanupOptions = {}): Promise<CiCleanupResult> {
  const job = readJob(process.env, objectOnDisk);
  const isJob = job !== undefined || isCiJob();
  return withGit(options, async (git) => {
    const nothing: CiCleanupResult = { root: null, clone: null, warnings: [] };
    if (!exists(git.context.cwd)) return nothing;
    const folder = jobFolder(git.context.cwd, job);
    // This step may have another home than the one that ran `ci`.
    if (isJob && hasGitDir(folder)) await trustFolder(git, folder);
    try {
      const repo = await ownClone(git);
      return repo ? await release(repo, { ...options, signal: git.context.signal }, isJob, job?.ref) : nothing;
    } finally {
      await distrustFolder(git, folder);
    }
  });
}
