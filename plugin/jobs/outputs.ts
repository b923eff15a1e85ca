import { appendFileSync } from 'node:fs';
import type { Variables } from './services';

/** GitHub hands a step's results on through files. Nx then compares with the job's base by itself. */
export function writeOutputs(
  env: Variables,
  outputs: { projects: readonly string[]; base: string; commit: string },
): void {
  const { projects, base, commit } = outputs;
  if (env.GITHUB_OUTPUT) {
    appendFileSync(
      env.GITHUB_OUTPUT,
      `projects=${projects.join().replace(/[\r\n]/g, ' ')}\nbase=${base}\ncommit=${commit}\n`,
    );
  }
  if (env.GITHUB_ENV) appendFileSync(env.GITHUB_ENV, `NX_BASE=${base}\nNX_HEAD=${commit}\n`);
}
