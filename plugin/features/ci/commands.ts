// `ci` and `ci --cleanup`, which share a name and little else.
import type { CiOptions, CiResult } from './ci';
import type { CiCleanupResult } from './cleanup';
import { showCi } from '../../core/output/change-text';
import { presented, type Presented } from '../../entry/commands';
import type { Presentation } from '../../core/output/present';
import { badInput } from '../../core/support/errors';

const showCleanup: Presentation<CiCleanupResult> = {
  text: ({ root, clone }) => [
    root === null
      ? 'Nothing to clean up: "monosparse ci" has not set this folder up.'
      : `${root} is fit for an ordinary checkout. ${clone === 'kept' ? 'Every file is back.' : 'Its files stay, and the history is gone.'}`,
  ],
};

/** Azure Pipelines takes the variables for later steps from the log. */
async function checkOutJob(options: CiOptions): Promise<CiResult> {
  const result = await (await import('./ci')).ci(options);
  for (const [name, value] of Object.entries(result.service === 'Azure Pipelines' ? result.variables : {})) {
    process.stderr.write(`##vso[task.setvariable variable=${name}]${value}\n`);
  }
  return result;
}

/** `others` gives the flags on the command line that only a checkout takes. */
export function ciCommand(others: () => string[]): Presented<CiOptions & { cleanup?: boolean }> {
  const cleanUp = presented(async () => {
    const [flag] = others();
    if (flag !== undefined) throw badInput(`--cleanup does not go with ${flag}.`, 'Run it as a last step of its own.');
    return (await import('./cleanup')).cleanUpCi;
  }, showCleanup);
  const checkOut = presented(() => Promise.resolve(checkOutJob), showCi);
  return (options) => (options.cleanup ? cleanUp(options) : checkOut(options));
}
