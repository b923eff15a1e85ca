// `rush install`, for as few projects as Rush allows.
import * as path from 'node:path';
import { readOne } from '../../git/revision';
import { topsOf } from '../../planning/graph';
import { parseObject } from '../../profiles/json';
import { exists, listFolder } from '../../support/disk';
import { childOf } from '../../support/paths';
import { asObject } from '../../support/values';
import { lacksPackages } from '../managers/presence';
import type { Installer, Site } from '../tool';
import { rushProgram } from './command';

/** Files whose change can alter any project's external dependencies. The group is the subspace. */
export const DEPENDENCY_FILE =
  /(?:^|\/)common\/config\/(?:rush|subspaces\/([^/]+))\/(?:variants\/[^/]+\/)?(pnpm-lock\.yaml|npm-shrinkwrap\.json|yarn\.lock|pnpm-config\.json)$/;

function tempFolder({ repo, place }: Site): string {
  return path.join(repo.root, place.root, 'common', 'temp');
}

function isLinked(site: Site, subspaces: readonly string[]): boolean {
  return ['', ...subspaces].some((subspace) => exists(path.join(tempFolder(site), subspace, 'last-link.flag')));
}

async function usesWorkspaces({ revision, place }: Site): Promise<boolean> {
  const read = async (name: string): Promise<Record<string, unknown>> =>
    parseObject(childOf(place.root, name), await readOne(revision, childOf(place.root, name)));
  const [rushJson, pnpm, subspaces] = await Promise.all(
    ['rush.json', 'common/config/rush/pnpm-config.json', 'common/config/rush/subspaces.json'].map(read),
  );
  return Boolean(
    rushJson?.pnpmVersion &&
    (pnpm?.useWorkspaces ?? asObject(rushJson.pnpmOptions).useWorkspaces ?? subspaces?.subspacesEnabled),
  );
}

export const rushInstaller: Installer = {
  isInstalled: (site) => isLinked(site, listFolder(tempFolder(site))),
  isLockfile: (file) => DEPENDENCY_FILE.test(file),
  isMissing: (site, projects) =>
    Promise.resolve(
      projects.some(({ subspace = '' }) => !isLinked(site, [subspace])) ||
        lacksPackages(
          site,
          projects.map(({ root }) => root),
        ),
    ),
  async install(site, projects, run) {
    const command = [...rushProgram(site), 'install'];
    if (projects === 'everything') return run(command);
    // The root has no packages of its own, and Rush installs its autoinstallers on use.
    if (projects.length === 0) return;
    const canFilter = await usesWorkspaces(site);
    if (!canFilter) {
      site.warnings.push(
        'Rush filters an install only under pnpm with "useWorkspaces", so every project was installed.',
      );
    }
    // Rush works out the subspaces from the projects.
    const tops = topsOf(new Map(projects.map(({ name, dependencies }) => [name, dependencies])));
    await run([...command, ...(canFilter ? tops.flatMap((name) => ['--to', name]) : [])]);
  },
};
