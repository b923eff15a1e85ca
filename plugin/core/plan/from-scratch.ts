// The plan step where the cache has no answer, or is not to be trusted.
import { wronglySkippedFiles } from '../git/status';
import { Layout } from '../model/layout';
import type { Selection } from '../model/selection';
import type { Revision } from '../revision/revision';
import { badInput } from '../support/errors';
import { workspaceOf } from '../workspace/open-workspace';
import { cachePlan } from './cached';
import { followProjects } from './follow';
import { patternsOf, planOfLayout, withLfsFlag, type Plan } from './plan';
import { workOutPlanSoFar } from './work-out';

/** Every file, and no selection. */
export function planEverything(revision: Revision, lfs?: false): Plan {
  return withLfsFlag(planOfLayout(revision, Layout.FULL), lfs);
}

/** For a worktree with no selection, whose patterns stay as they are. */
async function planAsIs(revision: Revision): Promise<Plan> {
  const { layout } = revision.session.repo;
  const { settings } = await workspaceOf(revision);
  if (layout) return { ...planOfLayout(revision, layout), keepsPatterns: true, settings };
  throw badInput(
    'This worktree has hand-written sparse patterns and no selection.',
    'Name one, as with --profile, or run "monosparse disable".',
  );
}

/** Skip bits that outlive sparse mode, with no selection, stand for a full checkout that was never completed. */
export async function planWithoutSelection(revision: Revision): Promise<Plan> {
  const { repo } = revision.session;
  const isHalfFull = repo.layout?.mode === 'full' && (await wronglySkippedFiles(repo, revision.tree)).length > 0;
  return isHalfFull ? planEverything(revision) : planAsIs(revision);
}

/** Works the plan out, follows new and renamed projects, and caches the result. */
export async function planFromScratch(selection: Selection | undefined, revision: Revision): Promise<Plan> {
  if (!selection) return planAsIs(revision);
  const { plan, notices } = await followProjects(await workOutPlanSoFar(selection, revision), selection);
  const patterns = patternsOf(plan);
  const inputs = plan.dependsOnHistory || plan.incomplete ? undefined : revision.recorder.inputs();
  const made = { ...plan, patterns, inputs };
  // A plan is not cached if a selector names nothing, which is an error when typed again, or if its graph holds at one commit only.
  if (inputs && plan.lost.length === 0 && !plan.loaded?.isOfOneCommit) {
    await cachePlan({ ...made, inputs, warnings: [...(plan.loaded?.warnings ?? []), ...plan.warnings] });
  }
  return { ...made, warnings: notices };
}
