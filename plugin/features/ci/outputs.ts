// Hands the job's results on to its later steps, where the service has a way.
import { appendFileSync } from 'node:fs';

function append(file: string | undefined, values: Record<string, string>, prefix = ''): void {
  const lines = Object.entries(values).map(([name, value]) => `${prefix}${name}=${value.replace(/[\r\n]/g, ' ')}\n`);
  if (file) appendFileSync(file, lines.join(''));
}

/** Returns the variables with which Nx and Turborepo compare the same two commits. */
export function writeOutputs(projects: readonly string[], base: string, commit: string): Record<string, string> {
  const { env } = process;
  const variables = { NX_BASE: base, NX_HEAD: commit, TURBO_SCM_BASE: base, TURBO_SCM_HEAD: commit };
  append(env.GITHUB_OUTPUT, { projects: projects.join(), base, commit });
  append(env.GITHUB_ENV, variables);
  // Outside CircleCI, BASH_ENV names a file of the user's.
  if (env.CIRCLECI) append(env.BASH_ENV, variables, 'export ');
  return variables;
}
