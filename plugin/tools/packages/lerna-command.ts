// A Lerna command line. Lerna itself says which packages it takes.
import { takeFlag, withFlags } from '../../core/support/flags';
import { cannotLeaveOut } from '../common/launchers';
import { actionOf, askTool, callsIn, membersListed, splitAtCommand } from '../managers/calls';
import type { CommandReading, WhereTyped } from '../managers/manager';
import { ownTool } from './own-tool';

const FILTERS = ['--scope', '--ignore', '--since'];
const SWITCHES =
  /^--(no-private|private|exclude-dependents|include-dependents|include-dependencies|include-merged-tags)$/;
const WITH_VALUE = [...FILTERS, '--concurrency', '--loglevel', '--npm-client'];

/** `typed` leads to Lerna, and `args` follow it. */
export function lernaCommand(where: WhereTyped, typed: readonly string[], args: readonly string[]): CommandReading {
  const { start, lacksTool } = ownTool(where.workspace, typed, 'lerna');
  const [command = '', ...rest] = splitAtCommand(args, WITH_VALUE).words;
  const action = actionOf([command, ...splitAtCommand(rest, WITH_VALUE).words.slice(0, 1)]);
  return {
    words: () => [...start(), ...args],
    lacksTool,
    selects: true,
    async calls() {
      if (action.kind === 'looks') return [];
      // A release reads the history and the files of every package.
      if (command !== 'run' && command !== 'exec') return 'everything';
      const own = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
      const filters = FILTERS.flatMap((flag) => takeFlag(own, [flag], true).values.map((value) => `${flag}=${value}`));
      const switches = own.filter(
        (word, at) => SWITCHES.test(word) || (word === '--since' && (own[at + 1] ?? '-').startsWith('-')),
      );
      const printed = await askTool(where, 'Lerna', [
        ...start(),
        'list',
        '--all',
        '--parseable',
        ...filters,
        ...switches,
      ]);
      return callsIn(membersListed(where, printed), {
        ...action,
        scripts: action.scripts.flatMap((names) => names.split(',')),
      });
    },
    without(absent, graph) {
      if (command !== 'run' && command !== 'exec') return Promise.reject(cannotLeaveOut([...typed, ...args]));
      const flags = [...absent].map((name) => `--ignore=${graph.get(name)?.packageName ?? name}`);
      return Promise.resolve({ words: [...start(), ...withFlags(args, flags)], skipped: [...absent].sort() });
    },
  };
}
