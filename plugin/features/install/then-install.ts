import * as path from 'node:path';
import { combineResults, type CheckoutResult } from '../../core/change/summary';
import { ExitCode, IncompleteError, type MonosparseError } from '../../core/support/errors';
import { interruptedLate, isInterruption } from '../../core/support/interruption';
import { shellWord, unique } from '../../core/support/text';
import type { CommonOptions } from '../../core/worktree/enter';

/** What a command has checked out, before any install. */
export interface CheckedOut {
  result: CheckoutResult;
  /** Set when the skeleton stands in for projects that cannot be known yet. Without an install, the command fails. */
  incomplete?: MonosparseError;
}

export interface InstallOption {
  /** Afterwards, install the packages that the selection needs. This runs the repository's code. */
  install?: boolean;
}

/** Ends a command that has changed a worktree. An install may be just what an incomplete checkout lacks. */
export async function thenInstall(
  options: CommonOptions & InstallOption,
  { result, incomplete }: CheckedOut,
): Promise<CheckoutResult> {
  if (!options.install || result.dryRun) {
    if (incomplete) throw incomplete;
    return result;
  }
  const { install } = await import('./install');
  const installing = install({ ...options, all: false, cwd: result.root });
  const { commands, checkout, unguarded, warnings } = await installing.catch((error: unknown) => {
    throw isInterruption(error) ? interruptedLate('monosparse install') : error;
  });
  return {
    ...(checkout ? combineResults(result, checkout) : result),
    installCommand: null,
    installed: commands,
    unguarded,
    warnings: unique(result.warnings, warnings),
  };
}

/** For a command that has made a worktree, and so leaves the user outside it. */
export function inNewFolder({ result, incomplete }: CheckedOut, { cwd = '.' }: CommonOptions): CheckedOut {
  const folder = shellWord(path.relative(cwd, result.root) || '.');
  const command = folder === '.' ? 'monosparse install' : `monosparse -C ${folder} install`;
  return {
    result: { ...result, installCommand: result.installCommand && command },
    incomplete:
      incomplete &&
      new IncompleteError(
        ExitCode.failed,
        `${result.root} was made, with the skeleton alone so far. ${incomplete.message}`,
        `To complete it, run: ${command}`,
      ),
  };
}
