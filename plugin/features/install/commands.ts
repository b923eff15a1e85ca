import { flag, presented, type CommandSpec } from '../../core/commands/spec';
import { describeChange, shortCommand } from '../../core/output/change-text';
import { count } from '../../core/support/text';

export const INSTALL_COMMAND: CommandSpec = {
  usage: 'install',
  help: 'install just the packages that the selection needs',
  example: 'install',
  flags: [flag('--all', 'install the packages of every project, as in a full clone')],
  plugins: ['nx', 'rush'],
  run: presented(async () => (await import('./install')).install, {
    text({ checkout, commands, projects }, colors) {
      const title =
        commands.length === 0 ? 'Nothing to install.' : `Installed for ${count(projects.length, 'project')}:`;
      return [
        ...(checkout ? describeChange({ ...checkout, installCommand: null }, colors) : []),
        title,
        ...commands.map((command) => `  ${shortCommand(command)}`),
      ];
    },
  }),
};
