// Whether packages are installed, judged by the disk, so that it holds whoever installed them.
import * as path from 'node:path';
import satisfies from 'semver/functions/satisfies';
import validRange from 'semver/ranges/valid';
import type { PackageUse } from '../../core/needs/packages';
import { objectIfValid, objectOnDisk } from '../../core/profiles/json';
import { exists, listFolder, readBytes, readText } from '../../core/support/disk';
import { parentOf, withAncestors } from '../../core/support/paths';
import { asObject, asText } from '../../core/support/values';
import type { Workspace } from '../../core/workspace/tool';

const PLUG_N_PLAY = ['.pnp.data.json', '.pnp.cjs'];

export function hasPackages({ pathTo }: Workspace): boolean {
  // The guard may have made these two before any install.
  const isInstalled = (name: string): boolean =>
    name !== '.bin' && (name !== '.bun' || listFolder(pathTo('node_modules', name)).length > 0);
  return listFolder(pathTo('node_modules')).some(isInstalled) || PLUG_N_PLAY.some((name) => exists(pathTo(name)));
}

/** Where Node looks for a package from this folder, the closest first. */
function placesOf({ repo }: Workspace, folder: string, name: string): string[] {
  return Array.from(withAncestors([folder]), (home) => path.join(repo.root, home, 'node_modules', name));
}

function isInRange(place: string, range: string): boolean {
  const file = path.join(place, 'package.json');
  const version = asText(objectIfValid(file, readBytes(file)).version);
  return version === undefined || !validRange(range) || satisfies(version, range, { includePrerelease: true });
}

/**
 * Whether a package that a manifest in one of these folders needs is not where Node would look for it. With
 * `mindsVersions`, one from a folder above must be in range too, since it may be there for another member.
 */
export function lacksPackages(workspace: Workspace, folders: readonly string[], mindsVersions = false): boolean {
  const homes = [workspace.pathTo(), ...folders.map((folder) => path.join(workspace.repo.root, folder))];
  const maps = homes.map((home) => PLUG_N_PLAY.map((name) => readText(path.join(home, name))).find(Boolean));
  return folders.some((folder, index) => {
    const { dependencies, devDependencies } = objectOnDisk(path.join(workspace.repo.root, folder, 'package.json'));
    return Object.entries({ ...asObject(dependencies), ...asObject(devDependencies) }).some(([name, range]) => {
      if ((maps[index + 1] ?? maps[0])?.includes(`["${name}",`)) return false;
      const places = placesOf(workspace, folder, name);
      const place = places.find(exists);
      return place === undefined || (mindsVersions && place !== places[0] && !isInRange(place, String(range)));
    });
  });
}

/** Those that the file cannot load. Under Plug'n'Play nothing is hoisted, so a whole install would not help. */
export function unserved(workspace: Workspace, uses: readonly PackageUse[]): PackageUse[] {
  const { pathTo } = workspace;
  if (PLUG_N_PLAY.some((name) => exists(pathTo(name)))) return [];
  return uses.filter(
    ({ name, file }) =>
      ![...placesOf(workspace, parentOf(file), name), pathTo('node_modules/.pnpm/node_modules', name)].some(exists),
  );
}
