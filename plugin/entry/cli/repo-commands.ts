import { Argument, Option, type Command } from 'commander';
import type { EnlistmentOptions } from '../../features/upkeep/enlistment';
import type * as Registry from '../../features/upkeep/registry';
import {
  showConfigured,
  showDeleted,
  showRegistry,
  showTasks,
  showUnregistered,
  showWritten,
} from '../../features/upkeep/text';
import { define, runsOperation, withCommonOptions, withTuning } from './define';

const registry = (): Promise<typeof Registry> => import('../../features/upkeep/registry');

export function defineRepoCommands(program: Command): void {
  const repo = withCommonOptions(
    define(program, 'repo', 'upkeep for large repositories, as Scalar has it', 'repo register'),
  );

  const register = define(
    repo,
    'register [path]',
    'tune a repository and schedule its maintenance',
    'repo register --no-maintenance',
  )
    .option('--maintenance', 'schedule background maintenance (the default)')
    .option('--no-maintenance', 'leave the schedule as it is');
  runsOperation(withTuning(register), async () => (await registry()).registerRepository, showConfigured);

  const unregister = define(
    repo,
    'unregister [path]',
    'take a repository off the registry and the schedule',
    'repo unregister',
  );
  runsOperation(unregister, async () => (await registry()).unregisterRepository, showUnregistered);

  runsOperation(
    define(repo, 'list', 'list the registered repositories', 'repo list'),
    async () => (await registry()).listRepositories,
    showRegistry,
  );

  const run = define(repo, 'run', 'run a maintenance task now', 'repo run commit-graph')
    .addArgument(
      new Argument('<task>').choices(['all', 'config', 'commit-graph', 'fetch', 'loose-objects', 'pack-files']),
    )
    .argument('[path]');
  runsOperation(
    run,
    async () => {
      const { runMaintenance } = await registry();
      return (options: EnlistmentOptions & { task: string }) => runMaintenance(options.task, options);
    },
    showTasks,
  );

  const reconfigure = define(
    repo,
    'reconfigure [path]',
    'apply the tuned settings again',
    'repo reconfigure --all --maintenance=enable',
  )
    .option('--all', 'every registered repository')
    .addOption(
      new Option('--maintenance <mode>', 'what to do with background maintenance')
        .choices(['enable', 'disable', 'keep'])
        .default('keep'),
    );
  runsOperation(withTuning(reconfigure), async () => (await registry()).reconfigureRepositories, showConfigured);

  const diagnose = define(repo, 'diagnose [path]', 'write a zip for a bug report', 'repo diagnose --output ..').option(
    '--output <dir>',
    'the folder for the zip',
  );
  runsOperation(diagnose, async () => (await import('../../features/doctor/diagnose')).diagnoseRepository, showWritten);

  const remove = define(
    repo,
    'delete <path>',
    'unregister an enlistment and delete its folder',
    'repo delete old-clone --dry-run',
  )
    .option('-f, --force', 'delete even work that exists nowhere else')
    .option('--dry-run', 'list what would go');
  runsOperation(remove, async () => (await import('../../features/upkeep/delete')).deleteRepository, showDeleted);
}
