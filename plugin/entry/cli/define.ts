// The pieces that every command is put together from.
import * as path from 'node:path';
import { Option, type Command } from 'commander';
import { ABSENT_TASKS } from '../../core/model/selection';
import { presented, type CommandOptions, type Presented } from '../commands';
import { ignoreInterruptions } from '../../core/support/interruption';
import type { CommonOptions, Outcome } from '../../core/worktree/enter';

export function repeatable(flags: string, description: string): Option {
  return new Option(flags, description).argParser((value: string, earlier: string[] = []) => [...earlier, value]);
}

export function withCommonOptions(command: Command): Command {
  return command
    .addOption(repeatable('-C <dir>', 'run as if started in this folder'))
    .addOption(repeatable('-c <key=value>', 'a Git setting for each Git call'))
    .option('--json', 'print the result as JSON')
    .option('-q, --quiet', 'print no progress or summary')
    .option('--verbose', 'show each Git call');
}

export function withSelectors(command: Command): Command {
  return command
    .addOption(repeatable('-t, --to <project>', 'a project and all that it depends on'))
    .addOption(repeatable('-T, --to-except <project>', 'all that a project depends on, without it'))
    .addOption(repeatable('--from <project>', 'a project, all that depends on it, and what those need'))
    .addOption(repeatable('-o, --only <project>', 'a project alone'))
    .addOption(repeatable('--impacted-by <project>', 'a project and all that depends on it'))
    .addOption(repeatable('--impacted-by-except <project>', 'all that depends on a project, without it'))
    .addOption(repeatable('--to-version-policy <name>', 'as --to, for the projects of a version policy'))
    .addOption(repeatable('--from-version-policy <name>', 'as --from, for the projects of a version policy'))
    .addOption(repeatable('--subspace <name>', 'the projects of a Rush subspace'));
}

export function withRange(command: Command): Command {
  return command
    .option('--base <ref>', 'the branch to compare with')
    .option('--head <ref>', 'compare this commit, not the working tree');
}

export function withSelection(command: Command, withBase = withRange): Command {
  // Commander would fold --no-profile into --profile, and forget one of the two.
  const noProfile = Object.assign(new Option('--no-profile', 'start from an empty selection'), {
    negate: false,
    attributeName: () => 'noProfile',
  });
  command
    .addOption(repeatable('-p, --profile <name>', 'replace the selection with this profile'))
    .addOption(repeatable('--add-profile <name>', 'add a profile to the selection'))
    .addOption(repeatable('--remove-profile <name>', 'take a profile out of the selection'))
    .addOption(noProfile);
  withSelectors(command).option('--affected', 'the changed projects, their dependents, and what those need');
  return withBase(command)
    .addOption(repeatable('--folder <dir>', 'a plain folder'))
    .addOption(repeatable('--drop <project>', 'take a project, selector, folder or profile out'))
    .option('--shard <i/n>', 'the I-th of N parts of the projects, with what it needs')
    .addOption(repeatable('--manifest <file>', 'a list of files and folders, one a line'))
    .option('--lean', 'from now on, keep only what the tools need of other projects')
    .option('--no-lean', "from now on, keep every project's top-level files and fixtures");
}

export function withAbsentTasks(command: Command): Command {
  const description = 'from now on, what becomes of a task that needs absent projects';
  return command.addOption(new Option('--absent-tasks <what>', description).choices(ABSENT_TASKS));
}

export function withNewBranch(command: Command): Command {
  return command
    .option('-b, --new-branch <name>', 'create this branch')
    .option('-B, --reset-branch <name>', 'create this branch, or reset it');
}

export function withLfs(command: Command): Command {
  return command
    .option('--lfs', 'download LFS files that are pointers')
    .option('--no-lfs', 'leave LFS files as pointers from now on');
}

export function withInstall(command: Command): Command {
  return command.option('--install', 'then install the packages that the selection needs');
}

export function withTuning(command: Command): Command {
  return command
    .option('--skip-git-config', "leave Git's settings as they are")
    .addOption(repeatable('--opt-in <name>', 'also apply index-v4, skip-hash or line-endings'));
}

/** `usage` is the name and arguments, as in `checkout [ref]`. `example` is what follows "monosparse". */
export function define(parent: Command, usage: string, description: string, example: string): Command {
  return parent.command(usage).description(description).addHelpText('after', `\nExample:\n  monosparse ${example}`);
}

/** The common options may stand before the command's name or after it. */
function optionsOf<T>(command: Command): CommandOptions<T> {
  const levels: Command[] = [];
  for (let level: Command | null = command; level; level = level.parent) levels.unshift(level);
  const all = (name: string): string[] =>
    levels.flatMap((level) => (level.getOptionValue(name) as string[] | undefined) ?? []);
  const named = command.registeredArguments.map((argument, index): [string, unknown] => [
    argument.name(),
    command.processedArgs[index],
  ]);
  return {
    ...command.optsWithGlobals(),
    ...Object.fromEntries(named),
    cwd: path.resolve(...all('C')),
    config: all('c'),
  };
}

/** `run` gets the options, with the command's arguments merged in under their own names. */
export function runs<T>(command: Command, run: Presented<T>): void {
  withCommonOptions(command).action(async () => {
    process.exitCode = await run(optionsOf<T>(command));
    ignoreInterruptions();
  });
}

export function runsOperation<T extends CommonOptions, R extends Outcome>(
  command: Command,
  ...how: Parameters<typeof presented<T, R>>
): void {
  runs(command, presented(...how));
}
