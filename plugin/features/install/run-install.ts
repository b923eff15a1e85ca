import * as path from 'node:path';
import type { Repository } from '../../core/git/repository';
import { orWarn } from '../../core/git/session';
import { refusal } from '../../core/support/errors';
import { linkLeadingOut } from '../../core/support/links';
import { childOf } from '../../core/support/paths';
import { inlineList, shellWord, sortedUnique } from '../../core/support/text';
import { HINT_VARIABLE, SKIP_VARIABLE } from '../../core/support/variables';
import type { RunInstall, Wanted, Workspace } from '../../core/workspace/tool';
import { installOnItsOwn } from '../../tools/managers/install';
import { commandVariables, repairGuard, shellFile, type Guard } from '../guard';
import { commandLine, runQuietly } from './run-quietly';

const WAS_STOPPED = /monosparse: .* was stopped\./;

/** Where the managers and Rush install, beside a package.json or rush.json. */
const INSTALL_FOLDERS = ['node_modules/.bin', 'node_modules/.pnpm', 'common/temp'];

/** `folders` are those of the workspace and its projects. */
export function linkedPackages({ root }: Repository, folders: readonly string[]): string[] {
  const places = folders.flatMap((folder) => INSTALL_FOLDERS.map((name) => childOf(folder, name)));
  return sortedUnique(places.flatMap((place) => linkLeadingOut(root, place) ?? []));
}

/** Tools link a new worktree's node_modules to another checkout's, whose packages an install would then change. */
export function checkOwnPackages(repo: Repository, folders: readonly string[]): void {
  const links = linkedPackages(repo, folders);
  if (links.length === 0) return;
  throw refusal(
    `An install would write outside this worktree, through the link ${inlineList(links)}.`,
    `Nothing was installed. For packages of its own, run this in ${repo.root}: rm -- ${links.map(shellWord).join(' ')} && monosparse install`,
    links,
  );
}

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
    const retry = `Mend that, then run "${again}" in ${repo.root}.`;
    return isNarrow
      ? `${retry} If it needs packages or files that the selection leaves out, run: monosparse install --all`
      : retry;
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
  const repair = (): Promise<void> =>
    orWarn(workspace.warnings, 'The scripts of absent packages are not guarded', async () => {
      guard = await repairGuard(workspace);
    });
  await repair();
  return installFor(workspace, wanted, installVariables(guard)).finally(repair);
}
