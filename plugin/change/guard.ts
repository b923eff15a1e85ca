import type { Change } from './change';
import { refuseIfBlocked } from './refusals';
import { inSubmodule, submodulesOf } from './submodules';

/**
 * A change keeps each folder that holds local work. A user who has asked for that folder to leave is told instead, so
 * this refuses such a change, in submodules too, unless the work is at a path where it `mayStay`.
 */
export async function refuseIfWorkStays(
  change: Change,
  mayStay: (path: string) => boolean = () => false,
): Promise<void> {
  refuseIfBlocked(change, mayStay);
  for (const entry of submodulesOf(change).staying.filter(({ path }) => !mayStay(path))) {
    await inSubmodule(change, entry, [], async (inner) => {
      await refuseIfWorkStays(inner, (path) => mayStay(`${entry.path}/${path}`));
      return false;
    });
  }
}
