import { TUNING_FLAGS } from '../../core/commands/shared-flags';
import { flag, presented, type CommandSpec } from '../../core/commands/spec';
import type { Presentation } from '../../core/output/present';
import { titledList } from '../../core/output/style';
import { count } from '../../core/support/text';
import type { EnlistmentOptions } from './enlistment';
import type { ConfigureResult } from './registry';

const showConfigured: Presentation<ConfigureResult> = {
  text: ({ repositories }) =>
    repositories.map(
      ({ root, settings, maintenance }) =>
        `${root}: ${count(settings.length, 'setting')} added, maintenance ${maintenance ? 'scheduled' : 'not scheduled'}`,
    ),
};

export const UPKEEP_COMMANDS: readonly CommandSpec[] = [
  {
    usage: 'clean',
    help: 'list the ignored files left outside the checkout',
    example: 'clean --force',
    flags: [flag('-f, --force', 'delete them')],
    run: presented(async () => (await import('./clean')).clean, {
      text({ leftovers, deleted }) {
        if (leftovers.length === 0) return ['No ignored files are left outside the checkout.'];
        return deleted
          ? titledList('Deleted:', leftovers)
          : [...titledList('Ignored files left outside the checkout:', leftovers), 'Pass --force to delete them.'];
      },
    }),
  },
  { usage: 'repo', help: 'upkeep for large repositories, as Scalar has it', example: 'repo register' },
  {
    usage: 'repo register [path]',
    help: 'tune a repository and schedule its maintenance',
    example: 'repo register --no-maintenance',
    flags: [
      flag('--maintenance', 'schedule background maintenance (the default)'),
      flag('--no-maintenance', 'leave the schedule as it is'),
      ...TUNING_FLAGS,
    ],
    run: presented(async () => (await import('./registry')).registerRepository, showConfigured),
  },
  {
    usage: 'repo unregister [path]',
    help: 'take a repository off the registry and the schedule',
    example: 'repo unregister',
    run: presented(async () => (await import('./registry')).unregisterRepository, {
      text: ({ repositories }) => repositories.map((root) => `Unregistered ${root}`),
    }),
  },
  {
    usage: 'repo list',
    help: 'list the registered repositories',
    example: 'repo list',
    run: presented(async () => (await import('./registry')).listRepositories, {
      isAnswer: true,
      text: ({ repositories }) => repositories,
    }),
  },
  {
    usage: 'repo run <task> [path]',
    help: 'run a maintenance task now',
    example: 'repo run commit-graph',
    choices: ['all', 'config', 'commit-graph', 'fetch', 'loose-objects', 'pack-files'],
    run: presented(
      async () => {
        const { runMaintenance } = await import('./registry');
        return (options: EnlistmentOptions & { task: string }) => runMaintenance(options.task, options);
      },
      { text: ({ tasks }) => [`Ran ${tasks.join(', ')}`] },
    ),
  },
  {
    usage: 'repo reconfigure [path]',
    help: 'apply the tuned settings again',
    example: 'repo reconfigure --all --maintenance=enable',
    flags: [
      flag('--all', 'every registered repository'),
      flag('--maintenance <mode>', 'what to do with background maintenance; the default is keep', {
        choices: ['enable', 'disable', 'keep'],
      }),
      ...TUNING_FLAGS,
    ],
    run: presented(async () => (await import('./registry')).reconfigureRepositories, showConfigured),
  },
  {
    usage: 'repo delete <path>',
    help: 'unregister an enlistment and delete its folder',
    example: 'repo delete old-clone --dry-run',
    flags: [flag('-f, --force', 'delete even work that exists nowhere else'), flag('--dry-run', 'list what would go')],
    run: presented(async () => (await import('./delete')).deleteRepository, {
      text: ({ folder, ignored, deleted }) => [
        `${deleted ? 'Deleted' : 'Would delete'} ${folder}`,
        ...titledList('With these ignored files:', ignored),
      ],
    }),
  },
];
