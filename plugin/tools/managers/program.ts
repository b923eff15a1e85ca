// How to start the repository's package manager on this machine.
import * as path from 'node:path';
import { runChild } from '../../core/support/child';
import { exists } from '../../core/support/disk';
import { failure } from '../../core/support/errors';
import { findProgram } from '../../core/support/programs';
import { asText } from '../../core/support/values';
import type { Workspace } from '../../core/workspace/tool';
import type { Manager } from './detect';

/** Corepack brings the release that the repository names, where PATH has none or the wrong Yarn. */
export async function managerProgram(
  { repo, workspaceRoot }: Workspace,
  { name, settings }: Manager,
  folder = workspaceRoot,
): Promise<string[]> {
  const cwd = path.join(repo.root, folder);
  const pinned = name === 'berry' ? asText(settings.yarnPath) : undefined;
  if (pinned !== undefined && exists(path.resolve(cwd, pinned))) return [process.execPath, path.resolve(cwd, pinned)];
  const program = name === 'berry' ? 'yarn' : name;
  const isRight = async (): Promise<boolean> => {
    const { exitCode, stdout } = await runChild(program, ['--version'], { ...repo.git.context, cwd });
    return exitCode === 0 && !stdout.toString().startsWith('1.');
  };
  if (findProgram(program) !== undefined && (name !== 'berry' || (await isRight()))) return [program];
  if (name !== 'bun' && findProgram('corepack') !== undefined) return ['corepack', program];
  throw failure(
    `This repository installs with ${name === 'berry' ? 'Yarn 2 or later' : program}, which is not on PATH.`,
    'Install it, then run "monosparse install".',
  );
}
