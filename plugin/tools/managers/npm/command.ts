// An npm command line. npm itself says which packages it takes.
import { hasFlag, takeFlag } from '../../../core/support/flags';
import { baseName } from '../../../core/support/paths';
import { asObject, asText } from '../../../core/support/values';
import { actionOf, askTool, callsIn, flagsAmong, inOwnPackage, movedTo } from '../calls';
import type { CommandReading, WhereTyped } from '../manager';

const NAMING = ['--workspace', '-w'];
const FOLDER = ['--prefix', '-C'];
const SWITCHES = /^(--workspaces|--?ws|--include-workspace-root|--?iwr)(=|$)/;
/** Unlike the other managers, npm takes no other word for the name of a script. */
const SHORTCUTS = ['run', 'run-script', 'test', 't', 'start', 'stop'];

export function npmCommand(typedAt: WhereTyped, args: readonly string[]): CommandReading | undefined {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const own = args.slice(0, end);
  const words = takeFlag(own, [...NAMING, ...FOLDER, '--loglevel']).rest.filter((word) => !word.startsWith('-'));
  const action = actionOf([...words, ...args.slice(end + 1)]);
  const where = movedTo(typedAt, takeFlag(own, FOLDER).values.pop());
  if (!where || (action.kind === 'script' && !SHORTCUTS.includes(words[0] ?? ''))) return undefined;
  const single = inOwnPackage(where, action);
  if (action.kind === 'looks' || !hasFlag(own, ...NAMING, '--workspaces', '--ws', '-ws')) return single;
  return {
    ...single,
    selects: true,
    async calls() {
      const flags = [...flagsAmong(own, NAMING), ...own.filter((word) => SWITCHES.test(word))];
      const answer: unknown = JSON.parse(
        await askTool(where, 'npm', ['npm', 'pkg', 'get', 'name', '--json', ...flags]),
      );
      // With --workspaces=false the answer is one name.
      if (typeof answer === 'string') return single.calls();
      const { root, members } = where.packages;
      const names = Object.keys(asObject(answer));
      // npm names a package with no name after its folder.
      const taken = [root, ...members].filter(({ folder, manifest }) =>
        names.some(
          (name) => name === asText(manifest.name) || (manifest.name === undefined && name.endsWith(baseName(folder))),
        ),
      );
      return callsIn(taken, action);
    },
  };
}
