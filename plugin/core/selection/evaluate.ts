import { flagsFor, skeletonAlone } from '../model/selection';
import { workOutPlan } from '../plan/work-out';
import type { Select, Workspace } from '../workspace/tool';
import { select } from './select';

/** Evaluates selectors as if they were typed in the current folder. */
export function selectIn({ revision }: Workspace): Select {
  return async (selectors) => {
    const selection = (await select(undefined, flagsFor(selectors), revision)) ?? skeletonAlone();
    return [...(await workOutPlan(selection, revision, () => true)).projects.keys()];
  };
}
