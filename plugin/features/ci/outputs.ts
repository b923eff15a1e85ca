// Hands the job's results on to its later steps, where the service has a way.
import { appendFileSync } from 'node:fs';
import type { Variables } from './services';

/** With these, Nx and Turborepo compare what we compared. */
export function rangeVariables(base: string, commit: string): Record<string, string> {
  return { NX_BASE: base, NX_HEAD: commit, TURBO_SCM_BASE: base, TURBO_SCM_HEAD: commit };
}

function append(file: string | undefined, values: Record<string, string>, prefix = ''): void {
  const lines = Object.entries(values).map(([name, value]) => `${prefix}${name}=${value.replace(/[\r\n]/g, ' ')}\n`);
  if (file) appendFileSync(file, lines.join(''));
}

export function writeOutputs(
  env: Variables,
  outputs: { projects: readonly string[]; base: string; commit: string },
): void {
  const { projects, base, commit } = outputs;
  append(env.GITHUB_OUTPUT, { projects: projects.join(), base, commit });
  append(env.GITHUB_ENV, rangeVariables(base, commit));
  // Elsewhere this variable names a file of the user's.
  if (env.CIRCLECI) append(env.BASH_ENV, rangeVariables(base, commit), 'export ');
}
