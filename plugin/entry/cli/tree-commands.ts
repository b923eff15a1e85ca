// The commands that change what is checked out.
import type { Command } from 'commander';
import type { CheckoutOptions } from '../../features/checkout/checkout';
import { showCheckout, showNewWorktree } from '../../core/output/change-text';
import { backfillCommand, checkoutCommand, installCommand, syncCommand } from '../commands';
import { printWarning } from '../../core/output/present';
import { showClean, showFetch, showRun } from '../../features/upkeep/text';
import { ciCommand } from '../../features/ci/commands';
import {
  define,
  repeatable,
  runs,
  runsOperation,
  withAbsentTasks,
  withCommonOptions,
  withInstall,
  withLfs,
  withNewBranch,
  withSelection,
  withTuning,
} from './define';
import { strayRefWarning } from '../../features/checkout/stray-ref';

function defineClone(program: Command): void {
  const clone = define(
    program,
    'clone <url> [directory]',
    'make a partial, sparse clone',
    'clone https://example.com/repo.git --profile web',
  )
    .option('-b, --branch <name>', 'the branch or tag to check out')
    .option('--full', 'take every object, and with no selection every file')
    .option('--ci', 'treeless and single-branch, with no hooks, maintenance or prompts')
    .addOption(repeatable('--filter <spec>', 'blob:none (the default), tree:0 or blob:limit=SIZE'))
    .option('--depth <commits>', 'cut the history to this many commits', Number)
    .option('--shallow-since <date>', 'cut the history at this date')
    .addOption(repeatable('--shallow-exclude <ref>', 'leave out the history of this branch or tag'))
    .option('--single-branch', 'fetch one branch (the default with --depth and --ci)')
    .option('--no-single-branch', 'fetch all branches')
    .option('--no-tags', 'fetch no tags')
    .addOption(repeatable('--reference <repository>', 'borrow objects from this local repository'))
    .option('--dissociate', 'copy the borrowed objects')
    .option('--src', 'put the worktree in DIRECTORY/src')
    .option('--maintenance', 'schedule background maintenance')
    .option('--no-lfs', 'leave LFS files as pointers');
  runsOperation(
    withInstall(withAbsentTasks(withSelection(withTuning(clone)))),
    async () => (await import('../../features/checkout/clone')).clone,
    showNewWorktree,
  );
}

function defineCi(program: Command): void {
  const ci = define(
    program,
    'ci',
    "check out this CI job's commit, whatever the folder holds",
    'ci --affected --install',
  )
    .option('--url <url>', "the repository, in place of the job's")
    .option('--ref <ref>', "the branch, tag or commit, in place of the job's; HEAD keeps what is checked out")
    .option('-f, --force', 'discard the edits that an earlier job left')
    .option('--cleanup', 'at the end of a job, leave the folder fit for an ordinary checkout')
    .option('--keep-token', 'leave the token in the clone for later steps')
    .option('--no-lfs', 'leave LFS files as pointers');
  withSelection(ci, (command) => command.option('--base <ref>', "what to compare with, in place of the job's base"));
  const forCheckout = withInstall(withAbsentTasks(ci)).options.filter(
    ({ long }) => long !== '--cleanup' && long !== '--force',
  );
  const given = (): string[] =>
    forCheckout.flatMap((option) => (ci.getOptionValueSource(option.attributeName()) === 'cli' && option.long) || []);
  runs(ci, ciCommand(given));
}

export function defineTreeCommands(program: Command): void {
  defineClone(program);
  defineCi(program);

  const checkout = define(
    program,
    'checkout [ref]',
    'change the branch, the selection or both',
    'checkout release --profile web',
  );
  withNewBranch(checkout)
    .option('-i, --interactive', 'pick profiles and projects from a list')
    .option('--dry-run', 'report the change without making it');
  runs<CheckoutOptions>(withInstall(withLfs(withAbsentTasks(withSelection(checkout)))), async (options) => {
    const warning = await strayRefWarning(process.argv, options);
    if (warning) printWarning(warning);
    return checkoutCommand(options);
  });

  const sync = define(program, 'sync', 'bring the tree in line with the selection', 'sync --check');
  runs(withLfs(sync.option('--check', 'change nothing; exit 4 if a sync would')), syncCommand);

  const install = define(program, 'install', 'install just the packages that the selection needs', 'install').option(
    '--all',
    'install the packages of every project, as in a full clone',
  );
  runs(install, installCommand);

  const backfill = define(
    program,
    'backfill',
    "fetch the history of the checkout's files",
    'backfill --since "1 year ago"',
  );
  backfill.option('--since <date>', 'only the commits after this date');
  runs(backfill, backfillCommand);

  const fetch = define(
    program,
    'fetch [remote] [branches...]',
    'git fetch; in a single-branch clone, the branches that you work with',
    'fetch origin release',
  );
  runsOperation(
    fetch.option('--all', 'fetch every branch this once'),
    async () => (await import('../../features/checkout/fetch')).fetch,
    showFetch,
  );

  const pull = define(
    program,
    'pull [remote] [branch]',
    'fetch, update the current branch and realign',
    'pull --rebase',
  )
    .option('--rebase', 'rebase if the branches have diverged')
    .option('--no-rebase', 'merge if the branches have diverged')
    .option('--ff-only', 'fail if the branches have diverged');
  runsOperation(
    withInstall(withSelection(pull)),
    async () => (await import('../../features/checkout/pull')).pull,
    showCheckout,
  );

  const example = 'worktree add ../hotfix release --profile api';
  const worktree = withCommonOptions(define(program, 'worktree', 'work on another branch beside this one', example));
  const add = define(worktree, 'add <path> [ref]', 'add a sparse worktree', example);
  runsOperation(
    withInstall(withAbsentTasks(withSelection(withNewBranch(add)))),
    async () => (await import('../../features/checkout/add-worktree')).addWorktree,
    showNewWorktree,
  );

  const run = define(
    program,
    'run <command...>',
    'borrow the projects that a command would touch, and run it',
    'run -- nx affected -t test',
  )
    .option('--everything', 'borrow the whole tree')
    .option('--only-present', 'borrow nothing, and run just the tasks of projects on disk')
    .passThroughOptions();
  runsOperation(run, async () => (await import('../../features/run/run')).run, showRun);

  const disable = define(program, 'disable', 'check out every file and forget the selection', 'disable');
  runsOperation(
    disable.option('--dry-run', 'report the change without making it'),
    async () => (await import('../../features/checkout/disable')).disable,
    showCheckout,
  );

  const clean = define(program, 'clean', 'list the ignored files left outside the checkout', 'clean --force');
  runsOperation(
    clean.option('-f, --force', 'delete them'),
    async () => (await import('../../features/upkeep/clean')).clean,
    showClean,
  );
}
