import * as fs from 'node:fs';
import * as path from 'node:path';
import { gitFailure } from './run';
import type { Git } from './run';

/** How much of the remote a clone takes. */
export interface CloneExtent {
  /** The branch or tag to check out. */
  branch?: string;
  /** Partial-clone filters. Several are combined. */
  filter?: readonly string[];
  depth?: number;
  shallowSince?: string;
  shallowExclude?: readonly string[];
  singleBranch?: boolean;
  /** False fetches no tags. */
  tags?: boolean;
  /** Local repositories to borrow objects from. */
  reference?: readonly string[];
  /** Copy the borrowed objects, so that the clone outlives its references. */
  dissociate?: boolean;
}

const FILTERING_UPLOAD_PACK = 'git -c uploadpack.allowFilter=true -c uploadpack.allowAnySHA1InWant=true upload-pack';

/** A repository given by its path is served by our own child process, so filters are ours to allow, unless it forbids them. */
async function needsFilteringServer(git: Git, url: string): Promise<boolean> {
  const folder = path.resolve(git.context.cwd, url);
  if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return false;
  return (await git.with({ cwd: folder }).attempt(['config', 'uploadpack.allowFilter'])).exitCode === 1;
}

/** Clones without checking anything out. `settings` go into the new repository's config. */
export async function cloneWithoutFiles(
  git: Git,
  url: string,
  folder: string,
  extent: CloneExtent,
  settings: readonly string[],
): Promise<{ ignoredFilter: boolean }> {
  const option = (name: string, values: string | number | readonly string[] | undefined): string[] =>
    [values ?? []].flat().map((value) => `--${name}=${value}`);
  const servesItself = Boolean(extent.filter?.length) && (await needsFilteringServer(git, url));
  const args = [
    ...[
      'clone',
      '--no-checkout',
      '--no-local',
      '--progress',
      extent.singleBranch ? '--single-branch' : '--no-single-branch',
    ],
    ...option('branch', extent.branch),
    ...option('filter', extent.filter),
    ...option('depth', extent.depth),
    ...option('shallow-since', extent.shallowSince),
    ...option('shallow-exclude', extent.shallowExclude),
    ...option('reference', extent.reference),
    ...(extent.tags === false ? ['--no-tags'] : []),
    ...(extent.dissociate ? ['--dissociate'] : []),
    ...option('config', settings),
    ...(servesItself
      ? [
          '--origin=origin',
          `--upload-pack=${FILTERING_UPLOAD_PACK}`,
          `--config=remote.origin.uploadpack=${FILTERING_UPLOAD_PACK}`,
        ]
      : []),
    ...['--', url, folder],
  ];
  const result = await git.attempt(args, { env: { LC_ALL: 'C' }, meter: true });
  if (result.exitCode !== 0) throw gitFailure(args, result);
  return { ignoredFilter: result.stderr.includes('filtering not recognized by server') };
}

/** Reads the server's capabilities from the packet trace. Undefined if it cannot be reached. */
export async function serverFilters(git: Git, remote: string): Promise<boolean | undefined> {
  const { exitCode, stderr } = await git.attempt(['ls-remote', '--', remote, 'HEAD'], {
    env: { GIT_TRACE_PACKET: '1', GIT_TERMINAL_PROMPT: '0' },
  });
  return exitCode === 0 ? /< .*[ =]filter\b/.test(stderr) : undefined;
}
