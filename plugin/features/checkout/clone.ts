import * as path from 'node:path';
import { apply } from '../../core/change/apply';
import { diff } from '../../core/change/diff';
import type { CheckoutResult } from '../../core/change/summary';
import { followBranches } from '../../core/git/clone';
import { configEdit } from '../../core/git/config';
import { gitVariablesError } from '../../core/git/environment';
import { asRemoteBranch, remoteNames } from '../../core/git/remotes';
import { editSharedConfig, type Repository } from '../../core/git/repository';
import type { Git } from '../../core/git/run';
import { orWarn, withoutTools } from '../../core/git/session';
import { optInsOf, supportsFsmonitor } from '../../core/git/tuning';
import { skeletonAlone, type SelectionOptions } from '../../core/model/selection';
import { planFromScratch } from '../../core/plan/from-scratch';
import { withLfsFlag } from '../../core/plan/plan';
import { revisionToCheckOut } from '../../core/revision/open-revision';
import { select } from '../../core/selection/select';
import { remove } from '../../core/support/disk';
import { badInput, contradiction, explain } from '../../core/support/errors';
import { openWorkspace } from '../../core/workspace/open-workspace';
import { NO_PROMPTS, withGit, type CommonOptions } from '../../core/worktree/enter';
import { claimFolder, makeRepository, type RepositoryOptions } from '../../core/worktree/new-clone';
import { openWorktree } from '../../core/worktree/worktree';
import { withLock } from '../../core/worktree/worktree-lock';
import { inNewFolder, thenInstall, type CheckedOut, type InstallOption } from '../install';
import { registerRepository } from '../upkeep';

export interface CloneOptions extends CommonOptions, SelectionOptions, RepositoryOptions, InstallOption {
  /** The default is the last part of the URL. */
  directory?: string;
  /** Register the clone and schedule background maintenance. */
  maintenance?: boolean;
  /** False leaves LFS files as pointers. */
  lfs?: boolean;
}

function checkOptions(options: CloneOptions): void {
  optInsOf(options);
  if (options.ci && options.maintenance) throw contradiction('--ci and --maintenance');
  if (options.full && options.filter?.length) throw contradiction('--full and --filter');
  if (options.depth !== undefined && !(Number.isInteger(options.depth) && options.depth > 0)) {
    throw badInput('--depth takes a number of commits.', 'Pass 1 or more.');
  }
}

function folderNameOf(url: string): string {
  const name = url
    .replace(/[?#].*/, '')
    .replace(/[/\\]*(\.git)?[/\\]*$/, '')
    .split(/[/\\:@]/)
    .pop();
  if (name && !/^\.+$/.test(name)) return name;
  throw badInput(`No folder name can be made from ${url}.`, 'Name the folder after the URL.');
}

async function cloneInto(git: Git, folder: string, root: string, options: CloneOptions): Promise<CheckedOut> {
  const { build, isSingleBranch, ...session } = await makeRepository(git, folder, root, options);
  const { repo } = session;
  return withLock(withoutTools(session), 'clone', async (locked) => {
    const revision = await revisionToCheckOut(locked);
    const named = await select(undefined, options, revision, { outside: git.context.cwd });
    const selection = named ?? (options.full ? undefined : skeletonAlone(options));

    const plan = withLfsFlag(await planFromScratch(selection, revision), options.lfs ? undefined : options.lfs);
    const result = await apply(await diff(openWorktree(locked), plan));

    // The clone is whole from here on, so nothing more may fail it.
    const later = result.warnings;
    if (isSingleBranch && options.branch !== undefined) {
      await orWarn(later, 'The base branch could not be fetched', () => fetchBaseBranches(locked.repo));
    }
    if (!options.ci && !options.skipGitConfig && repo.config.get('core.fsmonitor') === undefined) {
      await orWarn(later, 'The file-system monitor could not be turned on', async () => {
        if (!(await supportsFsmonitor(repo.git, build))) return;
        await editSharedConfig(repo, [configEdit.set('core.fsmonitor', 'true')]);
      });
    }
    return { result, incomplete: plan.incomplete };
  });
}

/** What `nx affected` and `rush change` compare with: the remote's default branch, and the workspace's own base. */
async function fetchBaseBranches(repo: Repository): Promise<void> {
  const [remote = ''] = remoteNames(repo);
  const workspace = await openWorkspace(withoutTools({ repo, warnings: [] }));
  const configured = workspace.settings.defaultBase ?? (await workspace.projects()).defaultBase;
  await followBranches(repo, remote, configured ? [asRemoteBranch(repo, configured)?.branch ?? configured] : []);
}

/** Makes a partial, sparse, tuned clone. A failure leaves nothing behind. */
export async function clone(options: CloneOptions): Promise<CheckoutResult> {
  const outcome = await withGit(options, async (outer) => {
    checkOptions(options);
    const git = outer.with({ env: options.ci ? NO_PROMPTS : {} });
    // Of the variables that name a repository, `git clone` obeys only this one.
    if (process.env.GIT_WORK_TREE) throw gitVariablesError(['GIT_WORK_TREE'], git.context.cwd);
    const folder = path.resolve(git.context.cwd, options.directory ?? folderNameOf(options.url));
    const root = options.src ? path.join(folder, 'src') : folder;
    const releaseFolder = claimFolder(folder, Boolean(options.ci && !options.src));
    const checkedOut = await cloneInto(git, folder, root, options).catch((error: unknown) => {
      // The files that we wrote are undone already. Whatever else has appeared there is someone else's.
      if (!explain(error).includes('already exists')) remove(path.join(root, '.git'));
      releaseFolder();
      throw error;
    });
    const { warnings } = checkedOut.result;
    if (options.maintenance || (options.src && !options.ci)) {
      await orWarn(warnings, 'The clone could not be registered', async () => {
        const result = await registerRepository({ ...options, path: root, maintenance: options.maintenance ?? false });
        warnings.push(...result.warnings);
      });
    }
    return checkedOut;
  });
  return thenInstall(options, inNewFolder(outcome, options));
}
