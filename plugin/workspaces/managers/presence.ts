// Whether packages are installed, judged by the disk, so that it holds whoever installed them.
import * as path from 'node:path';
import { objectOnDisk } from '../../profiles/json';
import { exists, readText } from '../../support/disk';
import { withAncestors } from '../../support/paths';
import { asObject } from '../../support/values';
import type { Workspace } from '../tool';

const PLUG_N_PLAY = ['.pnp.data.json', '.pnp.cjs'];

export function hasPackages({ pathTo }: Workspace): boolean {
  return ['node_modules', ...PLUG_N_PLAY].some((name) => exists(pathTo(name)));
}

/** Whether a package that a manifest in one of these folders needs is not where Node would look for it. */
export function lacksPackages({ repo: { root }, pathTo }: Workspace, folders: readonly string[]): boolean {
  const map = PLUG_N_PLAY.map((name) => readText(pathTo(name))).find(Boolean);
  return folders.some((folder) => {
    const { dependencies, devDependencies } = objectOnDisk(path.join(root, folder, 'package.json'));
    const homes = [...withAncestors([folder])].map((home) => path.join(root, home, 'node_modules'));
    return Object.keys({ ...asObject(dependencies), ...asObject(devDependencies) }).some(
      (name) => !map?.includes(`["${name}",`) && !homes.some((home) => exists(path.join(home, name))),
    );
  });
}
