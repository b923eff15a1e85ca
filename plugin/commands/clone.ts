import * as fs from 'node:fs';
import * as path from 'node:path';
import { orWarn, withLock } from '../change/session';
import { amend } from '../context/amend';
import {} from '../context/resolve';
import { NO_PROMPTS, open, withGit } from '../context/session';
import type { CommonOptions } from '../context/session';
import { openView } from '../context/view';
import { cloneWithoutFiles, finishSingleBranch, followBranches } from '../git/clone';
import type { CloneExtent } from '../git/clone';
import { configEdit, editConfig, GitConfig } from '../git/config';
import { sentElsewhere } from '../git/environment';
import { CI_SETTING, ENLISTMENT_SETTING, MENDED_SETTING } from '../git/own-settings';
import { asRemoteBranch, remoteNames } from '../git/remotes';
import { sharedConfigFile } from '../git/repository';
import type { Repository } from '../git/repository';
import type { Git } from '../git/run';
import { supportsFsmonitor, unsetTunings } from '../git/tuning';
import { gitBuild, isAtLeast, MINIMUM_GIT } from '../git/version';
import type { GitBuild } from '../git/version';
import { namesSelection } from '../planning/amend';
import { emptySelection } from '../planning/selection';
import type { SelectionOptions } from '../planning/selection';
import { listFolder, lstat, pathInside, remove, removeEmptyFolders } from '../support/disk';
import { badInput, explain, failure } from '../support/errors';
import { realign } from './steps/realign';
import type {} from './steps/realign';
import type { CheckoutResult, Realigned } from './steps/summary';
import { inNewFolder, thenInstall } from './steps/then-install';
import type { InstallOption } from './steps/then-install';
import { optInsOf } from './upkeep/configure';
import type { TuningOptions } from './upkeep/configure';

export interface CloneOptions extends CommonOptions, SelectionOptions, CloneExtent, TuningOptions, InstallOption {
  url: string;
  /** The default is the last part of the URL. */
  directory?: string;
  /** Every object, and with no selection every file. */
  full?: boolean;
  /** Treeless and single-branch, with no hooks, maintenance or prompts. */
  ci?: boolean;
  /** Put the worktree in `directory/src`. */
  src?: boolean;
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

/** Gives the function that takes the folders away again, as far as they are empty: another may be using them. */
function claimFolder(folder: string): () => void {
  if (
    lstat(folder) &&
    (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() || listFolder(folder).length > 0)
  ) {
    throw failure(
      `${folder} already exists and is not an empty folder.`,
      'Name another, or run "monosparse checkout" inside it.',
    );
  }
  const firstMade = fs.mkdirSync(folder, { recursive: true });
  const kept = firstMade === undefined ? folder : path.dirname(firstMade);
  return () => removeEmptyFolders(kept, pathInside(kept, path.join(folder, 'src')) ?? '');
}

function cloneSettings(build: GitBuild, userConfig: GitConfig, options: CloneOptions): string[] {
  const tunings = options.skipGitConfig ? [] : unsetTunings(build, userConfig, optInsOf(options));
  return [
    'extensions.worktreeConfig=true',
    `${MENDED_SETTING}=true`,
    ...tunings.map(({ key, value }) => `${key}=${value}`),
    `${ENLISTMENT_SETTING}=${options.src ? 'src' : 'root'}`,
    ...(options.ci ? [`${CI_SETTING}=true`] : []),
    // As with `git clone -c`, these stay in the new repository.
    ...(options.config ?? []),
  ];
}

async function cloneInto(git: Git, folder: string, root: string, options: CloneOptions): Promise<Realigned> {
  const filter = options.filter?.length ? options.filter : options.full ? [] : [options.ci ? 'tree:0' : 'blob:none'];
  const isCut = (options.depth ?? options.shallowSince ?? options.shallowExclude?.[0]) !== undefined;
  const extent = { ...options, filter, singleBranch: options.singleBranch ?? (!options.full && (isCut || options.ci)) };
  // Read from the empty folder, with the search stopped there, so that a repository around it has no say.
  const outside = git.with({ cwd: folder, env: { GIT_CEILING_DIRECTORIES: path.dirname(folder) } });
  const [build, userConfig] = await Promise.all([gitBuild(git), GitConfig.read(outside)]);
  if (!isAtLeast(build.version, MINIMUM_GIT)) {
    throw failure(`Git ${build.version} is older than ${MINIMUM_GIT}.`, 'Upgrade Git.');
  }
  const settings = cloneSettings(build, userConfig, options);
  git.step('Cloning');
  const { ignoredFilter } = await cloneWithoutFiles(git, options.url, root, extent, settings);
  const hasNoBlobs =
    !ignoredFilter && !options.reference?.length && filter.some((spec) => ['blob:none', 'tree:0'].includes(spec));
  const cloned = git.with({ cwd: root });
  const repo = { ...(await open(cloned)), hasNoBlobs };
  if (!repo.head.commit) {
    throw failure(
      `The remote's default branch, ${repo.head.branch}, has no commit.`,
      'Name a branch with -b, or use "git clone" for an empty repository.',
    );
  }
  const warnings = ignoredFilter
    ? [
        'The server ignored the filter and sent every object. The checkout is still sparse. On the server, set uploadpack.allowFilter to true.',
      ]
    : [];
  const session = { repo: extent.singleBranch ? await finishSingleBranch(repo) : repo, warnings };
  return withLock(session, 'clone', async (locked) => {
    const start = options.full && !namesSelection(options) ? undefined : emptySelection();
    const realigned = await realign(locked, {
      command: 'clone',
      state: undefined,
      select: (view) => amend(view, start, options, git.context.cwd),
      lfs: options.lfs === false ? false : undefined,
      mayRunTools: false,
    });
    // The clone is whole from here on, so nothing more may fail it.
    const later = realigned.result.warnings;
    if (extent.singleBranch && options.branch !== undefined) {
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
    const releaseFolder = claimFolder(folder);
    const realigned = await cloneInto(git, folder, root, options).catch((error: unknown) => {
      // The files that we wrote are undone already. Whatever else has appeared there is someone else's.
      if (!explain(error).includes('already exists')) remove(path.join(root, '.git'));
      releaseFolder();
      throw error;
    });
    const { warnings } = realigned.result;
    if (options.maintenance || (options.src && !options.ci)) {
      await orWarn(warnings, 'The clone could not be registered', async () => {
        const { registerRepository } = await import('./upkeep/registry');
        warnings.push(
          ...(await registerRepository({ ...options, path: root, maintenance: options.maintenance ?? false })).warnings,
        );
      });
    }
    return realigned;
  });
  return thenInstall(options, inNewFolder(outcome, options));
}
