// The variables for a command that has been let start.
import * as path from 'node:path';
import { orWarn } from '../../core/git/session';
import { HINT_VARIABLE, SKIP_VARIABLE } from '../../core/support/variables';
import { installFor } from '../install/run-install';
import type { Wanted, Workspace } from '../../core/workspace/tool';
import { cacheVariables } from './task-caches';
import { shellFile, type Guard } from './record';
import { mendGuard } from './update';

/** The command may wipe node_modules, as `npm ci` does, and the scripts that it starts afterwards then find this shell. */
function pathWithShell({ home, record }: Guard): NodeJS.ProcessEnv {
  if (!record.manager || process.platform === 'win32') return {};
  return { PATH: [path.dirname(shellFile(home)), process.env.PATH].join(path.delimiter) };
}

export function commandVariables(guard: Guard | undefined): NodeJS.ProcessEnv {
  return guard ? { ...pathWithShell(guard), ...cacheVariables(guard) } : {};
}

/** A narrow install means to leave the absent members out, also where the root's install script would build them all. */
function installVariables(guard: Guard | undefined): NodeJS.ProcessEnv {
  const { manager, hasOwnShell } = guard?.record ?? {};
  return {
    ...commandVariables(guard),
    [SKIP_VARIABLE]: '1',
    // A failed install names its own cure.
    [HINT_VARIABLE]: '1',
    ...(guard && manager === 'pnpm' && !hasOwnShell && { pnpm_config_script_shell: shellFile(guard.home) }),
  };
}

/** The root's install scripts may start those of absent members, so the guard is in place before the install, and after. */
export async function guardedInstall(workspace: Workspace, wanted: Wanted): Promise<string[]> {
  let guard: Guard | undefined;
  const mend = (): Promise<void> =>
    orWarn(workspace.warnings, 'The scripts of absent packages are not guarded', async () => {
      guard = await mendGuard(workspace);
    });
  await mend();
  return installFor(workspace, wanted, installVariables(guard)).finally(mend);
}
