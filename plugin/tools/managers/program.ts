// How to start the repository's package manager on this machine.
import * as path from 'node:path';
import { exists } from '../../core/support/disk';
import { failure } from '../../core/support/errors';
import { findProgram } from '../../core/support/programs';
import type { Workspace } from '../../core/workspace/tool';
import { runTool } from '../common/run-tool';
import type { Manager } from './manager';

/** Corepack brings the release that the repository names, where PATH has none or the wrong Yarn. */
export async function managerProgram(
  { repo, workspaceRoot }: Workspace,
  manager: Manager,
  folder = workspaceRoot,
): Promise<string[]> {
  const { kind } = manager;
  const { program, title = program } = kind;
  const cwd = path.join(repo.root, folder);
  const committed = kind.committedRelease?.(manager);
  if (committed !== undefined && exists(path.resolve(cwd, committed))) {
    return [process.execPath, path.resolve(cwd, committed)];
  }
  const isRight = async (): Promise<boolean> => {
    if (!kind.isOwnVersion) return true;
    const { exitCode, stdout } = await runTool(repo, [program, '--version'], cwd);
    return exitCode === 0 && kind.isOwnVersion(stdout.toString());
  };
  if (findProgram(program) !== undefined && (await isRight())) return [program];
  if (kind.hasCorepack && findProgram('corepack') !== undefined) return ['corepack', program];
  throw failure(
    `This repository installs with ${title}, which is not on PATH.`,
    'Install it, then run "monosparse install".',
  );
}
