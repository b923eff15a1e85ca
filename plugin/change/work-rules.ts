// What each piece of local work means for a change of layout. Pure.
import type { LocalWork, Survey } from '../git/status';
import type { Layout } from '../planning/layout';
import { baseName, closestIn, parentOf, withAncestors } from '../support/paths';
import { sortedUnique } from '../support/text';
import type { Blocker, Goal } from './goal';

export interface WorkVerdict {
  blockers: Blocker[];
  /** Folders to add to the layout without a word: the selection takes them, but no commit has them yet. */
  wanted: string[];
  /** Folders of staged files outside the layout. Git would take those files off the disk. */
  staged: string[];
  /** Those of `wanted` that the user has moved or removed. */
  vacated: string[];
}

/** A folder with one of these in it is made, moved and removed as a whole. */
export const UNIT_MARKERS: readonly string[] = ['package.json', 'project.json'];

/** The outermost ancestor of a file that the layout lacks. */
function outermostAbsent(layout: Layout, file: string): string {
  let folder = parentOf(file);
  while (!layout.hasFolder(parentOf(folder))) folder = parentOf(folder);
  return folder;
}

/** An untracked file leaves with the tracked folder or the unit around it. One in a folder of its own stays. */
function untrackedRule(goal: Goal, before: Layout | undefined, survey: Survey): (file: string) => boolean {
  let tracked: Set<string> | undefined;
  return (file) => {
    const folder = parentOf(file);
    if (goal.layout.hasFolder(folder) || (before && !before.hasFolder(folder))) return false;
    // Outside the layout `git add` would pass it over, so it stays inside wherever that takes no refusal.
    if (before && goal.keepsWork?.(file)) return true;
    tracked ??= withAncestors(['', ...Array.from(survey.present, parentOf)]);
    const around = closestIn(tracked, folder) ?? '';
    if (!goal.layout.hasFolder(around)) return true;
    return around !== '' && before !== undefined && (before.whole.has(around) || goal.unitOf?.(around) !== undefined);
  };
}

/** `git add` passes over what is outside the layout, and would commit half of a move. So both ends stay inside. */
function changedUnits(
  { layout, tree, keepsPatterns }: Goal,
  { work, present }: Survey,
): { made: string[]; vacated: string[] } {
  const markers = work.filter(
    ({ path }) => UNIT_MARKERS.includes(baseName(path)) && parentOf(path) !== '' && !layout.holdsWhole(parentOf(path)),
  );
  const isGone = ({ kind, staged }: LocalWork): boolean => kind === 'deleted' || (kind === 'staged' && !staged);
  const folders = (items: readonly LocalWork[]): string[] =>
    keepsPatterns ? [] : sortedUnique(items.map(({ path }) => parentOf(path)));
  // What a merge has staged outside the layout is not the user's.
  const isOnDisk = ({ path, kind }: LocalWork): boolean => kind === 'untracked' || present.has(path);
  return {
    made: folders(markers.filter((item) => !isGone(item) && isOnDisk(item) && !tree.isFolder(parentOf(item.path)))),
    vacated: folders(markers.filter((item) => isGone(item) && tree.isFolder(parentOf(item.path)))),
  };
}

/** `changed` holds the paths that differ between the current commit and the target. */
export function judgeWork(
  goal: Goal,
  before: Layout | undefined,
  survey: Survey,
  changed: ReadonlySet<string>,
): WorkVerdict {
  const { layout } = goal;
  const verdict: WorkVerdict = { blockers: [], wanted: [], staged: [], vacated: [] };
  const { made, vacated } = changedUnits(goal, survey);
  const units = new Set([...made, ...vacated]);
  verdict.wanted.push(...units);
  verdict.vacated.push(...vacated);
  const untrackedLeaves = untrackedRule(goal, before, survey);
  const block = ({ path, kind }: LocalWork, danger: Blocker['danger'], what: string = kind): void => {
    verdict.blockers.push({ path, what, danger });
  };
  for (const item of survey.work) {
    const { path, kind } = item;
    // What is inside a submodule is judged with the submodule.
    if (item.isSubmodule && kind === 'modified') continue;
    const wasHeld = before?.holds(path) ?? true;
    if (kind !== 'untracked' && (changed.has(path) || (kind === 'conflicted' && changed.size > 0))) {
      block(item, 'overwritten');
    } else if (closestIn(units, path) !== undefined) {
      continue;
    } else if (layout.holds(path)) {
      // Git shows a stray file at a skipped path as a modification.
      if (kind === 'modified' && !wasHeld) block(item, 'overwritten', 'differs from the tracked file');
    } else if (!layout.hasFolder(parentOf(path)) && goal.wants?.(parentOf(path))) {
      verdict.wanted.push(outermostAbsent(layout, path));
    } else if (kind === 'untracked' ? untrackedLeaves(path) : wasHeld) {
      block(item, 'leaves');
    } else if (kind !== 'modified' && kind !== 'untracked' && survey.present.has(path)) {
      verdict.staged.push(parentOf(path));
    }
  }
  return verdict;
}
