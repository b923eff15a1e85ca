import * as path from 'node:path';
import { orWarn } from '../../core/git/session';
import { HINT_VARIABLE, SKIP_VARIABLE } from '../../core/support/variables';
import type { RunInstall, Wanted, Workspace } from '../../core/workspace/tool';
import { installOnItsOwn } from '../../tools/managers/install';
import { commandVariables, mendGuard, shellFile, type Guard } from '../guard';
import { checkOwnPackages } from './linked-packages';
import { commandLine, runQuietly } from './run-quietly';

const WAS_STOPPED = /monosparse: .* was stopped\./;

/** An install may touch any project's packages, selected or not. */
export async function installFolders(workspace: Workspace): Promise<string[]> {
  const loaded = await workspace.projects().catch(() => undefined);
  return [workspace.workspaceRoot, ...(loaded?.graph.projects.map(({ root }) => root) ?? [])];
}

/** Gives the commands that it ran. `env` is for them. */
export async function installFor(workspace: Workspace, wanted: Wanted, env: NodeJS.ProcessEnv = {}): Promise<string[]> {
  const { repo } = workspace;
  checkOwnPackages(repo, await installFolders(workspace));
  const commands: string[] = [];
  const again = `monosparse install${wanted.isWhole ? ' --all' : ''}`;
  const hint = (said: string): string => {
    if (WAS_STOPPED.test(said)) {
      return `An install script needs projects that are not checked out. In ${repo.root}, run: monosparse run -- ${again}`;
    }
    const isNarrow = !wanted.isWhole && repo.layout?.mode !== 'full';
    const mend = `Mend that, then run "${again}" in ${repo.root}.`;
    return isNarrow
      ? `${mend} If it needs packages or files that the selection leaves out, run: monosparse install --all`
      : mend;
  };
  const run: RunInstall = (words, folder) => {
    const line = commandLine(repo, words);
    commands.push(folder === undefined ? line : `cd ${commandLine(repo, [folder])} && ${line}`);
    const cwd = folder === undefined ? workspace.pathTo() : path.join(repo.root, folder);
    return runQuietly(repo, words, { cwd, env, hint });
  };
  const projects = wanted.projects.filter(({ isStandalone }) => !isStandalone);
  await workspace.tool.installer.install(workspace, { ...wanted, projects }, run);
  for (const { root, isStandalone } of wanted.projects) if (isStandalone) await installOnItsOwn(workspace, root, run);
  return commands;
}

/** A narrow install means to leave the absent members out, also where the root's install script would build them all. */
function installVariables(guard: Guard | undefined): NodeJS.ProcessEnv {
  const shellVariable = guard?.record.manager?.shellVariable;
  return {
    ...commandVariables(guard),
    [SKIP_VARIABLE]: '1',
    // A failed install names its own cure.
    [HINT_VARIABLE]: '1',
    ...(guard && shellVariable && { [shellVariable]: shellFile(guard.home) }),
  };
}

/** The root's install scripts may start those of absent members, so the guard is in place before the install, and after. */
export async function guardedInstall(workspace: Workspace, wanted: Wanted): Promise<string[]> {
  let guard: Guard | undefined;
  const mend = (): Promise<void> =>
    orWarn(workspace.warnings, 'The scripts of absent packages are not guarded', async () => {
      guard = await mendGuard(workspace);
    });
  await mend();
  return installFor(workspace, wanted, installVariables(guard)).finally(mend);
}
