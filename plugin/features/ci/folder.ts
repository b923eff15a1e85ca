// Finds the job's clone, and has Git trust it. Git refuses another user's repository, as a container's is. The exception
// goes into the global config, since later steps run Git too.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { configEdit, GitConfig } from '../../core/git/config';
import { isCiJob } from '../../core/git/environment';
import { editGlobal, registryPath } from '../../core/git/maintenance';
import type { Git } from '../../core/git/run';
import { exists, pathInside, stat } from '../../core/support/disk';
import { explain, failure } from '../../core/support/errors';
import type { Job } from './services';

export const hasGitDir = (folder: string): boolean => exists(path.join(folder, '.git'));

export const isInJob = (job: Job | undefined): boolean => job !== undefined || isCiJob();

/** The only folder that may be trusted: `cwd`, or the service's checkout that `cwd` lies in. */
export function jobFolder(cwd: string, job: Job | undefined): string {
  const named = job?.folder;
  return !hasGitDir(cwd) && named && hasGitDir(named) && pathInside(named, cwd) !== undefined ? named : cwd;
}

/** A repository that merely lies around the folder, as a runner's home may, is not the job's. */
export async function isInClone(git: Git): Promise<boolean> {
  const { cwd } = git.context;
  if (!exists(cwd)) return false;
  return hasGitDir(cwd) || (await git.attempt(['rev-parse', '--verify', '--quiet', 'HEAD:./'])).exitCode === 0;
}

const SAFE = 'safe.directory';
/** Tells the entries that we added from the user's own. */
const ADDED = 'monosparse.safeDirectory';

const entryFor = (folder: string): string => registryPath(fs.realpathSync(folder));

function isForeign(folder: string): boolean {
  const user = process.geteuid?.();
  return user !== undefined && [folder, path.join(folder, '.git')].some((one) => (stat(one)?.uid ?? user) !== user);
}

/** Returns whether it added an entry to `safe.directory`. */
export async function trustFolder(git: Git, folder: string): Promise<boolean> {
  if (!isForeign(folder)) return false;
  const entry = entryFor(folder);
  // Git reads a trailing "/*" as every repository beneath.
  if (entry.endsWith('/*')) return false;
  const listed = (await GitConfig.read(git)).all(SAFE, 'global');
  // An empty value clears the list.
  if (listed.slice(listed.lastIndexOf('') + 1).includes(entry)) return false;
  try {
    for (const key of [ADDED, SAFE]) await editGlobal(git, configEdit.add(key, entry));
  } catch (error) {
    throw failure(
      `${folder} belongs to another user, and could not be listed under ${SAFE}: ${explain(error)}`,
      'Set HOME to a folder that the job can write, or run the job as the owner.',
    );
  }
  return true;
}

export async function distrustFolder(git: Git, folder: string): Promise<void> {
  const entry = entryFor(folder);
  if (!(await GitConfig.read(git)).all(ADDED, 'global').includes(entry)) return;
  for (const key of [SAFE, ADDED]) await editGlobal(git, configEdit.drop(key, entry));
}
