// A tuned partial clone with nothing checked out yet.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { cloneWithoutFiles, finishSingleBranch, type CloneExtent } from '../git/clone';
import { GitConfig } from '../git/config';
import { CI_SETTING, ENLISTMENT_SETTING, MIGRATED_SETTING } from '../git/own-settings';
import type { Git } from '../git/run';
import type { Session } from '../git/session';
import { optInsOf, unsetTunings, type TuningOptions } from '../git/tuning';
import { gitBuild, isAtLeast, MINIMUM_GIT, type GitBuild } from '../git/version';
import { listFolder, lstat, pathInside, removeEmptyFolders } from '../support/disk';
import { failure } from '../support/errors';
import { open, type CommonOptions } from './enter';

export interface RepositoryOptions extends CloneExtent, TuningOptions {
  url: string;
  /** Every object, and with no selection every file. */
  full?: boolean;
  /** Treeless and single-branch, with no hooks, maintenance or prompts. The folder may hold other files. */
  ci?: boolean;
  /** Put the worktree in `directory/src`. */
  src?: boolean;
}

const FILTER_IGNORED =
  'The server ignored the filter and sent every object. The checkout is still sparse. On the server, set uploadpack.allowFilter to true.';

type Options = RepositoryOptions & Pick<CommonOptions, 'config'>;

/** Gives the function that takes the folders away again, as far as they are empty: another may be using them. */
export function claimFolder(folder: string, mayHoldFiles: boolean): () => void {
  const isFree = (): boolean =>
    fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() === true &&
    listFolder(folder).every((name) => mayHoldFiles && name !== '.git');
  if (lstat(folder) && !isFree()) {
    throw failure(
      `${folder} already exists and is not an empty folder.`,
      'Name another, or run "monosparse checkout" or "monosparse ci" inside it.',
    );
  }
  const firstMade = fs.mkdirSync(folder, { recursive: true });
  const kept = firstMade === undefined ? folder : path.dirname(firstMade);
  return () => removeEmptyFolders(kept, pathInside(kept, path.join(folder, 'src')) ?? '');
}

function cloneSettings(build: GitBuild, userConfig: GitConfig, options: Options): string[] {
  const tunings = options.skipGitConfig ? [] : unsetTunings(build, userConfig, optInsOf(options));
  return [
    'extensions.worktreeConfig=true',
    `${MIGRATED_SETTING}=true`,
    ...tunings.map(({ key, value }) => `${key}=${value}`),
    `${ENLISTMENT_SETTING}=${options.src ? 'src' : 'root'}`,
    ...(options.ci ? [`${CI_SETTING}=true`] : []),
    // As with `git clone -c`, these stay in the new repository.
    ...(options.config ?? []),
  ];
}

/** `root` is the worktree: `folder`, or its `src`. */
export async function makeRepository(
  git: Git,
  folder: string,
  root: string,
  options: Options,
): Promise<Session & { build: GitBuild; isSingleBranch: boolean }> {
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
  const repo = { ...(await open(git.with({ cwd: root }))), hasNoBlobs };
  if (!repo.head.commit) {
    throw failure(
      `The remote's default branch, ${repo.head.branch}, has no commit.`,
      'Name a branch with -b, or use "git clone" for an empty repository.',
    );
  }
  const warnings = ignoredFilter ? [FILTER_IGNORED] : [];
  const isSingleBranch = Boolean(extent.singleBranch);
  return { repo: isSingleBranch ? await finishSingleBranch(repo) : repo, warnings, build, isSingleBranch };
}
