// A move to a commit that differs in nothing that the plan was read from needs no new plan.
import { changeTree } from '../../change/change-tree';
import { stateFile } from '../../change/journal';
import type { Session } from '../../change/session';
import type { Target } from '../../change/target';
import { UNIT_MARKERS } from '../../change/work-rules';
import { readLoan } from '../../context/loan';
import { openView } from '../../context/view';
import { currentLayout } from '../../git/sparse';
import { surveyWorktree } from '../../git/status';
import type { LocalWork } from '../../git/status';
import { namesSelection } from '../../planning/amend';
import type { Layout } from '../../planning/layout';
import { readText } from '../../support/disk';
import { baseName } from '../../support/paths';
import { alignedAt, rememberAligned } from './aligned';
import { keepHooksInstalled } from './hook-setup';
import { goalFor, realign } from './realign';
import type { Alignment } from './realign';
import { asUnchanged, installCommandFor, summarizeFiles } from './summary';
import type { Realigned } from './summary';

/** Other work is judged by the projects around it. */
function isPlain(layout: Layout, { path }: LocalWork): boolean {
  return layout.holds(path) && !UNIT_MARKERS.includes(baseName(path));
}

/** As `realign`. */
export async function moveTo(session: Session, alignment: Alignment & { target: Target }): Promise<Realigned> {
  const { repo, warnings } = session;
  const { commit } = alignment.target.move.to;
  const survey = surveyWorktree(repo);
  survey.catch(() => undefined);
  const asksForMore = namesSelection(alignment.typed ?? {}) || alignment.lfs !== undefined;
  const aligned = asksForMore || alignment.dryRun || readLoan(repo) ? undefined : await alignedAt(repo, commit);
  const layout = aligned && currentLayout(repo);
  if (!aligned || !layout) return realign(session, alignment, survey);
  const view = await openView(session, { commit, expected: layout });
  const goal = { ...goalFor(view, alignment, undefined, undefined), state: readText(stateFile(repo)) };
  if (!(await survey).work.every((item) => isPlain(layout, item))) return realign(session, alignment, survey);

  const { change, changed } = await changeTree(session, goal, { survey });
  warnings.push(...aligned.result.warnings);
  if (aligned.hooks) await keepHooksInstalled(session, view);
  const { selection, projects, projectsInWorkspace, shard, unguarded } = aligned.result;
  const result = {
    ...summarizeFiles(session, goal, selection, { change, changed, dryRun: false }),
    ...{ projects, projectsInWorkspace, unguarded },
    ...(shard && { shard }),
    installCommand: await installCommandFor(view, aligned.held, change),
  };
  rememberAligned(
    repo,
    { ...aligned, commit, result: { ...asUnchanged(result), warnings: aligned.result.warnings } },
    change,
  );
  return { result };
}
