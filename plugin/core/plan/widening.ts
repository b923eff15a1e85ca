// While a merge, rebase or commit is under way, the checkout may grow but never shrink.
import { withoutTools } from '../git/session';
import { readIndexTree } from '../git/trees';
import { PROJECT_MANIFESTS } from '../model/graph';
import { Layout } from '../model/layout';
import type { Selection } from '../model/selection';
import type { FileTree } from '../model/tree';
import { revisionOf, type Revision } from '../revision/revision';
import { MonosparseError } from '../support/errors';
import { parentOf, pathsOf } from '../support/paths';
import { workspaceOf } from '../workspace/open-workspace';
import { planOfLayout, type Plan } from './plan';
import { workOutPlan } from './work-out';

/** What the selection needs by the index, which has the other side's files. That fails while a manifest has conflicts. */
async function planByIndex(selection: Selection, head: Revision, index: FileTree): Promise<Partial<Plan>> {
  const { session, commit, overlay } = head;
  const revision = revisionOf(withoutTools(session), commit, index, overlay);
  try {
    return await workOutPlan(selection, { ...revision, fetchesAhead: true });
  } catch (error) {
    if (!(error instanceof MonosparseError) || error.exitCode > 128) throw error;
    const warning = `The selection cannot be planned yet, so only the manifests came in. ${error.message} Then run "monosparse sync" again.`;
    return { incomplete: error, warnings: [warning] };
  }
}

/** Adds what lets the tool start, and the folders of conflicted files, so that plain `git add` takes those. */
export async function planWidening(selection: Selection, revision: Revision): Promise<Plan> {
  const { repo } = revision.session;
  const { tree, conflicted } = await readIndexTree(repo.git);
  const planned = await planByIndex(selection, revision, tree);
  const manifests = planned.layout
    ? []
    : PROJECT_MANIFESTS.flatMap((name) => tree.named(name)).map((entry) => parentOf(entry.path));
  const current = repo.layout ?? planned.layout ?? Layout.FULL;
  // Sparse mode stays on even for the whole tree, since only then does Git notice a file whose skip bit we could not clear.
  const all = current.mode === 'cone' ? [tree, revision.tree].flatMap((one) => one.children('').folders) : [''];
  const wanted = selection.loan?.everything
    ? { whole: [...all, ...pathsOf(tree.submodules())] }
    : planned.layout?.parts;
  const layout = current.plus(wanted ?? {}).plus({ topLevel: [...manifests, ...conflicted.map(parentOf)] });
  const { hooks } = await workspaceOf(revision).then(
    (workspace) => workspace.settings,
    () => ({ hooks: false }),
  );
  const { projectRoots = new Map<string, string[]>(), held = [], warnings = [], summary, incomplete } = planned;
  return {
    ...planOfLayout(revision, layout, selection),
    ...{ projectRoots, held, warnings, incomplete, ...(summary && { summary }) },
    settings: { hooks },
    initSubmodules: selection.loan !== undefined,
    onlyWidens: true,
  };
}
