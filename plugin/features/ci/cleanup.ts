import * as path from 'node:path';
import { configEdit, editConfig } from '../../core/git/config';
import { CI_SETTING, JOB_SETTING, NO_BASE_SETTING } from '../../core/git/own-settings';
import { resolveCommit, unpushedCommits } from '../../core/git/refs';
import {
  editSharedConfig,
  openRepository,
  patternsFile,
  privatePath,
  reopen,
  type Repository,
} from '../../core/git/repository';
import type { Git } from '../../core/git/run';
import { worktreeConfigFile } from '../../core/git/sparse';
import { localWork } from '../../core/git/status';
import { holdsIgnoredFiles, openSubmodule, populatedSubmodules, unsavedWork } from '../../core/git/submodules';
import { unpushedInGitDir } from '../../core/git/unpushed';
import { linkedWorktrees } from '../../core/git/worktrees';
import { removeHooks } from '../../core/hooks/install';
import { objectOnDisk } from '../../core/profiles/json';
import { dropEndedSnapshots } from '../../core/rescue/displaced';
import { exists, lstat, readText, remove } from '../../core/support/disk';
import { failure, MonosparseError } from '../../core/support/errors';
import { count, indentedList } from '../../core/support/text';
import { withGit, type CommonOptions, type Outcome } from '../../core/worktree/enter';
import { withLock } from '../../core/worktree/worktree-lock';
import { disable } from '../checkout';
import { forgetAccess } from './access';
import { BASE_REF } from './commits';
import { distrustFolder, hasGitDir, isInClone, isInJob, jobFolder, trustFolder } from './folder';
import { noteFile } from './head';
import { readJob, type Job } from './services';
import { replaceByStub } from './stub';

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

/** Describes the work that no remote has and that a stub would lose. The worktree's files stay in any case. */
async function unsavedInJob(repo: Repository, jobRef: string | undefined): Promise<string[]> {
  const fetched = repo.config.get(JOB_SETTING)?.split(' ').slice(0, 1);
  // A job for a tag has fetched that tag, and this step may have no token to ask the remote with.
  const isAsFetched = jobRef !== undefined && (await resolveCommit(repo.git, jobRef)) === fetched?.[0];
  const commits = await unpushedCommits(repo.git, ['HEAD', '--branches', 'refs/stash'], fetched);
  // A stub has the index's version of each file on disk, and of no other.
  const staged = (await localWork(repo.git)).filter(({ kind, path }) => kind === 'staged' && !repo.layout?.holds(path));
  const found = [
    ...(commits > 0 ? [count(commits, 'unpushed commit')] : []),
    ...staged.map(({ path }) => `${path} (staged)`),
    ...(await unpushedInGitDir(repo, isAsFetched ? jobRef : undefined)),
  ];
  for (const submodule of await populatedSubmodules(repo)) {
    const work = await unsavedWork(await openSubmodule(repo, submodule));
    if (await holdsIgnoredFiles(repo, submodule)) work.push('ignored files');
    found.push(...work.map((item) => `${submodule}: ${item}`));
  }
  return found;
}

const SPARSE_SETTINGS = ['core.sparseCheckout', 'core.sparseCheckoutCone', 'index.sparse'];

/** Takes the settings of `ci` out of a clone that stays, once every file is back. */
async function removeTraces(repo: Repository): Promise<void> {
  await removeHooks(repo);
  const own = worktreeConfigFile(repo);
  // A "false" here would overrule the sparse checkout that a later job sets up in the shared config.
  await editConfig(repo.git, own, SPARSE_SETTINGS.map(configEdit.unset));
  const isEmpty = readText(own)?.trim() === '';
  if (isEmpty) remove(own);
  remove(patternsFile(repo));
  await repo.git.bytes(['update-ref', '-d', BASE_REF]);
  const isAlone = linkedWorktrees(repo).length === 0;
  const shared = isAlone ? [...SPARSE_SETTINGS, ...(isEmpty ? ['extensions.worktreeConfig'] : [])] : [];
  await editSharedConfig(repo, [...shared, JOB_SETTING, NO_BASE_SETTING, CI_SETTING].map(configEdit.unset));
  remove(isAlone ? privatePath(repo) : noteFile(repo));
}

/** Only inside a CI job may the clone be replaced, which could lose work. */
async function cleanUp(repo: Repository, job: Job | undefined, options: CiCleanupOptions): Promise<CiCleanupResult> {
  const isJob = isInJob(job);
  const { root } = repo;
  dropEndedSnapshots(repo);
  const isReplaceable = isJob && lstat(path.join(root, '.git'))?.isDirectory() && linkedWorktrees(repo).length === 0;
  const unsaved = isReplaceable && !options.force ? await unsavedInJob(repo, job?.ref) : [];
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
  return withGit(options, async (git) => {
    const nothing: CiCleanupResult = { root: null, clone: null, warnings: [] };
    if (!exists(git.context.cwd)) return nothing;
    const folder = jobFolder(git.context.cwd, job);
    // This step may have another home than the one that ran `ci`.
    if (isInJob(job) && hasGitDir(folder)) await trustFolder(git, folder);
    try {
      const repo = await ownClone(git);
      return repo ? await cleanUp(repo, job, { ...options, signal: git.context.signal }) : nothing;
    } finally {
      await distrustFolder(git, folder);
    }
  });
}
