// A repository that is given by its path is served by our own child process, so we may allow filters. The flag goes on
// each call, since a setting would outlive `git remote set-url`, and no host would run that command.
import * as fs from 'node:fs';
import * as path from 'node:path';
import type { Repository } from './repository';
import type { Git } from './run';

export const FILTERING_UPLOAD_PACK =
  'git -c uploadpack.allowFilter=true -c uploadpack.allowAnySHA1InWant=true upload-pack';

/** Gives no flags for a URL, or for a repository that sets uploadpack.allowFilter itself. */
export async function localServerFlags(git: Git, url: string): Promise<string[]> {
  const folder = path.resolve(git.context.cwd, url);
  if (/^[^/\\]{2,}:/.test(url) || !fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const { exitCode } = await git.with({ cwd: folder }).attempt(['config', 'uploadpack.allowFilter']);
  return exitCode === 1 ? [`--upload-pack=${FILTERING_UPLOAD_PACK}`] : [];
}

export async function serverFlags({ git, config }: Repository, remote: string): Promise<string[]> {
  const url = config.all(`remote.${remote}.url`)[0];
  const isOurs = config.flag(`remote.${remote}.promisor`) && config.get(`remote.${remote}.uploadpack`) === undefined;
  return url !== undefined && isOurs ? localServerFlags(git, url) : [];
}
