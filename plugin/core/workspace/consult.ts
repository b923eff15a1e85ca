import { isPopulated } from '../git/repository';
import { withoutTools, type Session } from '../git/session';
import type { MonosparseError } from '../support/errors';
import { openWorkspace } from './open-workspace';
import type { Workspace } from './tool';

/** Has the installed tool look at the projects on disk, for later plans. Gives false where there is none to ask. */
export async function consultTool(session: Session): Promise<boolean | MonosparseError> {
  const { repo } = session;
  if (!isPopulated(repo)) return false;
  const workspace = await openWorkspace(withoutTools({ repo, warnings: [] }));
  const { tool, marker = '' } = workspace;
  if (!tool.graphFile?.canAsk(workspace) || !repo.layout?.holds(marker)) return false;
  return (await tool.graphFile.learn({ ...workspace, warnings: session.warnings })) ?? true;
}

/** A warning for each project that was moved while a part of it was absent. Only a tool with a graph file can tell. */
export async function halfMoves(workspace: Workspace): Promise<string[]> {
  const canTell = workspace.repo.layout?.mode === 'cone' && workspace.tool.graphFile;
  return (canTell && (await (await workspace.projects()).halfMoved?.())) || [];
}
