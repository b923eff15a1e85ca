// During a merge, rebase or cherry-pick that has stopped, the checkout may grow but never shrink.
import { changeTree } from '../../change/change-tree';
import type { Goal } from '../../change/goal';
import type { Session } from '../../change/session';
import { UNIT_MARKERS } from '../../change/work-rules';
import { carriedOver } from '../../context/carried';
import { planIn } from '../../context/planned';
import { renderState } from '../../context/state';
import type { State } from '../../context/state';
import { openView } from '../../context/view';
import { headCommit } from '../../git/repository';
import { currentLayout } from '../../git/sparse';
import { readIndexTree, readTree } from '../../git/trees';
import { Layout } from '../../planning/layout';
import type { FileTree } from '../../planning/tree';
import { MonosparseError } from '../../support/errors';
import { parentOf } from '../../support/paths';
import { summarizeFiles } from './summary';
import type { CheckoutResult } from './summary';

/** What the selection needs by the index, which has the other side's files. Undefined while a manifest has conflicts. */
async function layoutMidway(session: Session, state: State, tree: FileTree): Promise<Layout | undefined> {
  try {
    const view = await openView(session, { tree, mayRunTools: false, willCheckOut: true });
    return (await planIn(view, state.selection, carriedOver(state))).plan.layout;
  } catch (error) {
    if (!(error instanceof MonosparseError) || error.exitCode > 128) throw error;
    session.warnings.push(
      `The selection cannot be planned yet, so only the manifests came in. ${error.message} Then run "monosparse sync" again.`,
    );
    return undefined;
  }
}

/** Brings in what lets the tool start, and the folders of conflicted files, so that plain `git add` takes those. */
export async function widenMidway(session: Session, state: State, dryRun: boolean): Promise<CheckoutResult> {
  const { repo } = session;
  const { tree, conflicted } = await readIndexTree(repo.git);
  const planned = await layoutMidway(session, state, tree);
  const manifests = planned
    ? []
    : UNIT_MARKERS.flatMap((name) => tree.named(name)).map((entry) => parentOf(entry.path));
  const current = currentLayout(repo) ?? planned ?? Layout.FULL;
  const layout = current.plus(planned ?? {}).plus({ topLevel: [...manifests, ...conflicted.map(parentOf)] });
  const commit = headCommit(repo);
  const headTree = await readTree(repo, commit);
  const lfs = state.lfs === false ? 'skip' : 'download';
  const goal: Goal = {
    command: 'sync',
    commit,
    tree: headTree,
    layout,
    state: renderState(state),
    lfs,
    initSubmodules: false,
    keepsWork: () => true,
  };
  const outcome = await changeTree(session, goal, { dryRun });
  return summarizeFiles(session, goal, state.selection, { ...outcome, dryRun });
}
