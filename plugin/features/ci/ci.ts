import * as path from 'node:path';
import { apply } from '../../core/change/apply';
import { diff } from '../../core/change/diff';
import { refuseIfWorkStays } from '../../core/change/staying-work';
import type { CheckoutResult } from '../../core/change/summary';
import { configEdit } from '../../core/git/config';
import { CI_SETTING } from '../../core/git/own-settings';
import { defaultRemote, refspecOf } from '../../core/git/remotes';
import { editSharedConfig, reopen, type Repository } from '../../core/git/repository';
import type { Git } from '../../core/git/run';
import { withoutTools, type Session } from '../../core/git/session';
import { withholding } from '../../core/git/withheld';
import { removeHooks } from '../../core/hooks/install';
import { hasLauncher } from '../../core/hooks/launcher';
import { skeletonAlone, type SelectionOptions } from '../../core/model/selection';
import { parseShard } from '../../core/model/shards';
import { planFromScratch } from '../../core/plan/from-scratch';
import { withLfsFlag } from '../../core/plan/plan';
import { objectOnDisk } from '../../core/profiles/json';
import { revisionToCheckOut } from '../../core/revision/open-revision';
import { select } from '../../core/selection/select';
import { remove } from '../../core/support/disk';
import { badInput, ExitCode, failure, MonosparseError, refusal } from '../../core/support/errors';
import { indentedList } from '../../core/support/text';
import { enter, NO_PROMPTS, open, withGit, type CommonOptions } from '../../core/worktree/enter';
import { writeLoan } from '../../core/worktree/loan';
import { claimFolder, makeRepository } from '../../core/worktree/new-clone';
import { openWholeWorktree } from '../../core/worktree/worktree';
import { withLock } from '../../core/worktree/worktree-lock';
import { TOOLBOX } from '../../tools';
import { thenInstall, type CheckedOut, type InstallOption } from '../install';
import { plan, verify } from '../query';
import { accessTo, recordAccess, tokenVariables, type Access } from './access';
import { jobRemote } from './commits';
import { fetchJob, type JobTarget } from './fetch-job';
import { distrustFolder, hasGitDir, isInClone, isInJob, jobFolder, trustFolder } from './folder';
import { chosenCommit, noteJob, withRef } from './head';
import { checkLeftovers, discardFiles, discardLeftovers, FORCE_HINT } from './leftovers';
import { writeOutputs } from './outputs';
import { readJob, type Job } from './services';
import { isStub, narrowStub } from './stub';

export interface CiOptions extends CommonOptions, Omit<SelectionOptions, 'head'>, InstallOption {
  /** The repository. The default is the job's, or that of the clone which is there. */
  url?: string;
  /** A branch, tag or commit in place of the job's. `HEAD` is the one that is checked out. */
  ref?: string;
  /** Discard the edits that an earlier job left. */
  force?: boolean;
  /** Leave the token in the clone, for later steps that do not have it in their environment. */
  keepToken?: boolean;
  /** False leaves LFS files as pointers. */
  lfs?: boolean;
}

export interface CiResult extends CheckoutResult {
  /** Null outside the services that are known. */
  service: string | null;
  /** Null where none is safe, so that every project counts as affected. */
  base: string | null;
  /** The projects to run tasks for: a shard's own, or else all but those that `affected` takes only to build the rest. */
  targets: string[];
  /** The variables under which Nx and Turborepo compare the same two commits. */
  variables: Record<string, string>;
}

async function cloneAt(git: Git): Promise<Repository | undefined> {
  const { cwd } = git.context;
  if (!(await isInClone(git))) return undefined;
  const { repo } = await enter(git);
  if (!hasGitDir(cwd) || repo.prefix === '') return repo;
  throw failure(`${path.join(cwd, '.git')} is not a Git repository.`, 'Delete it, and run the job again.');
}

/** Gives an existing clone, whoever made it, the settings of one that `ci` has made. */
async function takeOver(repo: Repository, access: Access, options: CiOptions): Promise<Repository> {
  const remote = jobRemote(repo);
  const fetchKey = `remote.${remote}.fetch`;
  const hasRefspec = repo.config.get(fetchKey) !== undefined;
  await editSharedConfig(repo, [
    configEdit.set(`remote.${remote}.url`, access.url),
    ...(hasRefspec ? [] : [configEdit.add(fetchKey, refspecOf({ remote, branch: '*' }))]),
    configEdit.set(CI_SETTING, 'true'),
  ]);
  await recordAccess(repo, access, options.keepToken ?? false);
  if (hasLauncher(repo)) await removeHooks(repo);
  for (const tool of TOOLBOX.tools) await tool.graphFile?.forget(repo);
  return reopen(repo);
}

async function checkOutJob(
  start: Session,
  job: Partial<Job>,
  chosen: string | undefined,
  options: CiOptions,
): Promise<CheckedOut & Pick<JobTarget, 'base' | 'baseCommit'>> {
  const { commit, target, base, baseCommit, updateMainBranch } = await fetchJob(start, job, chosen, options);
  // The fetches have changed the config, and may have brought blobs. HEAD stays as the target was planned from.
  const repo = { ...(await reopen(start.repo)), head: start.repo.head, hasNoBlobs: false };
  const session = withoutTools({ ...start, repo });
  const flags = { ...options, base: undefined, ...(options.affected && { base: baseCommit, head: commit }) };
  writeLoan(repo, undefined);
  const checkOut = async (): Promise<CheckedOut> => {
    const worktree = openWholeWorktree(session);
    const revision = await revisionToCheckOut(session, target);
    const selection = (await select(undefined, flags, revision)) ?? skeletonAlone(options);
    const plan = withLfsFlag(await planFromScratch(selection, revision), options.lfs ? undefined : options.lfs);
    const change = await diff(worktree, plan, target);
    await refuseIfWorkStays(change);
    return { result: await apply(change), incomplete: plan.incomplete };
  };
  const checkedOut = await checkOut().catch((error: unknown) => {
    if (!(error instanceof MonosparseError) || error.exitCode !== ExitCode.refused) throw error;
    if (!options.force) throw refusal(error.message, FORCE_HINT, error.paths);
    discardFiles(repo, error.paths);
    return checkOut();
  });
  noteJob(repo, job, commit);
  await updateMainBranch();
  return { ...checkedOut, base, baseCommit };
}

async function checkTree(options: CommonOptions, lfs: boolean | undefined): Promise<void> {
  const { missing, pointers, dangling } = await verify(options);
  const faults = [...missing, ...(lfs === false ? [] : pointers), ...dangling];
  if (faults.length === 0) return;
  throw new MonosparseError(
    ExitCode.different,
    `The tree is not as planned:\n${indentedList(faults)}`,
    '"monosparse verify" says what is wrong with each.',
    faults,
  );
}

/** Checks the job out in the clone that the folder holds, or else in a new one. */
async function checkOutIn(outer: Git, service: Job | undefined, options: CiOptions): ReturnType<typeof checkOutJob> {
  const folder = outer.context.cwd;
  const existing = await cloneAt(outer);
  const url = options.url ?? service?.url ?? existing?.config.get(`remote.${defaultRemote(existing)}.url`);
  if (url === undefined) {
    throw badInput(
      'No CI service that monosparse knows names a repository here.',
      'Pass --url, and --ref for the commit.',
    );
  }
  const hasStub = existing && (await isStub(existing));
  const held = hasStub ? undefined : existing;
  const ref = options.ref === 'HEAD' ? held?.head.commit : options.ref;
  if (options.ref !== undefined && ref === undefined) {
    throw badInput('--ref HEAD: this folder has no commit checked out.', 'Name a branch, tag or commit.');
  }
  const job = withRef({ ...service }, ref);
  const chosen = held && ref === undefined ? chosenCommit(held, job) : undefined;
  const access = accessTo(url, service, process.env);
  const settings = access.settings.map((setting) => setting.join('='));
  // Given last, so that a helper which the command line names does not store the token either.
  const git = outer.with({ config: settings, env: { ...NO_PROMPTS, ...access.env } });
  const work = (opened: Session): ReturnType<typeof checkOutJob> =>
    withLock(opened, 'ci', async (session) => {
      await (options.force ? discardLeftovers(session.repo) : checkLeftovers(session));
      if (hasStub) await narrowStub(session.repo);
      return checkOutJob({ ...session, repo: await takeOver(session.repo, access, options) }, job, chosen, options);
    });
  if (existing) return work({ repo: await open(git), warnings: [] });
  const releaseFolder = claimFolder(folder, true);
  const config = [...(options.config ?? []), ...settings];
  return makeRepository(git, folder, folder, { url: access.url, ci: true, depth: 1, tags: false, config })
    .then(work)
    .catch((error: unknown) => {
      remove(path.join(folder, '.git'));
      releaseFolder();
      throw error;
    });
}

/** Checks out exactly the commit of the CI job that this runs in, whatever the folder holds. */
export async function ci(options: CiOptions = {}): Promise<CiResult> {
  const service = readJob(process.env, objectOnDisk);
  if (options.shard !== undefined) parseShard(options.shard);
  const { base, baseCommit, ...checkedOut } = await withGit(options, async (git) => {
    const folder = jobFolder(git.context.cwd, service);
    // Outside a job, another user's repository keeps Git's protection.
    const mayTrust = isInJob(service) || !hasGitDir(folder);
    const isAdded = mayTrust && (await trustFolder(git, folder));
    return checkOutIn(git, service, options).catch(async (error: unknown) => {
      if (isAdded) await distrustFolder(git, folder);
      throw error;
    });
  });
  // From here on the repository's code may run: install scripts, and the plugins that Nx loads.
  const { result, targets } = await withholding(tokenVariables(service, process.env), async () => {
    const installed = await thenInstall(options, checkedOut);
    const { cwd, config, signal, onEvent } = options;
    await checkTree({ cwd, config, signal, onEvent }, options.lfs);
    return { result: installed, targets: (await plan({ cwd, config, signal, onEvent })).targets };
  });
  const variables = writeOutputs(targets, baseCommit, result.commit);
  return { ...result, service: service?.service ?? null, base: base ?? null, targets, variables };
}
