import { flag, presented, type CommandSpec } from '../../core/commands/spec';

export const RUN_COMMAND: CommandSpec = {
  usage: 'run <command...>',
  help: 'borrow the projects that a command would touch, and run it',
  example: 'run -- nx affected -t test',
  flags: [
    flag('--everything', 'borrow the whole tree'),
    flag('--only-present', 'borrow nothing, and run just the tasks of projects on disk'),
  ],
  passesThrough: true,
  // Standard output is the command's.
  run: presented(async () => (await import('./run')).run, { text: () => [], exitCode: ({ exitCode }) => exitCode }),
};
