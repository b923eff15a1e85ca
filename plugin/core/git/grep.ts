import { decodeNames } from '../support/names';
import { gitFailure, LITERAL, type Git } from './run';

export interface GrepQuery {
  pattern: string;
  ignoreCase?: boolean;
  fixedStrings?: boolean;
  extendedRegexp?: boolean;
  wordRegexp?: boolean;
}

export interface GrepHit {
  path: string;
  line: number;
  text: string;
}

/** Searches the files on disk, or with `cached` the index's blobs. */
export async function gitGrep(
  git: Git,
  query: GrepQuery,
  paths: readonly string[],
  cached: boolean,
): Promise<GrepHit[]> {
  const flags = Object.entries({
    '--cached': cached,
    '-i': query.ignoreCase,
    '-F': query.fixedStrings,
    '-E': query.extendedRegexp,
    '-w': query.wordRegexp,
  });
  const format = ['-z', '-n', '-I', '--no-color', '--no-column', '--no-recurse-submodules'];
  const chosen = flags.flatMap(([flag, isSet]) => (isSet ? flag : []));
  const args = ['grep', ...format, ...chosen, '-e', query.pattern, '--', ...paths];
  const result = await git.attempt(args, LITERAL);
  // 1 means that nothing matched.
  if (result.exitCode > 1) throw gitFailure(args, result);
  const records = decodeNames(result.stdout).matchAll(/([^\0]*)\0(\d+)\0([^\n]*)\n/g);
  return Array.from(records, ([, path = '', line, text = '']) => ({ path, line: Number(line), text }));
}
