import * as path from 'node:path';
import { privatePath, type Repository } from '../../core/git/repository';
import { CLEAN_GIT_ENV } from '../../core/git/run';
import { TOKEN_VARIABLE } from '../../core/git/withheld';
import { pathInside, writeAtomically } from '../../core/support/disk';
import { failure } from '../../core/support/errors';
import { excerpt, redact, shellWord } from '../../core/support/text';
import { runTool } from '../../tools/common/run-tool';

const QUESTIONS_ANSWERED = {
  COREPACK_ENABLE_DOWNLOAD_PROMPT: '0',
  COREPACK_ENABLE_AUTO_PIN: '0',
  npm_config_confirm_modules_purge: 'false',
};

/**
 * Yarn 2 and later would send a script's output to a file, where we cannot show it. On a busy machine they also start the
 * script before that file is open, which fails the install.
 */
const SCRIPTS_HEARD = { YARN_ENABLE_INLINE_BUILDS: '1' };

/** As the user would type it. */
export function commandLine({ root }: Repository, words: readonly string[]): string {
  const short = (word: string): string =>
    path.isAbsolute(word) ? (pathInside(root, word) ?? path.basename(word)) || '.' : word;
  return redact(words.map((word) => shellWord(short(word))).join(' '));
}

/** Names a package manager's command or the like, and runs it in `cwd`. What it says is shown only if it fails. */
export async function runQuietly(
  repo: Repository,
  words: readonly string[],
  { cwd, hint, env: variables }: { cwd: string; hint: (said: string) => string; env?: NodeJS.ProcessEnv },
): Promise<void> {
  const [line, what] = [commandLine(repo, words), commandLine(repo, words.slice(0, 2))];
  const folder = pathInside(repo.root, cwd);
  repo.git.context.onEvent?.({ type: 'notice', text: `Installing${folder ? ` in ${folder}` : ''}: ${line}` });
  repo.git.step(`Running ${what}`);
  const env = { ...CLEAN_GIT_ENV, ...QUESTIONS_ANSWERED, ...SCRIPTS_HEARD, ...variables, [TOKEN_VARIABLE]: undefined };
  const { exitCode, stdout, stderr } = await runTool(repo, words, cwd, env);
  if (exitCode === 0) return;
  const said = redact(`${stdout.toString().trim()}\n${stderr}`.trim());
  const log = privatePath(repo, 'install.log');
  writeAtomically(log, `$ ${line}\n${said}\n`);
  throw failure(`${what} failed:\n${excerpt(said)}\nThe whole log is in ${log}`, hint(said));
}
