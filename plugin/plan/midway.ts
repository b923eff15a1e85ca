// During a merge, rebase or cherry-pick that has stopped, the checkout may grow but never shrink.
import { withoutTools } from '../git/session';
import { readIndexTree } from '../git/trees';
import { PROJECT_MANIFESTS } from '../model/graph';
import { Layout } from '../model/layout';
import { withoutLoan, type Selection } from '../model/selection';
import type { FileTree } from '../model/tree';
import { revisionOf, type Revision } from '../revision/revision';
import { MonosparseError } from '../support/errors';
import { parentOf } from '../support/paths';
import { workspaceOf } from '../workspaces/open';
import { planOfLayout, type Plan } from './plan';
import { workOutPlan } from './work-out';

/** What the selection needs by the index, which has the other side's files. Undefined while a manifest has conflicts. */
async function layoutByIndex(selection: Selection, head: Revision, index: FileTree): Promise<Layout | undefined> {
  const { session, commit, overlay } = head;
  try {
    const revision = { ...revisionOf(withoutTools(session), commit, index, overlay), fetchesAhead: true };
    const { layout, warnings } = await workOutPlan(withoutLoan(selection), revision);
    session.warnings.push(...warnings);
    return layout;
  } catch (error) {
    if (!(error instanceof MonosparseError) || error.exitCode > 128) throw error;
    session.warnings.push(
      `The selection cannot be planned yet, so only the manifests came in. ${error.message} Then run "monosparse sync" again.`,
    );
    return undefined;
  }
}

/** Adds what lets the tool start, and the folders of conflicted files, so that plain `git add` takes those. */
export async function planMidway(selection: Selection, revision: Revision): Promise<Plan> {
  const { repo } = revision.session;
  const { tree, conflicted } = await readIndexTree(repo.git);
  const planned = await layoutByIndex(selection, revision, tree);
  const manifests = planned
    ? []
    : PROJECT_MANIFESTS.flatMap((name) => tree.named(name)).map((entry) => parentOf(entry.path));
  const current = repo.layout ?? planned ?? Layout.FULL;
  const layout = current.plus(planned ?? {}).plus({ topLevel: [...manifests, ...conflicted.map(parentOf)] });
  const { hooks } = await workspaceOf(revision).then(
    (workspace) => workspace.settings,
    () => ({ hooks: false }),
  );
  return { ...planOfLayout(revision, layout, selection), settings: { hooks } };
}
