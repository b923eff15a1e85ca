import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { InitProfileOptions } from '../../features/query/profiles';
import { PACKAGE_ROOT } from '../../core/support/install-location';
import {
  affectedCommand,
  backfillCommand,
  checkoutCommand,
  exportCommand,
  initProfileCommand,
  installCommand,
  listProfilesCommand,
  mapCommand,
  statusCommand,
  syncCommand,
} from '../commands';

type Flags = Record<string, unknown>;

interface Parameter {
  parameterKind: 'flag' | 'string' | 'stringList';
  longName: string;
  shortName?: string;
  associatedCommands: string[];
}

/** Rush knows no flag that negates another. */
const either = (on: unknown, off: unknown): boolean | undefined => (off ? false : (on as boolean | undefined));

export const COMMANDS: Record<string, (flags: Flags) => Promise<number>> = {
  // Rush has no positional arguments.
  'sparse-checkout': (flags) =>
    checkoutCommand({
      ...flags,
      ref: flags.branch as string | undefined,
      lfs: either(flags.lfs, flags.noLfs),
      lean: either(flags.lean, flags.noLean),
    }),
  'sparse-sync': (flags) => syncCommand({ ...flags, lfs: either(flags.lfs, flags.noLfs) }),
  'sparse-status': statusCommand,
  'sparse-install': installCommand,
  'sparse-export': (flags) =>
    exportCommand({
      ...flags,
      out: flags.out as string,
      lfs: either(undefined, flags.noLfs),
      lean: either(flags.lean, flags.noLean),
    }),
  'sparse-map': (flags) => mapCommand({ ...flags, lean: either(flags.lean, flags.noLean) }),
  'sparse-backfill': backfillCommand,
  'sparse-affected': affectedCommand,
  'sparse-list-profiles': listProfilesCommand,
  'sparse-init-profile': ({ profile, ...flags }) =>
    initProfileCommand({ ...flags, name: profile } as InitProfileOptions),
};

/** Rush has already checked the arguments, but before 5.172 it gives a plugin no way to read them. */
export function flagsOf(command: string): Flags {
  const { parameters } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'command-line.json'), 'utf8')) as {
    parameters: Parameter[];
  };
  const options = Object.fromEntries(
    parameters
      .filter((parameter) => parameter.associatedCommands.includes(command))
      .map(({ longName, shortName, parameterKind }) => [
        longName.slice(2),
        {
          type: parameterKind === 'flag' ? ('boolean' as const) : ('string' as const),
          multiple: parameterKind === 'stringList',
          ...(shortName && { short: shortName.slice(1) }),
        },
      ]),
  );
  const { values } = parseArgs({ args: process.argv.slice(process.argv.indexOf(command) + 1), options });
  const flags = Object.entries(values).map(([name, value]): [string, unknown] => [
    name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()),
    value,
  ]);
  return {
    ...Object.fromEntries(flags),
    quiet: process.argv.slice(0, process.argv.indexOf(command)).some((arg) => ['-q', '--quiet'].includes(arg)),
  };
}
