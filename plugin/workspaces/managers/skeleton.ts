// What an install needs of the members that are not selected.
import type { FileTree } from '../../model/tree';
import type { Need } from '../../needs/trace';
import { LARGE_FOLDER } from '../../needs/weigh';
import type { Packages } from './members';
import { buildsOnInstall, installScriptsOf } from './scripts';

/**
 * Our own install passes over them, but a plain one runs their scripts. So those that build themselves then come whole,
 * while that costs little.
 */
export function selfBuildingNeeds(tree: FileTree, packages: Packages): Need[] {
  const needs = packages.members
    .filter(({ manifest }) => buildsOnInstall(manifest))
    .flatMap(({ folder, file, data, manifest }) => {
      const line = data.lineOf(['scripts', installScriptsOf(manifest).at(-1) ?? '']);
      return packages.closure([folder]).map((needed) => ({ folder: needed.folder, isWhole: true, file, line }));
    });
  const files = [...new Set(needs.map(({ folder }) => folder))].reduce(
    (sum, folder) => sum + tree.countUnder(folder),
    0,
  );
  return files <= LARGE_FOLDER ? needs : [];
}
