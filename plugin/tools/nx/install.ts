// An install for Nx, which must also serve its plugins: they load the configs of every project, selected or not.
import { sayAtOnce } from '../../core/git/session';
import { stat } from '../../core/support/disk';
import { explain } from '../../core/support/errors';
import { relativeTo } from '../../core/support/paths';
import { inlineList } from '../../core/support/text';
import type { RunInstall, Wanted, Workspace } from '../../core/workspace/tool';
import { installMembers } from '../managers/install';
import { lacksPackages } from '../managers/installed';
import { nxInstallFolder } from './installed';
import { brokenGraph, runNx } from './run-nx';

export async function installForNx(workspace: Workspace, wanted: Wanted, run: RunInstall): Promise<void> {
  const { repo, workspaceRoot } = workspace;
  const [absolute, wrapper] = [workspace.pathTo(), workspace.pathTo('.nx', 'nxw.js')];
  // The wrapper installs what nx.json lists under "installation".
  if (stat(wrapper)?.isFile()) await run([process.execPath, wrapper, '--version']);
  const folders: string[] = [];
  for (;;) {
    const leftOut = await installMembers(workspace, wanted, run, folders);
    const complaint = leftOut.length > 0 && nxInstallFolder(absolute) ? await runNx(repo, absolute) : undefined;
    if (typeof complaint !== 'string') return;
    const text = complaint.replaceAll('\\', '/');
    const named = leftOut.filter(
      (folder) => text.includes(`${relativeTo(workspaceRoot, folder)}/`) && lacksPackages(workspace, [folder]),
    );
    if (named.length === 0) return void workspace.warnings.push(explain(brokenGraph(complaint)));
    sayAtOnce(workspace, `Nx loads the configs of ${inlineList(named)}, so their packages are installed too.`);
    folders.push(...named);
  }
}
