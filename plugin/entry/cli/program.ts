import { Command, CommanderError } from 'commander';
import { ExitCode } from '../../core/support/errors';
import { packageVersion } from '../../core/support/install-location';
import { ignoreInterruptions } from '../../core/support/interruption';
import { redact } from '../../core/support/text';
import { COMMANDS } from '../commands';
import { defineCompletion } from './completion';
import { addCommand, COMMON_FLAGS, optionsOf, withFlagsOf } from './parser';

export async function runProgram(args: readonly string[]): Promise<void> {
  const program = new Command('monosparse')
    .description('Sparse Git checkouts for JavaScript monorepos, worked out from the project graph.')
    .version(packageVersion())
    .enablePositionalOptions()
    .exitOverride()
    .showHelpAfterError('Add --help for the usage.')
    .configureOutput({ outputError: (text, write) => write(redact(text)) })
    .addHelpText('after', '\nExample:\n  monosparse clone https://example.com/repo.git --profile web');
  withFlagsOf(program, COMMON_FLAGS);
  for (const spec of COMMANDS) {
    const { run } = spec;
    const command = addCommand(program, spec);
    if (!run) continue;
    command.action(async () => {
      process.exitCode = await run(optionsOf(command));
      ignoreInterruptions();
    });
  }
  defineCompletion(program);
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? ExitCode.done : ExitCode.usage;
  }
}
