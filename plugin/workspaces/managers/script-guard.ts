// Turns the script guard on, and keeps it in line with the checkout.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { orWarn } from '../../git/session';
import { scriptPath } from '../../install-location';
import type { Layout } from '../../model/layout';
import {
  guardHome,
  HINT_VARIABLE,
  installerFile,
  programFile,
  readGuard,
  shellFile,
  writeGuard,
} from '../../script-guard/record';
import { wire } from '../../script-guard/wiring';
import { exists, readText, remove, writeAtomically, writeRecord } from '../../support/disk';
import { identify } from '../../support/processes';
import { inlineList } from '../../support/text';
import { stateFile } from '../../worktree/journal';
import type { Installable, Workspace } from '../tool';
import { readManager } from './detect';
import { guardRecord } from './guard-record';
import { teamGuardFile } from './guard-set-up';

/** `held` has the projects that were asked for. `key` lets a later change see that nothing needs doing. */
export async function updateScriptGuard(
  workspace: Workspace,
  layout: Layout,
  held: readonly Installable[],
  key = '',
): Promise<void> {
  const record = await guardRecord(workspace, layout, held);
  if (!record) return;
  const guard = { root: workspace.repo.root, home: guardHome(workspace.repo), record: { ...record, key } };
  const program = fs.readFileSync(scriptPath('script-guard'), 'utf8');
  if (readText(programFile(guard.home)) !== program) writeAtomically(programFile(guard.home), program);
  writeGuard(guard);
  // The root's file of settings only adds the hint.
  const unreached = wire(guard).filter((folder) => folder !== record.workspace);
  if (unreached.length === 0 || (record.manager === 'berry' && (await teamGuardFile(workspace)))) return;
  const gap = `scripts can still run in ${inlineList(unreached)}, which has Yarn settings of its own or a linked node_modules; "monosparse run -- COMMAND" brings absent packages first`;
  writeGuard({ ...guard, record: { ...guard.record, gap } });
}

/** Does nothing in a worktree with no selection, or where the config is against the guard. */
export async function turnOnScriptGuard(workspace: Workspace, held: readonly Installable[]): Promise<void> {
  const { repo, settings, warnings } = workspace;
  const { layout } = repo;
  if (!layout || settings.scriptGuard === false || !exists(stateFile(repo))) return;
  await orWarn(warnings, 'The scripts of absent packages are not guarded', () =>
    updateScriptGuard(workspace, layout, held),
  );
}

/** An install may wipe node_modules before it runs the root's scripts, so it gets the guard's shell by its variables. */
async function variablesForInstall({ repo, revision, workspaceRoot }: Workspace): Promise<NodeJS.ProcessEnv> {
  const shell = shellFile(guardHome(repo));
  const manager = await readManager(revision, workspaceRoot);
  if (!manager || process.platform === 'win32') return {};
  const { scriptShell, shellEmulator } = manager.settings;
  return {
    // A failed install names its own cure.
    [HINT_VARIABLE]: '1',
    PATH: [path.dirname(shell), process.env.PATH].join(path.delimiter),
    ...(manager.name === 'pnpm' && !scriptShell && !shellEmulator && { pnpm_config_script_shell: shell }),
  };
}

/** The root's install scripts may start those of absent members, so the guard is on before the install. */
export async function withScriptGuard(
  workspace: Workspace,
  held: readonly Installable[],
  install: (env: NodeJS.ProcessEnv) => Promise<void>,
): Promise<void> {
  const home = guardHome(workspace.repo);
  await turnOnScriptGuard(workspace, held);
  if (!readGuard(workspace.repo.root, home)) return install({});
  writeRecord(installerFile(home), identify(process.pid));
  try {
    await install(await variablesForInstall(workspace));
  } finally {
    remove(installerFile(home));
    await turnOnScriptGuard(workspace, held);
  }
}
