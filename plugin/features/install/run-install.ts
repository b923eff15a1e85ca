import * as path from 'node:path';
import { checkOwnPackages } from './linked-packages';
import { installOnItsOwn } from '../../tools/managers/install';
import { commandLine, runQuietly } from './run-quietly';
import type { RunInstall, Wanted, Workspace } from '../../core/workspace/tool';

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
