// Turns a command's spec into Commander's terms, and what Commander has parsed into the command's options.
import * as path from 'node:path';
import { Option, type Command } from 'commander';
import { JSON_FLAG, QUIET_FLAG, VERBOSE_FLAG } from '../../core/commands/shared-flags';
import { listFlag, wordsOfCommand, type CommandSpec, type Flag } from '../../core/commands/spec';
import type { CommonOptions } from '../../core/worktree/enter';

export const COMMON_FLAGS: readonly Flag[] = [
  listFlag('-C <dir>', 'run as if started in this folder'),
  listFlag('-c <key=value>', 'a Git setting for each Git call'),
  JSON_FLAG,
  QUIET_FLAG,
  VERBOSE_FLAG,
];

function optionFor({ usage, help, type, choices, isRequired = false, key }: Flag): Option {
  const option = new Option(usage, help).makeOptionMandatory(isRequired);
  if (type === 'list') option.argParser((value: string, earlier: string[] = []) => [...earlier, value]);
  if (type === 'number') option.argParser(Number);
  if (choices) option.choices(choices);
  // Commander would fold --no-profile into --profile, and forget one of the two.
  return key === undefined ? option : Object.assign(option, { negate: false, attributeName: () => key });
}

export function withFlagsOf(command: Command, flags: readonly Flag[]): Command {
  return flags.reduce((sum, one) => sum.addOption(optionFor(one)), command);
}

/** The group that a command belongs to must have been added before it. */
export function addCommand(program: Command, spec: CommandSpec): Command {
  const [group, inGroup] = wordsOfCommand(spec);
  const parent = (inGroup && program.commands.find((command) => command.name() === group)) || program;
  const command = parent
    .command(parent === program ? spec.usage : spec.usage.replace(`${group} `, ''))
    .description(spec.help)
    .addHelpText('after', `\nExample:\n  monosparse ${spec.example}`)
    .passThroughOptions(spec.passesThrough ?? false);
  if (spec.choices) command.registeredArguments[0]?.choices(spec.choices);
  return withFlagsOf(command, [...(spec.flags ?? []), ...COMMON_FLAGS]);
}

/** Its arguments are merged in under their own names. The common flags may stand before the command's name or after it. */
export function optionsOf(command: Command): CommonOptions {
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
