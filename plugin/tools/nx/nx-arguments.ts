// What kind of command an Nx command line is. Pure.
import { hasFlag, takeFlag } from '../../core/support/flags';

export type NxCommandKind = 'run-one' | 'run-many' | 'affected' | 'release' | 'looks' | 'other';

/** These read only the graph, which the plugin makes whole. */
const LOOKING = [
  'show',
  'graph',
  'dep-graph',
  'report',
  'list',
  'reset',
  'clear-cache',
  'daemon',
  'help',
  'completion',
  'view-logs',
  'login',
  'logout',
];
/** Any other word is the name of a target. */
const OTHER =
  /^(g|generate|migrate|add|init|import|repair|exec|watch|connect|connect-to-nx-cloud|new|register|activate-powerpack|mcp|configure-ai-agents|record|fix-ci|start-ci-run|start-agent|stop-all-agents|complete-ci-run|apply-locally|download-cloud-client|(format|sync)(:(check|write))?)$/;

export function kindOfCommand(args: readonly string[]): NxCommandKind {
  const at = args.findIndex((word) => !word.startsWith('-'));
  const command = args[at];
  if (command === undefined || hasFlag(args, '--help')) return 'looks';
  if (command === 'run-many' || command === 'affected' || command === 'release') return command;
  // The word after a flag may be its value.
  if (command !== 'run' && at > 0 && !/=|^--no-/.test(args[at - 1] ?? '')) return 'other';
  if (LOOKING.includes(command)) return 'looks';
  if (/^affected:(build|test|lint|e2e)$/.test(command)) return 'affected';
  return OTHER.test(command) ? 'other' : 'run-one';
}

/** Whether a command that runs no task of Nx's reads or writes the files of any project. Our own generators do not. */
export function worksOnFiles(args: readonly string[]): boolean {
  const [command = '', generator = ''] = args.filter((word) => !word.startsWith('-'));
  if (hasFlag(args, '--help')) return false;
  if (command === 'g' || command === 'generate') return !generator.startsWith('monosparse:');
  if (command.startsWith('format')) return hasFlag(args, '--all');
  return (
    ['exec', 'release', 'repair'].includes(command) || (command === 'migrate' && hasFlag(args, '--run-migrations'))
  );
}

/** The values of a flag that takes a list, with spaces or commas between them. */
export function listOf(args: readonly string[], ...names: string[]): string[] {
  return takeFlag(args, names, true).values.flatMap((value) => value.match(/(?:\{[^}]*\}|[^,\s])+/g) ?? []);
}

export function targetsOf(args: readonly string[]): string[] {
  return [
    ...listOf(args, '-t', '--target', '--targets'),
    ...args.flatMap((word) => /^affected:(.+)/.exec(word)?.[1]?.split(',') ?? []),
  ];
}

/** The project and target of `nx run a:b` or `nx b a`, where the words leave no doubt. A name may hold colons. */
export function namedTask(
  args: readonly string[],
  hasTarget: (project: string, target: string) => boolean,
): { project: string; target: string } | undefined {
  if (hasFlag(args, '-p', '--project')) return undefined;
  const [command = '', second = ''] = args;
  const parts = (command === 'run' ? second : command).split(':');
  const splits = parts.flatMap((_, cut) =>
    parts.slice(cut).map((__, length) => ({
      project: parts.slice(0, cut).join(':'),
      target: parts.slice(cut, cut + length + 1).join(':'),
    })),
  );
  const found = [...splits, ...(command === 'run' ? [] : [{ project: second, target: command }])].filter(
    ({ project, target }) => hasTarget(project, target),
  );
  return found.length === 1 ? found[0] : undefined;
}
