import * as path from 'node:path';
import type { Repository } from '../git/repository';
import { orWarn } from '../git/session';
import { exists } from '../support/disk';
import { isOwnHookFile } from './blocks';

/** Runs the user's own hooks as Git would have, be they files or set in the config. A failure is a warning. */
export async function runGitHook(
  repo: Repository,
  [hook = '', ...args]: readonly string[],
  warnings: string[],
): Promise<void> {
  const file = path.join(repo.hooksDir, hook);
  const isInConfig = repo.config.settings.some(({ key, value }) => /^hook\..*\.event$/.test(key) && value === hook);
  // Git for Windows also runs NAME.exe.
  if (!isInConfig && !exists(`${file}.exe`) && (!exists(file) || isOwnHookFile(file))) return;
  await orWarn(warnings, `The ${hook} hook did not finish`, async () => {
    const { exitCode } = await repo.git
      .with({ signal: undefined })
      .attempt(['hook', 'run', '--ignore-missing', hook, '--', ...args], { isRemote: true, relay: () => true });
    if (exitCode !== 0) warnings.push(`The ${hook} hook failed with exit code ${exitCode}.`);
  });
}
