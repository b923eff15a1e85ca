// Selection -> plan -> change -> summary. Every command that changes a worktree comes through here.
import { changeTree } from '../../change/change-tree';
import type { FlowOptions } from '../../change/change-tree';
import type { Change } from '../../change/goal';
import type { Session } from '../../change/session';
import type { View } from '../../context/view';
import { reopen } from '../../git/repository';
import { sparseSettings } from '../../git/sparse';
import { surveyWorktree } from '../../git/status';
import { isWithin } from '../../support/paths';
import { inlineList } from '../../support/text';
import { forgetAligned, rememberAligned } from './aligned';
import { planAlignment } from './alignment';
import type { Alignment, Planned } from './alignment';
import { keepHooksInstalled } from './hook-setup';
import { keepPlan } from './known-plans';
import { endLoan } from './loans';
import { asUnchanged, summarizeFiles, withProjects } from './summary';
import type { Applied, CheckoutResult, Realigned } from './summary';

async function forgetResults(view: View, { before, written, survey }: Change): Promise<void> {
  const { tool } = view.place;
  // With nothing checked out so far, nothing was built.
  if (!tool.forgetResults || survey.present.size === 0) return;
  const entering = written.map(({ path }) => path).filter((path) => !survey.present.has(path) && !before?.holds(path));
  if (entering.length > 0) await tool.forgetResults(view, entering, async () => (await view.workspace()).graph);
}

function warningsOf({ kept, vacated, written }: Change): string[] {
  const halved = vacated.filter((folder) => written.some(({ path }) => isWithin(folder, path)));
  return [
    kept.length > 0 &&
      `Kept for the local work in it: ${inlineList(kept)}. Once that is committed or stashed, run "monosparse sync".`,
    halved.length > 0 &&
      `${inlineList(halved)} was moved or removed without the files that were not checked out. They are there now: move or remove them too before you commit.`,
  ].filter((warning) => warning !== false);
}

const keepsHooks = ({ goal, view }: Planned): boolean =>
  goal.state !== undefined && view.place.settings.hooks !== false;

/** Sums up, and remembers a plan that would come out the same again. */
export async function conclude(session: Session, planned: Planned, applied: Applied): Promise<CheckoutResult> {
  const { view, goal, facts, sources } = planned;
  const { repo } = session;
  const { change } = applied;
  const result = await withProjects(summarizeFiles(session, goal, planned.selection, applied), view, facts, change);
  if (applied.dryRun) return result;
  if (sources && change && planned.isWorthKeeping) keepPlan(repo, goal, sources, facts, change.survey.work);
  if (!sources || (change && change.layout !== goal.layout)) forgetAligned(repo);
  else {
    const known = {
      ...sources,
      hooks: keepsHooks(planned),
      hasSubmodules: goal.tree.submodules().length > 0,
      result: { ...asUnchanged(result), warnings: facts.warnings },
    };
    const hasNewSettings = change && sparseSettings(repo, change.layout.mode, goal.sparseIndex).length > 0;
    rememberAligned(hasNewSettings ? await reopen(repo) : repo, known, change);
  }
  return result;
}

export async function carryOut(
  session: Session,
  planned: Planned,
  options: Omit<FlowOptions, 'beforeWriting'> = {},
): Promise<Realigned> {
  const { view, goal } = planned;
  const { dryRun = false } = options;
  const outcome = await changeTree(session, goal, {
    ...options,
    beforeWriting: (change) => forgetResults(view, change),
  });
  if (!dryRun && planned.endsLoan) endLoan(session.repo, goal.state ? outcome.change.kept : []);
  session.warnings.push(...warningsOf(outcome.change));
  if (!dryRun && keepsHooks(planned)) await keepHooksInstalled(session, view);
  return { result: await conclude(session, planned, { ...outcome, dryRun }), incomplete: planned.incomplete };
}

export async function realign(session: Session, alignment: Alignment): Promise<Realigned> {
  // Runs while we plan. If planning fails first, that is the error to report.
  const survey = surveyWorktree(session.repo);
  survey.catch(() => undefined);
  const planned = await planAlignment(session, alignment, alignment.mayRecall ? survey : undefined);
  return carryOut(session, planned, { dryRun: alignment.dryRun, survey });
}
