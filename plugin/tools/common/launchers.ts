import * as path from 'node:path';
import { badInput, failure, type MonosparseError } from '../../core/support/errors';

export function programName(word: string): string {
  return path.basename(word).replace(/\.(cmd|exe|bat|ps1|js)$/i, '');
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
