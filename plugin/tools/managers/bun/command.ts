// A Bun command line. Bun cannot list what a filter takes, so one is read here, and never takes too few.
import picomatch from 'picomatch';
import { hasFlag, takeFlag } from '../../../core/support/flags';
import { isWithin, relativeTo } from '../../../core/support/paths';
import { asText } from '../../../core/support/values';
import { actionOf, callsIn, inOwnPackage, movedTo, splitAtCommand } from '../calls';
import type { CommandReading, Member, WhereTyped } from '../manager';

const FILTERS = ['--filter', '-F'];
const WITH_VALUE = [...FILTERS, '--cwd', '--elide-lines'];
/** Without `run` before them, these are Bun's own. */
const OWN_COMMANDS = ['test', 'build', 'pm', 'create', 'init', 'repl'];

function takes({ folder: from, packages }: WhereTyped, filter: string, { folder, manifest }: Member): boolean {
  const isRoot = folder === packages.root.folder;
  if (/^!|\.\.\./.test(filter)) return !isRoot;
  // In a name, a star also takes the slash after a scope.
  const asName = (text: string): string => text.replaceAll('/', ':');
  if (!filter.startsWith('.')) {
    const name = asText(manifest.name) ?? '';
    return isRoot ? filter === name : picomatch.isMatch(asName(name) || '-', asName(filter), { dot: true });
  }
  const [way, pattern] = [relativeTo(from, folder), filter.replace(/^\.(\/|$)|\/$/g, '')];
  return way === '' || pattern === ''
    ? way === pattern
    : isWithin(pattern, way) || picomatch.isMatch(way, pattern, { dot: true });
}

export function bunCommand(typedAt: WhereTyped, args: readonly string[]): CommandReading | undefined {
  const first = splitAtCommand(args, WITH_VALUE);
  const isRun = first.words[0] === 'run';
  const second = isRun ? splitAtCommand(first.words.slice(1), WITH_VALUE) : { own: [], words: first.words };
  const own = [...first.own, ...second.own];
  const filters = [...takeFlag(own, FILTERS).values, ...(hasFlag(own, '--workspaces') ? ['*'] : [])];
  const where = movedTo(typedAt, takeFlag(own, ['--cwd']).values.pop());
  const isOwn = !isRun && filters.length === 0 && OWN_COMMANDS.includes(second.words[0] ?? '');
  if (!where || isOwn || hasFlag(own, '--parallel', '--sequential')) return undefined;
  const action = actionOf(isRun ? ['run', ...second.words] : second.words);
  const single = inOwnPackage(where, action);
  if (filters.length === 0) return single;
  const { root, members } = where.packages;
  const taken = [root, ...members].filter((member) => filters.some((filter) => takes(where, filter, member)));
  return { ...single, selects: true, calls: () => Promise.resolve(callsIn(taken, action)) };
}
