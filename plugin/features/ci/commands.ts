// `ci` and `ci --cleanup`, which share a name and little else.
import { ABSENT_TASKS_FLAG, INSTALL_FLAG, selectionFlags } from '../../core/commands/shared-flags';
import { flag, partsOfFlag, presented, type CommandSpec } from '../../core/commands/spec';
import { describeChange } from '../../core/output/change-text';
import { badInput } from '../../core/support/errors';
import { asObject } from '../../core/support/values';
import type { CiOptions, CiResult } from './ci';
import type { CiCleanupOptions, CiCleanupResult } from './cleanup';

const CHECKOUT_FLAGS = [
  flag('--url <url>', "the repository, in place of the job's"),
  flag('--ref <ref>', "the branch, tag or commit, in place of the job's; HEAD keeps what is checked out"),
  flag('--keep-token', 'leave the token in the clone for later steps'),
  flag('--no-lfs', 'leave LFS files as pointers'),
  ...selectionFlags([flag('--base <ref>', "what to compare with, in place of the job's base")]),
  ABSENT_TASKS_FLAG,
  INSTALL_FLAG,
];

/** Azure Pipelines takes the variables for later steps from the log. */
async function checkOutAndAnnounce(options: CiOptions): Promise<CiResult> {
  const result = await (await import('./ci')).ci(options);
  for (const [name, value] of Object.entries(result.service === 'Azure Pipelines' ? result.variables : {})) {
    process.stderr.write(`##vso[task.setvariable variable=${name}]${value}\n`);
  }
  return result;
}

async function cleanUpJob(options: CiCleanupOptions): Promise<CiCleanupResult> {
  const given = CHECKOUT_FLAGS.map(partsOfFlag).find(({ key, isNegation }) =>
    isNegation ? asObject(options)[key] === false : asObject(options)[key],
  );
  if (given) throw badInput(`--cleanup does not go with ${given.long}.`, 'Run it as a last step of its own.');
  return (await import('./cleanup')).cleanUpCi(options);
}

const checkOut = presented(() => Promise.resolve(checkOutAndAnnounce), {
  text: (result, colors) => [
    ...describeChange(result, colors),
    `Commit ${result.commit.slice(0, 10)}, ${result.base === null ? 'with no base' : `against ${result.base.slice(0, 10)}`}. Git knows the base as monosparse/base.`,
  ],
});

const cleanUp = presented(() => Promise.resolve(cleanUpJob), {
  text: ({ root, clone }) => [
    root === null
      ? 'Nothing to clean up: "monosparse ci" has not set this folder up.'
      : `${root} is fit for an ordinary checkout. ${clone === 'kept' ? 'Every file is back.' : 'Its files stay, and the history is gone.'}`,
  ],
});

export const CI_COMMAND: CommandSpec = {
  usage: 'ci',
  help: "check out this CI job's commit, whatever the folder holds",
  example: 'ci --affected --install',
  flags: [
    flag('-f, --force', 'discard the edits that an earlier job left'),
    flag('--cleanup', 'at the end of a job, leave the folder fit for an ordinary checkout'),
    ...CHECKOUT_FLAGS,
  ],
  run: (options) => ('cleanup' in options ? cleanUp : checkOut)(options),
};
