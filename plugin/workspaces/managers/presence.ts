// Whether packages are installed, judged by the disk, so that it holds whoever installed them.
import * as path from 'node:path';
import { parseObject } from '../../profiles/json';
import { exists, readBytes, readText } from '../../support/disk';
import { withAncestors } from '../../support/paths';
import { asObject } from '../../support/values';
import type { Workspace } from '../tool';

const PLUG_N_PLAY = ['.pnp.data.json', '.pnp.cjs'];

export function hasPackages({ repo, workspaceRoot }: Workspace): boolean {
  return ['node_modules', ...PLUG_N_PLAY].some((name) => exists(path.join(repo.root, workspaceRoot, name)));
}

/** Whether a package that a manifest in one of these folders needs is not where Node would look for it. */
export function lacksPackages({ repo: { root }, workspaceRoot }: Workspace, folders: readonly string[]): boolean {
  const map = PLUG_N_PLAY.map((name) => readText(path.join(root, workspaceRoot, name))).find(Boolean);
  return folders.some((folder) => {
    const file = path.join(root, folder, 'package.json');
    const { dependencies, devDependencies } = parseObject(file, readBytes(file));
    const homes = [...withAncestors([folder])].map((home) => path.join(root, home, 'node_modules'));
    return Object.keys({ ...asObject(dependencies), ...asObject(devDependencies) }).some(
      (name) => !map?.includes(`["${name}",`) && !homes.some((home) => exists(path.join(home, name))),
    );
  });
}
