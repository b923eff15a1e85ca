import * as path from 'node:path';
import { badInput, failure, type MonosparseError } from '../../core/support/errors';

const LAUNCHERS = ['npx', 'bunx', 'pnpx', 'npm', 'pnpm', 'yarn', 'bun', 'node'];

export function programName(word: string): string {
  return path.basename(word).replace(/\.(cmd|exe|bat|ps1|js)$/i, '');
}

/** Where one of these programs stands in a command: first, or behind a launcher as in `pnpm exec nx`. Else -1. */
export function programIndex(words: readonly string[], names: readonly string[]): number {
  const isLaunched = LAUNCHERS.includes(programName(words[0] ?? ''));
  const index = isLaunched
    ? words.findIndex((word, at) => at > 0 && !/^(exec|x|--|--no|-y|--yes|-s|--silent)$/.test(word))
    : 0;
  return names.includes(programName(words[index] ?? '')) ? index : -1;
}

export function cannotSay(tool: string, what: string, said: string): MonosparseError {
  return failure(`${tool} cannot say which ${what}:\n${said.trim()}`, 'Mend the command, or pass --everything.');
}

export function cannotLeaveOut(words: readonly string[]): MonosparseError {
  return badInput(
    `--only-present leaves tasks out, and "${words.join(' ')}" is not a run of tasks that Nx, Rush, Turborepo, Lerna or pnpm can list.`,
    'Drop the flag, so that what it needs is borrowed.',
  );
}
