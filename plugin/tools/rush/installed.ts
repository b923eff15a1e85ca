// Rush itself, where this machine already has the version that the repository names. Nothing is downloaded.
import * as fs from 'node:fs';
import { homedir } from 'node:os';
import * as path from 'node:path';
import type { Repository } from '../../core/git/repository';
import { CLEAN_GIT_ENV } from '../../core/git/run';
import { listFolder } from '../../core/support/disk';
import { scriptPath } from '../../core/support/install-location';
import { findProgram } from '../../core/support/programs';
import { coreLibrary } from '../../core/support/rush-stack';
import { runTool } from '../common/run-tool';

/** The folder of rush-lib, looked for from each place where Rush installs itself. */
export function findRushLib(workspace: string, version: string): string | undefined {
  const { Import, PackageJsonLookup } = coreLibrary();
  const globalFolder = process.env.RUSH_GLOBAL_FOLDER ?? path.join(homedir(), '.rush');
  const starts = [
    path.join(workspace, 'common/temp/install-run', `@microsoft+rush@${version}`),
    ...listFolder(globalFolder).map((node) => path.join(globalFolder, node, `rush-${version}`)),
  ];
  const files = [process.env._RUSH_LIB_PATH, findProgram('rush')].filter((file) => file !== undefined);
  return [...files, ...starts].flatMap((start) => {
    try {
      const baseFolderPath = files.includes(start) ? path.dirname(fs.realpathSync(start)) : start;
      const folder = Import.resolvePackage({
        packageName: '@microsoft/rush-lib',
        baseFolderPath,
        allowSelfReference: true,
      });
      return PackageJsonLookup.instance.tryLoadPackageJsonFor(folder)?.version === version ? folder : [];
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
  const result = await runTool(
    repo,
    [process.execPath, scriptPath('tools/rush/print-changed'), commit],
    workspace,
    env,
  );
  return result.exitCode === 0
    ? (JSON.parse(result.stdout.toString().trim().split('\n').pop() ?? '') as string[])
    : undefined;
}
