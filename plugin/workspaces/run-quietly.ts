import type { Repository } from '../git/repository';
import { CLEAN_GIT_ENV } from '../git/run';
import { runChild } from '../support/child';
import { failure } from '../support/errors';

const QUESTIONS_ANSWERED = {
  COREPACK_ENABLE_DOWNLOAD_PROMPT: '0',
  COREPACK_ENABLE_AUTO_PIN: '0',
  npm_config_confirm_modules_purge: 'false',
};

/** Runs a package manager or the like in the workspace. What it says is shown only if it fails. */
export async function runQuietly(
  { repo, pathTo }: { repo: Repository; pathTo: () => string },
  [program = '', ...args]: readonly string[],
  { what, hint, env: variables }: { what: string; hint: (said: string) => string; env?: NodeJS.ProcessEnv },
): Promise<void> {
  repo.git.step(`Running ${what}`);
  const cwd = pathTo();
  const env = { ...CLEAN_GIT_ENV, ...QUESTIONS_ANSWERED, ...variables };
  const { exitCode, stdout, stderr } = await runChild(program, args, { ...repo.git.context, cwd, env });
  const said = `${stdout.toString()}${stderr}`.trim();
  if (exitCode !== 0) throw failure(`${what} failed:\n${said.split('\n').slice(-15).join('\n')}`, hint(said));
}
