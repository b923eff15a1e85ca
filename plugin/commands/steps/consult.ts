import type { Session } from '../../change/session';
import { openView } from '../../context/view';
import { isPopulated } from '../../git/repository';
import { currentLayout } from '../../git/sparse';
import type { MonosparseError } from '../../support/errors';

/** Asks the installed tool about the projects on disk. Gives false where there is none to ask. */
export async function consultTool(session: Session): Promise<boolean | MonosparseError> {
  const { repo } = session;
  if (!isPopulated(repo)) return false;
  const view = await openView({ repo, warnings: [] }, { mayRunTools: false });
  const { tool, marker = '' } = view.place;
  if (!tool.graphFile?.canAsk(view) || !currentLayout(repo)?.holds(marker)) return false;
  return (await tool.graphFile.learn({ ...view, warnings: session.warnings })) ?? true;
}
