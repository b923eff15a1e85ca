import type { CheckoutResult } from '../../core/change/summary';
import { ABSENT_TASKS_FLAG, INSTALL_FLAG, selectionFlags, TUNING_FLAGS } from '../../core/commands/shared-flags';
import { flag, listFlag, presented, type CommandSpec } from '../../core/commands/spec';
import { describeChange } from '../../core/output/change-text';
import { exitCodeOfCheck, printWarning, type Presentation } from '../../core/output/present';
import { titledList } from '../../core/output/style';
import { count, inlineList, unscoped } from '../../core/support/text';
import type { CheckoutOptions } from './checkout';
import type { SyncOptions } from './sync';

const NEW_BRANCH_FLAGS = [
  flag('-b, --new-branch <name>', 'create this branch'),
  flag('-B, --reset-branch <name>', 'create this branch, or reset it'),
];
const LFS_FLAGS = [
  flag('--lfs', 'download LFS files that are pointers'),
  flag('--no-lfs', 'leave LFS files as pointers from now on'),
];
const DRY_RUN_FLAG = flag('--dry-run', 'report the change without making it');
const WORKTREE_EXAMPLE = 'worktree add ../hotfix release --profile api';

const showCheckout: Presentation<CheckoutResult> = { text: describeChange };
const showNewWorktree: Presentation<CheckoutResult> = {
  text: (result, colors) => [`Created ${result.root}`, ...describeChange(result, colors)],
};

const TAKES_SEVERAL_IN_SPARO = /^(-t|--to|--from|-p|--profile|--add-profile)$/;

/** Sparo takes several values after one flag. Here the second is the ref, which is seldom what its users mean. */
async function strayRefWarning(args: readonly string[], options: CheckoutOptions): Promise<string | undefined> {
  const { ref, cwd } = options;
  const flag = args.find((word, index) => TAKES_SEVERAL_IN_SPARO.test(word) && args[index + 2] === ref);
  if (ref === undefined || flag === undefined) return undefined;
  const { listNames } = await import('./choices');
  for (const kind of ['project', 'profile'] as const) {
    const names = await listNames(kind, { cwd }).catch(() => []);
    if (!names.some((name) => name === ref || unscoped(name) === ref)) continue;
    const again = kind === 'project' ? '--to' : '--add-profile';
    const repeated = /^(-t|--to|--from)$/.test(flag) === (kind === 'project') ? flag : again;
    return `"${ref}" is taken as the branch, tag or commit, but it is also a ${kind}. To select it, write "${repeated} ${ref}".`;
  }
  return undefined;
}

async function checkOutOrPick(options: CheckoutOptions & { interactive?: boolean }): Promise<CheckoutResult> {
  const warning = await strayRefWarning(process.argv, options);
  if (warning) printWarning(warning);
  const chosen = options.interactive ? await (await import('./picker')).pickSelection(options) : options;
  return (await import('./checkout')).checkout({ ...chosen, onEvent: options.onEvent });
}

export const CHECKOUT_COMMANDS: readonly CommandSpec[] = [
  {
    usage: 'clone <url> [directory]',
    help: 'make a partial, sparse clone',
    example: 'clone https://example.com/repo.git --profile web',
    flags: [
      flag('-b, --branch <name>', 'the branch or tag to check out'),
      flag('--full', 'take every object, and with no selection every file'),
      flag('--ci', 'treeless and single-branch, with no hooks, maintenance or prompts'),
      listFlag('--filter <spec>', 'blob:none (the default), tree:0 or blob:limit=SIZE'),
      flag('--depth <commits>', 'cut the history to this many commits', { type: 'number' }),
      flag('--shallow-since <date>', 'cut the history at this date'),
      listFlag('--shallow-exclude <ref>', 'leave out the history of this branch or tag'),
      flag('--single-branch', 'fetch one branch (the default with --depth and --ci)'),
      flag('--no-single-branch', 'fetch all branches'),
      flag('--no-tags', 'fetch no tags'),
      listFlag('--reference <repository>', 'borrow objects from this local repository'),
      flag('--dissociate', 'copy the borrowed objects'),
      flag('--src', 'put the worktree in DIRECTORY/src'),
      flag('--maintenance', 'schedule background maintenance'),
      flag('--no-lfs', 'leave LFS files as pointers'),
      ...TUNING_FLAGS,
      ...selectionFlags(),
      ABSENT_TASKS_FLAG,
      INSTALL_FLAG,
    ],
    run: presented(async () => (await import('./clone')).clone, showNewWorktree),
  },
  {
    usage: 'checkout [ref]',
    help: 'change the branch, the selection or both',
    example: 'checkout release --profile web',
    flags: [
      ...NEW_BRANCH_FLAGS,
      flag('-i, --interactive', 'pick profiles and projects from a list', { nx: false }),
      DRY_RUN_FLAG,
      ...selectionFlags(),
      ABSENT_TASKS_FLAG,
      ...LFS_FLAGS,
      INSTALL_FLAG,
    ],
    plugins: ['nx', 'rush'],
    argumentFlag: flag('--branch <ref>', 'the branch, tag or commit to check out', { key: 'ref' }),
    run: presented(() => Promise.resolve(checkOutOrPick), showCheckout),
  },
  {
    usage: 'sync',
    help: 'bring the tree in line with the selection',
    example: 'sync --check',
    flags: [flag('--check', 'change nothing; exit 4 if a sync would'), ...LFS_FLAGS],
    plugins: ['nx', 'rush'],
    run: presented(
      async () => (await import('./sync')).sync,
      ({ check = false }: SyncOptions) => ({
        ...showCheckout,
        exitCode: ({ changed }) => exitCodeOfCheck(check && changed),
      }),
    ),
  },
  {
    usage: 'backfill',
    help: "fetch the history of the checkout's files",
    example: 'backfill --since "1 year ago"',
    flags: [flag('--since <date>', 'only the commits after this date')],
    plugins: ['nx', 'rush'],
    run: presented(async () => (await import('./backfill')).backfill, {
      text: ({ commits, objects }) => [
        objects === 0
          ? 'The history of these files is here already.'
          : `Fetched ${count(objects, 'file version')} from ${count(commits, 'commit')}`,
      ],
    }),
  },
  {
    usage: 'fetch [remote] [branches...]',
    help: 'git fetch; in a single-branch clone, the branches that you work with',
    example: 'fetch origin release',
    flags: [flag('--all', 'fetch every branch this once')],
    run: presented(async () => (await import('./fetch')).fetch, {
      text: ({ remote, branches, dropped }) => [
        `Fetched ${branches.length > 0 ? `${inlineList(branches)} ` : ''}from ${remote}`,
        ...titledList('Deleted on the remote:', dropped),
      ],
    }),
  },
  {
    usage: 'pull [remote] [branch]',
    help: 'fetch, update the current branch and realign',
    example: 'pull --rebase',
    flags: [
      flag('--rebase', 'rebase if the branches have diverged'),
      flag('--no-rebase', 'merge if the branches have diverged'),
      flag('--ff-only', 'fail if the branches have diverged'),
      ...selectionFlags(),
      INSTALL_FLAG,
    ],
    run: presented(async () => (await import('./pull')).pull, showCheckout),
  },
  { usage: 'worktree', help: 'work on another branch beside this one', example: WORKTREE_EXAMPLE },
  {
    usage: 'worktree add <path> [ref]',
    help: 'add a sparse worktree',
    example: WORKTREE_EXAMPLE,
    flags: [...NEW_BRANCH_FLAGS, ...selectionFlags(), ABSENT_TASKS_FLAG, INSTALL_FLAG],
    run: presented(async () => (await import('./add-worktree')).addWorktree, showNewWorktree),
  },
  {
    usage: 'disable',
    help: 'check out every file and forget the selection',
    example: 'disable',
    flags: [DRY_RUN_FLAG],
    run: presented(async () => (await import('./disable')).disable, showCheckout),
  },
];
