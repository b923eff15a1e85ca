import type { Selection } from '../model/selection';
import type { Revision } from '../revision/revision';
import { cachedPlan } from './cached';
import type { Plan } from './plan';

/** The first step: what belongs on disk for a selection at a revision. With no selection, the patterns stay. */
export async function planFor(selection: Selection | undefined, revision: Revision): Promise<Plan> {
  const cached = selection && (await cachedPlan(selection, revision));
  // The planner is most of the code, so it is loaded only when the cache has no answer.
  return cached ?? (await import('./anew')).planAnew(selection, revision);
}
