import type { Selection } from '../model/selection';
import type { Revision } from '../revision/revision';
import { cachedPlan, type ExplainedPlan } from './cached';
import type { Plan } from './plan';

/** The first step: what belongs on disk for a selection at a revision. With no selection, the patterns stay. */
export async function planFor(selection: Selection | undefined, revision: Revision): Promise<Plan> {
  const cached = selection && (await cachedPlan(selection, revision));
  // A hook plans for all that is on disk, so Git may as well look for the edits while the graph is loaded.
  if (!cached && revision.isWorkingTree && revision.session.runsNoTools) void revision.edited();
  // The planner is most of the code, so it is loaded only when the cache has no answer.
  return cached ?? (await import('./from-scratch')).planFromScratch(selection, revision);
}

/**
 * The plan with its reasons, for a command that only looks. It counts every edit, and changes no selection. `moved` are the
 * files in which a reason may give a wrong line.
 */
export async function explainedPlan(
  selection: Selection,
  revision: Revision,
): Promise<ExplainedPlan & { moved?: readonly string[] }> {
  const kept = await cachedPlan(selection, revision, revision.edited());
  return kept
    ? { ...kept.explained(), moved: kept.moved }
    : (await import('./work-out')).workOutPlan(selection, revision);
}
