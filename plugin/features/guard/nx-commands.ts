// `nx exec`, `nx release`, generators and migrations run no task, and so call no hook for one. Where no front has stood
// before Nx, only the making of the graph is left to stop them.
import { RUNNER_ALLOWED } from '../../core/support/variables';
import { withWorkspaceForTool } from '../../core/workspace/open-workspace';
import { programName } from '../../tools/common/launchers';
import { nxMajor } from '../../tools/nx/installed';
import { worksOnFiles } from '../../tools/nx/nx-arguments';
import { lackOf } from './command-needs';
import { clientOfWorker, stopClient } from './nx-client';
import { isAllowed, type Guard } from './record';

export async function guardCommandWithoutTasks(workspace: string, guard: Guard): Promise<void> {
  const client = clientOfWorker();
  if (!client || programName(client.script) !== 'nx' || !worksOnFiles(client.args)) return;
  if (isAllowed(RUNNER_ALLOWED) || guard.record.policy === 'skip') return;
  const words = ['nx', ...client.args];
  const lack = await withWorkspaceForTool({ cwd: workspace }, (opened) => lackOf(opened, guard.record, words));
  if (!lack) return;
  const stop = await stopClient(lack, client, guard);
  // Older Nx says only that it failed to process the graph.
  if (nxMajor(workspace) < 24) process.stderr.write(`${stop.message}\n`);
  throw stop;
}
