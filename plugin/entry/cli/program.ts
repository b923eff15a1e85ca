import { Command, CommanderError } from 'commander';
import { packageVersion } from '../../core/support/install-location';
import { ExitCode } from '../../core/support/errors';
import { redact } from '../../core/support/text';
import { defineCompletion } from './completion';
import { withCommonOptions } from './define';
import { defineQueryCommands } from './query-commands';
import { defineRepoCommands } from './repo-commands';
import { defineSetUpCommands } from './set-up-commands';
import { defineTreeCommands } from './tree-commands';

export async function runProgram(args: readonly string[]): Promise<void> {
  const program = new Command('monosparse')
    .description('Sparse Git checkouts for JavaScript monorepos, worked out from the project graph.')
    .version(packageVersion())
    .enablePositionalOptions()
    .exitOverride()
    .showHelpAfterError('Add --help for the usage.')
    .configureOutput({ outputError: (text, write) => write(redact(text)) })
    .addHelpText('after', '\nExample:\n  monosparse clone https://example.com/repo.git --profile web');
  withCommonOptions(program);
  for (const defineGroup of [
    defineTreeCommands,
    defineQueryCommands,
    defineSetUpCommands,
    defineRepoCommands,
    defineCompletion,
  ]) {
    defineGroup(program);
  }
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? ExitCode.done : ExitCode.usage;
  }
}
