import { Option, type Command } from 'commander';
import type { InitProfileOptions } from '../../features/query/profiles';
import { initProfileCommand } from '../commands';
import { showDoctor, showGraphCheck, showGraphUpdate, showHooks, showInit } from '../../features/upkeep/text';
import { badInput } from '../../core/support/errors';
import type { CommonOptions } from '../../core/worktree/enter';
import { define, repeatable, runs, runsOperation, withCommonOptions, withSelectors } from './define';

type GraphFlags = CommonOptions & { update?: boolean; check?: boolean };

export function defineSetUpCommands(program: Command): void {
  const init = define(
    program,
    'init',
    'set this repository up for Nx or Rush',
    'init --package ./monosparse-0.2.0.tgz',
  );
  runsOperation(
    init.option('--package <spec>', 'a version, tarball or git URL of monosparse'),
    async () => (await import('../../features/init/init')).init,
    showInit,
  );

  const profile = define(program, 'init-profile', 'write a new profile', 'init-profile --profile web --to web-app')
    .requiredOption('-p, --profile <name>', 'the name of the profile')
    .option('--owner <text>', 'who looks after it')
    .option('--purpose <text>', 'what it is for')
    .option('--from-checkout', 'start from what is checked out now')
    .addOption(repeatable('--include-folder <folder>', 'another folder to check out'));
  runs<Omit<InitProfileOptions, 'name'> & { profile: string }>(
    withSelectors(profile),
    ({ profile: name, ...options }) => initProfileCommand({ ...options, name }),
  );

  const graph = define(program, 'graph', 'write or check the Nx graph file', 'graph --check')
    .addOption(new Option('--update', 'write .sparse/graph.json').conflicts('check'))
    .option('--check', 'change nothing; exit 4 if the file is stale');
  runsOperation(
    graph,
    async () => {
      const { checkGraph, updateGraph } = await import('../../features/init/graph-file');
      return (options: GraphFlags) => {
        if (!options.update && !options.check) {
          throw badInput('"graph" needs --update or --check.', 'Pass one of them.');
        }
        return options.update ? updateGraph(options) : checkGraph(options);
      };
    },
    (options) => (options.update ? showGraphUpdate : showGraphCheck),
  );

  const hooks = withCommonOptions(
    define(program, 'hooks', 'the Git hooks that realign after switch, pull, merge and rebase', 'hooks install'),
  );
  const install = define(hooks, 'install', 'install the hooks', 'hooks install --shared').option(
    '--shared',
    'also edit hooks that are tracked or shared',
  );
  runsOperation(
    install,
    async () => (await import('../../features/follow-git/switch-hooks')).installHooks,
    showHooks('Installed'),
  );
  const uninstall = define(hooks, 'uninstall', 'remove the hooks, and keep them off', 'hooks uninstall');
  runsOperation(
    uninstall,
    async () => (await import('../../features/follow-git/switch-hooks')).uninstallHooks,
    showHooks('Removed'),
  );

  const doctor = define(program, 'doctor', 'look for what would make the checkout wrong or slow', 'doctor --fix');
  runsOperation(
    doctor.option('--fix', 'apply the cures that are safe to apply'),
    async () => (await import('../../features/doctor/doctor')).doctor,
    showDoctor,
  );
}
