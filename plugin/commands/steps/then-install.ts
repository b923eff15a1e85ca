import * as path from 'node:path';
import type { CommonOptions } from '../../context/session';
import { ExitCode, IncompleteError } from '../../support/errors';
import { shellWord } from '../../support/text';
import { combined, completed } from './summary';
import type { CheckoutResult, Realigned } from './summary';

export interface InstallOption {
  /** Afterwards, install the packages that the selection needs. This runs the repository's code. */
  install?: boolean;
}

/** Ends a command that has changed a worktree. An install may be just what an incomplete checkout lacks. */
export async function thenInstall(
  options: CommonOptions & InstallOption,
  realigned: Realigned,
): Promise<CheckoutResult> {
  const { result } = realigned;
  if (!options.install || result.dryRun) return completed(realigned);
  const { install } = await import('../install');
  const { commands, checkout, warnings } = await install({ ...options, cwd: result.root });
  return {
    ...(checkout ? combined(result, checkout) : result),
    installCommand: null,
    installed: commands,
    warnings: [...new Set([...result.warnings, ...warnings])],
  };
}

/** For a command that has made a worktree, and so leaves the user outside it. */
export function inNewFolder({ result, incomplete }: Realigned, { cwd = '.' }: CommonOptions): Realigned {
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
