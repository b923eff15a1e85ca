import type { Repository } from '../../core/git/repository';
import { runChild, type ChildResult } from '../../core/support/child';

/** Runs another program for a command, which can interrupt it and shows it under `--verbose`. `cwd` is absolute. */
export function runTool(
  { git }: Repository,
  [program = '', ...args]: readonly string[],
  cwd: string,
  env?: NodeJS.ProcessEnv,
): Promise<ChildResult> {
  return runChild(program, args, { ...git.context, cwd, env: env ?? git.context.env });
}
