// Realigning once Git has moved HEAD, and has applied the patterns itself.
import { sparseChanges } from '../../change/change-tree';
import { stateFile } from '../../change/journal';
import type { Session } from '../../change/session';
import type { State } from '../../context/state';
import { readText } from '../../support/disk';
import { planAlignment } from './alignment';
import type { Alignment } from './alignment';
import { carryOut, conclude, realign } from './realign';
import { completed } from './summary';
import type { CheckoutResult } from './summary';

function alignmentTo(state: State): Alignment {
  return { command: 'sync', state, select: () => state.selection, mayRunTools: false, keepsWork: true };
}

/** If the patterns are right, the disk is not looked at. If the projects cannot be known, nothing changes. */
export async function followGit(session: Session, state: State): Promise<CheckoutResult> {
  const planned = await planAlignment(session, alignmentTo(state));
  if (planned.incomplete) throw planned.incomplete;
  const { goal, view } = planned;
  const { patterns, settings } = sparseChanges(session.repo, goal);
  const isSettled =
    patterns === undefined &&
    settings.length === 0 &&
    goal.tree.submodules().length === 0 &&
    goal.state === readText(stateFile(session.repo));
  return isSettled || view.place.settings.hooks === false
    ? conclude(session, planned, { changed: false, dryRun: false })
    : completed(await carryOut(session, planned));
}

/** For a worktree that Git has just added, with the selection of the one that it copied the patterns from. */
export async function adoptWorktree(session: Session, inherited: State): Promise<CheckoutResult> {
  return completed(await realign(session, alignmentTo(inherited)));
}
