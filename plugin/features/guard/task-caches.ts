// A task may read a file that it does not declare, so its result in a sparse checkout is good only for the same patterns.
// These variables give each set of patterns a local cache of its own, and keep its results out of a shared one.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { listFolder, lstat, remove } from '../../core/support/disk';
import type { Guard } from './record';

/** A selection, and a few loans beside it. */
const KEPT_CACHES = 4;

export const taskCaches = (home: string): string => path.join(home, '..', 'task-caches');

function cacheFolder(home: string, key: string): string {
  const folder = path.join(taskCaches(home), key);
  fs.mkdirSync(folder, { recursive: true });
  fs.utimesSync(folder, new Date(), new Date());
  const lastUse = (other: string): number => lstat(other)?.mtimeMs ?? 0;
  const all = listFolder(taskCaches(home)).map((name) => path.join(taskCaches(home), name));
  all
    .sort((a, b) => lastUse(b) - lastUse(a))
    .slice(KEPT_CACHES)
    .forEach(remove);
  return folder;
}

/** Nx's and Rush's plugins see to their own tools. */
export function cacheVariables({ root, home, record }: Guard): NodeJS.ProcessEnv {
  const { cacheKey, hasPlugin, workspace } = record;
  if (cacheKey === undefined || hasPlugin) return {};
  const files = listFolder(path.join(root, workspace));
  const folder = (name: string): string => path.join(cacheFolder(home, cacheKey), name);
  return {
    ...(files.some((name) => /^turbo\.jsonc?$/.test(name)) && {
      TURBO_CACHE_DIR: folder('turbo'),
      TURBO_CACHE: (process.env.TURBO_CACHE ?? 'local:rw,remote:rw').replace(/(remote:r?)w/, '$1'),
    }),
    // Nx lists what its cache holds among its other data, and cannot read a remote cache without writing to it.
    ...(files.includes('nx.json') && {
      NX_CACHE_DIRECTORY: folder('nx'),
      NX_WORKSPACE_DATA_DIRECTORY: folder('nx-data'),
      NX_SKIP_REMOTE_CACHE: 'true',
    }),
    ...(files.includes('rush.json') && { RUSH_BUILD_CACHE_WRITE_ALLOWED: '0' }),
  };
}
