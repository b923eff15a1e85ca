// A container runs as another user than the one who owns the job's folder, and Git refuses such a repository.
// The exception goes into the global config, since later steps run Git too.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { configEdit, GitConfig } from '../../core/git/config';
import { editGlobal, registryPath } from '../../core/git/maintenance';
import type { Git } from '../../core/git/run';
import { stat } from '../../core/support/disk';
import { explain, failure } from '../../core/support/errors';

const SAFE = 'safe.directory';
/** Tells the entries that we added from the user's own. */
const ADDED = 'monosparse.safeDirectory';

const entryFor = (folder: string): string => registryPath(fs.realpathSync(folder));

function isForeign(folder: string): boolean {
  const user = process.geteuid?.();
  return user !== undefined && [folder, path.join(folder, '.git')].some((one) => (stat(one)?.uid ?? user) !== user);
}

/** Says whether it added an entry. */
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
