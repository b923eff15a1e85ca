// The variables for a command that has been let start.
import * as path from 'node:path';
import { shellFile, type Guard } from './record';
import { cacheVariables } from './task-caches';

/** The command may wipe node_modules, as `npm ci` does, and the scripts that it starts afterwards then find this shell. */
function pathWithShell({ home, record }: Guard): NodeJS.ProcessEnv {
  if (!record.manager || process.platform === 'win32') return {};
  return { PATH: [path.dirname(shellFile(home)), process.env.PATH].join(path.delimiter) };
}

export function commandVariables(guard: Guard | undefined): NodeJS.ProcessEnv {
  return guard ? { ...pathWithShell(guard), ...cacheVariables(guard) } : {};
}
