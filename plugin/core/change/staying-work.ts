import { withoutTools } from '../git/session';
import { withoutLoan, type Selection } from '../model/selection';
import { openRevision } from '../revision/open-revision';
import type { Change } from './change';
import { refuseIfBlocked } from './refusals';
import { inSubmodule, submodulesOf } from './submodules';

type PathTest = (path: string) => boolean;

/** A test for the paths that a selection holds. All else is on disk only for a loan, or for the work in it. */
async function pathsAskedFor(recorded: Selection | undefined, change: Change): Promise<PathTest> {
  if (!recorded) return () => true;
  const { workOutPlanSoFar } = await import('../plan/work-out');
  const revision = await openRevision(withoutTools({ repo: change.plan.revision.session.repo, warnings: [] }));
  const plan = await workOutPlanSoFar(withoutLoan(recorded), revision).catch(() => undefined);
  return (path) => plan?.layout.holds(path) ?? true;
}

async function refuseLeaving(change: Change, prefix: string, asked: () => Promise<PathTest>): Promise<void> {
  const wasAskedFor = change.blockers.some(({ danger }) => danger === 'leaves') ? await asked() : undefined;
  refuseIfBlocked(change, ({ path, danger }) => danger === 'leaves' && !wasAskedFor?.(prefix + path));
  for (const entry of submodulesOf(change).staying) {
    await inSubmodule(change, entry, [], async (inner) => {
      await refuseLeaving(inner, `${prefix}${entry.path}/`, asked);
      return false;
    });
  }
}

/**
 * A change keeps each folder that holds local work. A user who is taking that folder out of the `recorded` selection is
 * told instead, so this refuses such a change, in submodules too.
 */
export function refuseIfWorkStays(change: Change, recorded?: Selection): Promise<void> {
  return refuseLeaving(change, '', () => pathsAskedFor(recorded, change));
}
