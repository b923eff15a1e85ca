// What each piece of local work means for a change of layout. Pure.
import type { LocalWork, Survey } from '../git/status';
import { takes } from '../model/cone';
import { PROJECT_MANIFESTS } from '../model/graph';
import type { Layout } from '../model/layout';
import type { FileTree } from '../model/tree';
import type { Plan } from '../plan/plan';
import { baseName, closestIn, parentOf, withAncestors } from '../support/paths';
import { sortedUnique } from '../support/text';
import type { Blocker } from './change';

export interface WorkVerdict {
  blockers: Blocker[];
  /** Folders to add to the layout without a word, since no commit has them yet or the user has moved them. */
  wanted: string[];
  /** Folders of nothing but untracked files. Outside the layout `git add` would pass those over. */
  untracked: string[];
  /** Work that has arrived outside the checkout, as by a stash. `git add` and `git commit -a` would pass it over. */
  strays: string[];
  /** The folders of `wanted` that the user has moved or removed. */
  vacated: string[];
}

/** The parts of a plan that the rules look at. */
type Wanted = Pick<Plan, 'layout' | 'keepsPatterns' | 'regions' | 'projectRoots'> & { tree: FileTree };

/** The outermost ancestor of a file that the layout lacks. */
function outermostAbsent(layout: Layout, file: string): string {
  let folder = parentOf(file);
  while (!layout.hasFolder(parentOf(folder))) folder = parentOf(folder);
  return folder;
}

/** Whether an untracked file, in a folder that the layout loses, is part of a tracked folder or a project that leaves. */
function untrackedRule(plan: Wanted, before: Layout | undefined, survey: Survey): (file: string) => boolean {
  let tracked: Set<string> | undefined;
  return (file) => {
    tracked ??= withAncestors(['', ...Array.from(survey.present, parentOf)]);
    const around = closestIn(tracked, parentOf(file)) ?? '';
    if (!plan.layout.hasFolder(around)) return true;
    const isInProject = closestIn(plan.projectRoots, around) !== undefined;
    return around !== '' && before !== undefined && (before.whole.has(around) || isInProject);
  };
}

/** `git add` passes over what is outside the layout, and would commit half of a move. So both ends stay inside. */
function movedProjects(plan: Wanted, { work, present }: Survey): { made: string[]; vacated: string[] } {
  const { layout, tree, keepsPatterns } = plan;
  const manifests = work.filter(
    ({ path }) =>
      PROJECT_MANIFESTS.includes(baseName(path)) && parentOf(path) !== '' && !layout.holdsWhole(parentOf(path)),
  );
  const isGone = ({ kind, staged }: LocalWork): boolean => kind === 'deleted' || (kind === 'staged' && !staged);
  const folders = (items: readonly LocalWork[]): string[] =>
    keepsPatterns ? [] : sortedUnique(items.map(({ path }) => parentOf(path)));
  // What a merge has staged outside the layout is not the user's.
  const isOnDisk = ({ path, kind }: LocalWork): boolean => kind === 'untracked' || present.has(path);
  return {
    made: folders(manifests.filter((item) => !isGone(item) && isOnDisk(item) && !tree.isFolder(parentOf(item.path)))),
    vacated: folders(manifests.filter((item) => isGone(item) && tree.isFolder(parentOf(item.path)))),
  };
}

/** `changed` holds the paths that differ between the current commit and the target. */
export function judgeWork(
  plan: Wanted,
  before: Layout | undefined,
  survey: Survey,
  changed: { has(path: string): boolean; size: number },
): WorkVerdict {
  const { layout } = plan;
  const { made, vacated } = movedProjects(plan, survey);
  const moved = new Set([...made, ...vacated]);
  const verdict: WorkVerdict = { blockers: [], wanted: [...moved], untracked: [], strays: [], vacated };
  const untrackedLeaves = untrackedRule(plan, before, survey);
  const block = ({ path, kind }: LocalWork, danger: Blocker['danger'], what: string = kind): void => {
    verdict.blockers.push({ path, what, danger });
  };
  const judgeUntracked = (item: LocalWork): void => {
    const { path } = item;
    const wasOutside = before?.hasFolder(parentOf(path)) === false;
    if (layout.hasFolder(parentOf(path))) return void verdict.strays.push(path);
    const outermost = outermostAbsent(layout, path);
    const isNewFolder = !plan.tree.isFolder(outermost) && !plan.tree.isSubmodule(outermost);
    // At the root, that is mostly somebody's notes or an editor's settings, and not worth a warning.
    const folders = parentOf(outermost) === '' ? verdict.wanted : verdict.untracked;
    if (isNewFolder && (wasOutside || before?.whole.has(outermost))) folders.push(outermost);
    else if (wasOutside) verdict.strays.push(path);
    else if (untrackedLeaves(path)) block(item, 'leaves');
    else if (before && layout.mode === 'cone') verdict.untracked.push(outermost);
  };
  for (const item of survey.work) {
    const { path, kind } = item;
    // What is inside a submodule is judged with the submodule.
    if (item.isSubmodule && kind === 'modified') continue;
    const wasHeld = before?.holds(path) ?? true;
    if (kind !== 'untracked' && (changed.has(path) || (kind === 'conflicted' && changed.size > 0))) {
      block(item, 'overwritten');
    } else if (closestIn(moved, path) !== undefined) {
      continue;
    } else if (layout.holds(path)) {
      // Whoever made a file at an absent path may not know of the tracked one.
      if (kind === 'modified' && !wasHeld) block(item, 'hides', 'differs from the tracked file');
    } else if (!layout.hasFolder(parentOf(path)) && plan.regions.some((region) => takes(region, parentOf(path)))) {
      verdict.wanted.push(outermostAbsent(layout, path));
    } else if (kind === 'untracked') {
      judgeUntracked(item);
    } else if (wasHeld || kind === 'deleted') {
      block(item, 'leaves');
    } else if (survey.present.has(path)) {
      verdict.strays.push(path);
    }
  }
  return verdict;
}
