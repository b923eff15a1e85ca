// The environment variables that decide which repository Git works on.
import { badInput, type MonosparseError } from '../support/errors';
import type { Git } from './run';

const LOCATING = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_COMMON_DIR'];

export function isCiJob(): boolean {
  return !/^(false|0|)$/i.test(process.env.CI ?? '');
}

export function gitVariablesError(names: readonly string[], cwd: string): MonosparseError {
  return badInput(
    `${names.map((name) => `${name}=${process.env[name]}`).join(' ')} sends Git away from ${cwd}, and monosparse goes by the folder.`,
    `Unset ${names.join(' and ')}, and name the worktree with -C.`,
  );
}

/** We find the repository by the folder, so variables that send Git to another are refused. Those of a hook agree. */
export async function checkGitVariables(git: Git): Promise<void> {
  const names = LOCATING.filter((name) => process.env[name]);
  if (names.length === 0) return;
  const asked = ['rev-parse', '--path-format=absolute', '--git-dir', '--git-common-dir'];
  const args = names.includes('GIT_WORK_TREE') ? [...asked, '--show-toplevel'] : asked;
  const env = Object.fromEntries(names.map((name) => [name, process.env[name]]));
  const [byFolder, byVariables] = await Promise.all([git.attempt(args), git.attempt(args, { env })]);
  if (byVariables.exitCode !== 0 || !byFolder.stdout.equals(byVariables.stdout)) {
    throw gitVariablesError(names, git.context.cwd);
  }
}
