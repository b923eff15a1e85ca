// Finding the job's clone.
import * as path from 'node:path';
import type { Git } from '../../core/git/run';
import { exists, pathInside } from '../../core/support/disk';
import type { Job } from './services';

export const hasGitDir = (folder: string): boolean => exists(path.join(folder, '.git'));

/** The one folder whose owner may be overlooked: this one, or the service's checkout that it lies in. */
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
