// `rush install`, for as few projects as Rush allows.
import { topsOf } from '../../core/model/graph';
import { exists, listFolder } from '../../core/support/disk';
import { asObject } from '../../core/support/values';
import type { Installer, Workspace } from '../../core/workspace/tool';
import { lacksPackages } from '../managers/installed';
import { readConfig, rushProgram } from './command';

/** Files whose change can alter any project's external dependencies. The group is the subspace. */
export const DEPENDENCY_FILE =
  /(?:^|\/)common\/config\/(?:rush|subspaces\/([^/]+))\/(?:variants\/[^/]+\/)?(pnpm-lock\.yaml|npm-shrinkwrap\.json|yarn\.lock|pnpm-config\.json)$/;

function isLinked(workspace: Workspace, subspaces: readonly string[]): boolean {
  return ['', ...subspaces].some((subspace) => exists(workspace.pathTo('common/temp', subspace, 'last-link.flag')));
}

async function usesWorkspaces(workspace: Workspace): Promise<boolean> {
  const [rushJson, pnpm, subspaces] = await Promise.all(
    ['rush.json', 'common/config/rush/pnpm-config.json', 'common/config/rush/subspaces.json'].map((name) =>
      readConfig(workspace, name),
    ),
  );
  return Boolean(
    rushJson?.pnpmVersion &&
    (pnpm?.useWorkspaces ?? asObject(rushJson.pnpmOptions).useWorkspaces ?? subspaces?.subspacesEnabled),
  );
}

export const rushInstaller: Installer = {
  isInstalled: (workspace) => isLinked(workspace, listFolder(workspace.pathTo('common/temp'))),
  isLockfile: (file) => DEPENDENCY_FILE.test(file),
  isMissing: (workspace, projects) =>
    Promise.resolve(
      projects.some(({ subspace = '', isStandalone }) => !isStandalone && !isLinked(workspace, [subspace])) ||
        lacksPackages(
          workspace,
          projects.map(({ root }) => root),
        ),
    ),
  canNarrow: usesWorkspaces,
  async install(workspace, { projects, isWhole }, run) {
    const command = [...rushProgram(workspace), 'install'];
    if (isWhole) return run(command);
    // The root has no packages of its own, and Rush installs its autoinstallers on use.
    if (projects.length === 0) return;
    const canFilter = await usesWorkspaces(workspace);
    if (!canFilter) {
      workspace.warnings.push(
        'Rush filters an install only under pnpm with "useWorkspaces", so every project was installed.',
      );
    }
    // Rush works out the subspaces from the projects.
    const tops = topsOf(new Map(projects.map(({ name, dependencies }) => [name, dependencies])));
    await run([...command, ...(canFilter ? tops.flatMap((name) => ['--to', name]) : [])]);
  },
};
