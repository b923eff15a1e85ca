// What kind of command a Turborepo command line is. Pure.
import { hasFlag, takeFlag } from '../../core/support/flags';

const LOOKING = /^(bin|completion|daemon|info|link|login|logout|ls|telemetry|unlink)$/;
/** Some of these are newer than others, and were names of tasks before. The whole tree serves both. */
const NOT_TASKS = /^(boundaries|devtools|docs|exec|g|gen|generate|prune|query|scan|setup|watch)$/;

export function kindOfTurboCommand(args: readonly string[]): 'tasks' | 'looks' | 'other' {
  const { rest } = takeFlag(args, ['--filter', '-F']);
  const command = rest.find((word) => !word.startsWith('-'));
  if (command === undefined || hasFlag(args, '--help', '-h')) return 'looks';
  // The word after a flag may be its value.
  if (LOOKING.test(command)) return command === rest[0] ? 'looks' : 'other';
  return NOT_TASKS.test(command) ? 'other' : 'tasks';
}

/** The packages that a `turbo prune` names. Undefined for another command, or where a flag may have taken a name. */
export function prunedPackages(args: readonly string[]): string[] | undefined {
  const { values, rest } = takeFlag(takeFlag(args, ['--out-dir']).rest, ['--scope']);
  const [command, ...names] = rest.filter((word) => !word.startsWith('-'));
  return command === 'prune' && !hasFlag(args, '--cwd') ? [...values, ...names] : undefined;
}
