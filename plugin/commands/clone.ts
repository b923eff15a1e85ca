import * as path from 'node:path';
import { orWarn, withLock } from '../change/session';
import { amend } from '../context/amend';
import { NO_PROMPTS, withGit } from '../context/session';
import type { CommonOptions } from '../context/session';
import { openView } from '../context/view';
import { followBranches } from '../git/clone';
import { configEdit, editConfig } from '../git/config';
import { sentElsewhere } from '../git/environment';
import { asRemoteBranch, remoteNames } from '../git/remotes';
import { sharedConfigFile } from '../git/repository';
import type { Repository } from '../git/repository';
import type { Git } from '../git/run';
import { supportsFsmonitor } from '../git/tuning';
import { namesSelection } from '../planning/amend';
import { emptySelection } from '../planning/selection';
import type { SelectionOptions } from '../planning/selection';
import { remove } from '../support/disk';
import { badInput, explain } from '../support/errors';
import { claimFolder, makeRepository } from './steps/new-repository';
import type { RepositoryOptions } from './steps/new-repository';
import { realign } from './steps/realign';
import type { CheckoutResult, Realigned } from './steps/summary';
import { inNewFolder, thenInstall } from './steps/then-install';
import type { InstallOption } from './steps/then-install';
import { optInsOf } from './upkeep/configure';
import { registerRepository } from './upkeep/registry';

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
  if (options.ci && options.maintenance) {
    throw badInput('--ci and --maintenance contradict each other.', 'Pass one of them.');
  }
  if (options.full && options.filter?.length) {
    throw badInput('--full and --filter contradict each other.', 'Pass one of them.');
  }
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

async function cloneInto(git: Git, folder: string, root: string, options: CloneOptions): Promise<Realigned> {
  const { build, isSingleBranch, ...session } = await makeRepository(git, folder, root, options);
  const { repo } = session;
  return withLock(session, 'clone', async (locked) => {
    const start = options.full && !namesSelection(options) ? undefined : emptySelection();
    const realigned = await realign(locked, {
      command: 'clone',
      state: undefined,
      typed: options,
      select: (view) => amend(view, start, options, git.context.cwd),
      lfs: options.lfs === false ? false : undefined,
      mayRunTools: false,
    });
    // The clone is whole from here on, so nothing more may fail it.
    const later = realigned.result.warnings;
    if (isSingleBranch && options.branch !== undefined) {
      await orWarn(later, 'The base branch could not be fetched', () => fetchBaseBranches(locked.repo));
    }
    if (!options.ci && !options.skipGitConfig && repo.config.get('core.fsmonitor') === undefined) {
      await orWarn(later, 'The file-system monitor could not be turned on', async () => {
        if (!(await supportsFsmonitor(repo.git, build))) return;
        await editConfig(repo.git, sharedConfigFile(repo), [configEdit.set('core.fsmonitor', 'true')]);
      });
    }
    return realigned;
  });
}

/** What `nx affected` and `rush change` compare with: the remote's default branch, and the workspace's own base. */
async function fetchBaseBranches(repo: Repository): Promise<void> {
  const [remote = ''] = remoteNames(repo);
  const view = await openView({ repo, warnings: [] }, { mayRunTools: false });
  const configured = view.place.settings.defaultBase ?? (await view.workspace()).defaultBase;
  await followBranches(repo, remote, configured ? [asRemoteBranch(repo, configured)?.branch ?? configured] : []);
}

/** Makes a partial, sparse, tuned clone. A failure leaves nothing behind. */
export async function clone(options: CloneOptions): Promise<CheckoutResult> {
  const outcome = await withGit(options, async (outer) => {
    checkOptions(options);
    const git = outer.with({ env: options.ci ? NO_PROMPTS : {} });
    // Git's own clone heeds only this one.
    if (process.env.GIT_WORK_TREE) throw sentElsewhere(['GIT_WORK_TREE'], git.context.cwd);
    const folder = path.resolve(git.context.cwd, options.directory ?? folderNameOf(options.url));
    const root = options.src ? path.join(folder, 'src') : folder;
    const releaseFolder = claimFolder(folder, Boolean(options.ci && !options.src));
    const realigned = await cloneInto(git, folder, root, options).catch((error: unknown) => {
      // The files that we wrote are undone already. Whatever else has appeared there is someone else's.
      if (!explain(error).includes('already exists')) remove(path.join(root, '.git'));
      releaseFolder();
      throw error;
    });
    const { warnings } = realigned.result;
    if (options.maintenance || (options.src && !options.ci)) {
      await orWarn(warnings, 'The clone could not be registered', async () => {
        warnings.push(
          ...(await registerRepository({ ...options, path: root, maintenance: options.maintenance ?? false })).warnings,
        );
      });
    }
    return realigned;
  });
  return thenInstall(options, inNewFolder(outcome, options));
}
