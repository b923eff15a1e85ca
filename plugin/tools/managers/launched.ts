import { programName } from '../common/launchers';
import { managerOfProgram } from './detect';

/** Where one of these programs stands in a command: first, or behind a launcher as in `pnpm exec nx`. Else -1. */
export function programIndex(words: readonly string[], names: readonly string[]): number {
  const first = programName(words[0] ?? '');
  const isLaunched = first === 'node' || managerOfProgram(first) !== undefined;
  const index = isLaunched
    ? words.findIndex((word, at) => at > 0 && !/^(exec|x|--|--no|-y|--yes|-s|--silent)$/.test(word))
    : 0;
  return names.includes(programName(words[index] ?? '')) ? index : -1;
}
