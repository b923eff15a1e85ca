// The script guard, for the doctor and for the Rush plugin.
import { withoutTools } from '../git/session';
import { workOutPlanSoFar } from '../plan/work-out';
import { guardHome, readGuard } from '../script-guard/record';
import { count } from '../support/text';
import { teamGuardFile } from '../workspaces/managers/guard-set-up';
import { turnOnScriptGuard } from '../workspaces/managers/script-guard';
import { openWorkspace } from '../workspaces/open';
import type { Workspace } from '../workspaces/tool';
import { looking, type CommonOptions } from '../worktree/open';
import { readSelection } from '../worktree/state';

/** Turns it on, as an install does. Gives the warnings. */
export function guardScripts(options: CommonOptions): Promise<string[]> {
  return looking(options, async (session) => {
    const selection = readSelection(session);
    if (!selection) return [];
    const workspace = await openWorkspace(withoutTools(session));
    await turnOnScriptGuard(workspace, (await workOutPlanSoFar(selection, workspace.revision)).held);
    return workspace.warnings;
  });
}

/** A line for each guard that is on in a sparse worktree. */
export async function guardsOn(workspace: Workspace): Promise<string[]> {
  const { repo, tool } = workspace;
  if (repo.patterns === undefined) return [];
  const record = readGuard(repo.root, guardHome(repo))?.record;
  const hasPlugin = ['nx', 'rush'].includes(tool.kind) && !(await workspace.projects()).unguarded;
  const means = ['untracked files', await teamGuardFile(workspace)].filter(Boolean).join(' and ');
  return [
    ...(hasPlugin ? [`tasks, by the ${tool.kind} plugin`] : []),
    ...(record ? [`scripts and packs of ${count(record.members.length, 'absent package')}, by ${means}`] : []),
  ];
}
