// Rush itself, where this machine already has the version that the repository names. Nothing is downloaded.
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import * as path from 'node:path';
import type { Repository } from '../../git/repository';
import { CLEAN_GIT_ENV } from '../../git/run';
import { scriptPath } from '../../install-location';
import { runChild } from '../../support/child';
import { listFolder } from '../../support/disk';

export function findRushLib(workspace: string, version: string): string | undefined {
  const globalFolder = process.env.RUSH_GLOBAL_FOLDER ?? path.join(homedir(), '.rush');
  const onPath = (process.env.PATH ?? '').split(path.delimiter).map((folder) => path.join(folder, 'rush'));
  const starts = [
    process.env._RUSH_LIB_PATH ?? [],
    path.join(workspace, 'common/temp/install-run', `@microsoft+rush@${version}`, 'package.json'),
    listFolder(globalFolder).map((node) => path.join(globalFolder, node, `rush-${version}`, 'package.json')),
    onPath.filter((file) => fs.existsSync(file)).map((file) => fs.realpathSync(file)),
  ].flat();
  return starts.flatMap((start) => {
    try {
      const load = createRequire(start);
      return (load('@microsoft/rush-lib/package.json') as { version: string }).version === version
        ? load.resolve('@microsoft/rush-lib')
        : [];
    } catch {
      return [];
    }
  })[0];
}

/** Rush's own answer to `git:COMMIT`, or undefined if it cannot give one. */
export async function askRush(
  repo: Repository,
  workspace: string,
  rushLib: string,
  commit: string,
): Promise<string[] | undefined> {
  repo.git.step('Asking Rush what the lockfile change affects');
  const env = { ...CLEAN_GIT_ENV, _RUSH_LIB_PATH: rushLib };
  const result = await runChild(process.execPath, [scriptPath('workspaces/rush/print-changed'), rushLib, commit], {
    ...repo.git.context,
    cwd: workspace,
    env,
  });
  return result.exitCode === 0
    ? (JSON.parse(result.stdout.toString().trim().split('\n').pop() ?? '') as string[])
    : undefined;
}
