// The environment for a command that the guard has let start.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { listFolder, lstat, remove } from '../../core/support/disk';
import { shellFile, type Guard } from './record';

/** Enough for a selection and a few loans beside it. */
const KEPT_CACHES = 4;

export const taskCaches = (home: string): string => path.join(home, '..', 'task-caches');

function cacheFolder(home: string, key: string): string {
  const folder = path.join(taskCaches(home), key);
  fs.mkdirSync(folder, { recursive: true });
  fs.utimesSync(folder, new Date(), new Date());
  const lastUse = (other: string): number => lstat(other)?.mtimeMs ?? 0;
  const all = listFolder(taskCaches(home)).map((name) => path.join(taskCaches(home), name));
  const latestFirst = all.sort((a, b) => lastUse(b) - lastUse(a));
  latestFirst.slice(KEPT_CACHES).forEach(remove);
  return folder;
}

/**
 * A task may read a file that it does not declare, so each set of patterns gets a local cache of its own, and keeps its
 * results out of a shared one. Our plugins for Nx and Rush do the same for their tools.
 */
function cacheVariables({ root, home, record }: Guard): NodeJS.ProcessEnv {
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

/** The command may wipe node_modules, as `npm ci` does, and the scripts that it starts afterwards then find this shell. */
function pathWithShell({ home, record }: Guard): NodeJS.ProcessEnv {
  if (!record.manager || process.platform === 'win32') return {};
  return { PATH: [path.dirname(shellFile(home)), process.env.PATH].join(path.delimiter) };
}

export function commandVariables(guard: Guard | undefined): NodeJS.ProcessEnv {
  return guard ? { ...pathWithShell(guard), ...cacheVariables(guard) } : {};
}
