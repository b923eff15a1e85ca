import { Command } from 'commander';
import { commandsOfPlugin } from '../../core/commands/spec';
import { COMMON_FLAGS, optionsOf, withFlagsOf } from '../cli/parser';
import { COMMANDS } from '../commands';

/**
 * Runs `rush sparse-NAME`, or gives undefined if that is another plugin's command. Rush has already checked the arguments,
 * but before 5.172 it gives a plugin no way to read them, so they are parsed again.
 */
export function runRushCommand(action: string): Promise<number> | undefined {
  const spec = commandsOfPlugin(COMMANDS, 'rush').get(action.replace(/^sparse-/, ''));
  if (!spec) return undefined;
  const position = process.argv.indexOf(action);
  const flags = [spec.argumentFlag ?? [], spec.flags ?? [], COMMON_FLAGS].flat();
  const parsed = withFlagsOf(new Command(), flags).parse(process.argv.slice(position + 1), { from: 'user' });
  const quiet = process.argv.slice(0, position).some((word) => ['-q', '--quiet'].includes(word));
  return spec.run?.({ ...optionsOf(parsed), quiet });
}
