import * as fs from 'node:fs';
import * as path from 'node:path';
import { cloneWithoutFiles } from '../git/clone';
import type { CloneExtent } from '../git/clone';
import { configEdit, editConfig, GitConfig } from '../git/config';
import { sharedConfigFile } from '../git/repository';
import type { Git } from '../git/run';
import { supportsFsmonitor, unsetTunings } from '../git/tuning';
import { gitBuild, isAtLeast, MINIMUM_GIT } from '../git/version';
import type { GitBuild } from '../git/version';
import { namesSelection } from '../planning/amend';
import { emptySelection } from '../planning/selection';
import type { SelectionOptions } from '../planning/selection';
import { listFolder, lstat, remove } from '../support/disk';
import { badInput, failure } from '../support/errors';
import { amend } from './context/resolve';
import { CI_SETTING, gitFor, interruptibly, NO_PROMPTS, open, orWarn, withLock } from './context/session';
import type { CommonOptions } from './context/session';
import { completed, realign } from './flow/realign';
import type { Realigned } from './flow/realign';
import type { CheckoutResult } from './flow/summary';
import { optInsOf } from './upkeep/configure';
import type { TuningOptions } from './upkeep/configure';
import { ENLISTMENT_SETTING } from './upkeep/enlistment';

export interface CloneOptions extends CommonOptions, SelectionOptions, CloneExtent, TuningOptions {
  url: string;
  /** The default is the last part of the URL. */
  directory?: string;
  /** Every object and branch, and with no selection every file. */
  full?: boolean;
  /** Treeless, with no hooks, maintenance or prompts. */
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

/** Gives the function that takes away all that the clone has made there. */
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
  return () => {
    listFolder(folder).forEach((name) => remove(path.join(folder, name)));
    // Parent folders go only while they are empty: another clone may be using them.
    for (
      let made = folder;
      firstMade !== undefined && made.length >= firstMade.length && listFolder(made).length === 0;
      made = path.dirname(made)
    ) {
      remove(made);
    }
  };
}

function cloneSettings(build: GitBuild, userConfig: GitConfig, options: CloneOptions): string[] {
  const tunings = options.skipGitConfig ? [] : unsetTunings(build, userConfig, optInsOf(options));
  return [
    'extensions.worktreeConfig=true',
    ...tunings.map(({ key, value }) => `${key}=${value}`),
    `${ENLISTMENT_SETTING}=${options.src ? 'src' : 'root'}`,
    ...(options.ci ? [`${CI_SETTING}=true`] : []),
    // As with `git clone -c`, these stay in the new repository.
    ...(options.config ?? []),
  ];
}

async function cloneInto(git: Git, folder: string, options: CloneOptions): Promise<Realigned> {
  const root = options.src ? path.join(folder, 'src') : folder;
  const filter = options.filter?.length ? options.filter : options.full ? [] : [options.ci ? 'tree:0' : 'blob:none'];
  const extent = { ...options, filter, singleBranch: options.singleBranch ?? !options.full };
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
  const repo = { ...(await open(git.with({ cwd: root }))), hasNoBlobs };
  if (!repo.head.commit) {
    throw failure(
      `The remote's default branch, ${repo.head.branch}, has no commit.`,
      'Name a branch with -b, or use "git clone" for an empty repository.',
    );
  }
  return withLock(repo, 'clone', async (session) => {
    if (ignoredFilter) {
      session.warnings.push(
        'The server ignored the filter and sent every object. The checkout is still sparse. On the server, set uploadpack.allowFilter to true.',
      );
    }
    const start = options.full && !namesSelection(options) ? undefined : emptySelection();
    const select: Parameters<typeof realign>[1]['select'] = (view) => amend(view, start, options, git.context.cwd);
    const realigned = await realign(session, {
      command: 'clone',
      state: undefined,
      select,
      lfs: options.lfs === false ? false : undefined,
      mayRunTools: false,
    });
    const watches =
      !options.ci &&
      !options.skipGitConfig &&
      repo.config.get('core.fsmonitor') === undefined &&
      (await supportsFsmonitor(repo.git, build));
    if (watches) await editConfig(repo.git, sharedConfigFile(repo), [configEdit.set('core.fsmonitor', 'true')]);
    return realigned;
  });
}

/** Makes a partial, sparse, tuned clone. A failure leaves nothing behind. */
export function clone(options: CloneOptions): Promise<CheckoutResult> {
  return interruptibly(options.signal, async (signal) => {
    checkOptions(options);
    const git = gitFor({ ...options, signal }).with({ env: options.ci ? NO_PROMPTS : {} });
    const folder = path.resolve(git.context.cwd, options.directory ?? folderNameOf(options.url));
    const takeAway = claimFolder(folder);
    const realigned = await cloneInto(git, folder, options).catch((error: unknown) => {
      takeAway();
      throw error;
    });
    const { root, warnings } = realigned.result;
    if (options.maintenance || (options.src && !options.ci)) {
      await orWarn(warnings, 'The clone could not be registered', async () => {
        const { registerRepository } = await import('./upkeep/registry');
        warnings.push(
          ...(await registerRepository({ ...options, path: root, maintenance: options.maintenance ?? false })).warnings,
        );
      });
    }
    return completed(realigned);
  });
}
