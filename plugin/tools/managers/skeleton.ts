// What an install needs of the members that are not selected.
import type { FileTree } from '../../core/model/tree';
import { LARGE_FOLDER } from '../../core/needs/extent';
import type { Need } from '../../core/needs/need';
import type { Projects } from '../../core/workspace/projects';
import { MANIFESTS } from './detect';
import type { Manager, Packages } from './manager';
import { buildsOnInstall, installScriptsOf } from './scripts';

/**
 * Our own install passes over unselected members, but a plain one runs their scripts. So a member that builds itself as it is
 * installed comes whole, unless such members have many files. One that pnpm injects always does, since its copy would stay empty.
 */
export function selfBuildingNeeds(tree: FileTree, packages: Packages): Need[] {
  const needs = packages.members
    .filter(({ manifest }) => buildsOnInstall(manifest))
    .flatMap(({ folder, file, data, manifest }) => {
      const line = data.lineOf(['scripts', installScriptsOf(manifest).at(-1) ?? '']);
      return packages.closure([folder]).map((needed) => ({ folder: needed.folder, isWhole: true, file, line }));
    });
  const isCostly = tree.hasMoreThan(LARGE_FOLDER, ...new Set(needs.map(({ folder }) => folder)));
  const injected = packages.members.filter(({ folder }) => packages.injected.includes(folder));
  return [
    ...(isCostly ? [] : needs),
    ...injected.map(({ folder, file }) => ({
      folder,
      isWhole: true,
      file: packages.manager.lockfile ?? file,
      line: 1,
    })),
  ];
}

/** The files by which a manager knows a member. The guard must not take the place of a member's own settings. */
export const MEMBER_FILES: readonly string[] = [...MANIFESTS, '.npmrc', '.yarnrc', '.yarnrc.yml'];

export function manifestsNeededBy({ kind, lockfile }: Manager): NonNullable<Projects['manifests']>['neededBy'] {
  const { needsMembersFor, checksEveryMember } = kind.lockfile;
  const checksAnyway = checksEveryMember && needsMembersFor === 'every command';
  return lockfile !== undefined || checksAnyway ? needsMembersFor : 'nothing';
}
