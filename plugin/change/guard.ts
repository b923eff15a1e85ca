// Works out what a change would write and remove, and whether any local work would be lost. Changes nothing.
import { checkedOutTree, diffTrees } from '../git/objects';
import type { TreeChange } from '../git/objects';
import type { Repository } from '../git/repository';
import { currentLayout } from '../git/sparse';
import type { Survey } from '../git/status';
import { isSubmodulePopulated, openSubmodule, unsavedWork } from '../git/submodules';
import { Layout } from '../planning/layout';
import type { TreeEntry } from '../planning/tree';
import { refusal } from '../support/errors';
import type { MonosparseError } from '../support/errors';
import { closestIn, parentOf } from '../support/paths';
import { indentedList, inlineList, sortedUnique } from '../support/text';
import type { Blocker, Change, Goal } from './goal';
import { findObstacles } from './obstacles';
import { judgeWork } from './work-rules';

async function submoduleBlockers(repo: Repository, leaving: readonly string[]): Promise<Blocker[]> {
  const blockers: Blocker[] = [];
  for (const path of leaving) {
    const work = await unsavedWork(await openSubmodule(repo, path));
    if (work.length > 0) blockers.push({ path, what: `a submodule with ${inlineList(work, 3)}`, danger: 'leaves' });
  }
  return blockers;
}

type Start = Pick<Change, 'from' | 'before' | 'survey'> & {
  diff: readonly TreeChange[];
  /** The submodules that have files in them. Git never removes those. */
  populated: ReadonlySet<string>;
};

/** The layout once local work has had its say, and the work that forbids the change. */
async function weighWork(
  repo: Repository,
  goal: Goal,
  start: Start,
): Promise<Pick<Change, 'layout' | 'kept' | 'vacated' | 'leavingSubmodules' | 'blockers'>> {
  const { before, survey, diff, populated } = start;
  const verdict = judgeWork(goal, before, survey, new Set(diff.map((change) => change.path)));
  const leaving = (layout: Layout): string[] =>
    [...populated].filter((path) => (before?.holdsWhole(path) ?? true) && !layout.holdsWhole(path));
  const found = [...verdict.blockers, ...(await submoduleBlockers(repo, leaving(goal.layout)))];
  const isKept = (blocker: Blocker): boolean => blocker.danger === 'leaves' && goal.keepsWork?.(blocker.path) === true;
  const homeOf = (path: string): string => {
    const unit = goal.unitOf?.(path);
    if (unit !== undefined && (before?.holdsWhole(unit) ?? true)) return unit;
    return (before && closestIn(before.whole, path)) || unit || (populated.has(path) ? path : parentOf(path));
  };
  const kept = found.filter(isKept).map((blocker) => homeOf(blocker.path));
  const whole = [...verdict.wanted, ...kept];
  const layout =
    whole.length + verdict.staged.length === 0 ? goal.layout : goal.layout.plus({ whole, topLevel: verdict.staged });
  return {
    layout,
    kept: sortedUnique([...kept, ...verdict.staged]),
    vacated: verdict.vacated,
    leavingSubmodules: leaving(layout),
    blockers: found.filter((blocker) => !isKept(blocker)),
  };
}

/** What Git will write and remove. A staged file is written as the index has it. */
function fileMoves(
  goal: Goal,
  layout: Layout,
  start: Start,
): { entries: TreeEntry[]; incoming: TreeEntry[]; removed: string[] } {
  const {
    from,
    survey: { present, work },
    diff,
    populated,
  } = start;
  const entries = layout.entriesIn(goal.tree);
  const changes = new Map(diff.map(({ path, status }) => [path, status]));
  const staged = new Map(work.filter((item) => item.kind === 'staged').map((item) => [item.path, item.staged]));
  const dirty = new Set(work.map((item) => item.path));
  // Without patterns, Git leaves a file alone that the user marked skip-worktree.
  const widens = !(goal.keepsPatterns && layout.mode === 'full' && from !== undefined);
  const enters = (path: string): boolean => widens && !present.has(path);
  const incoming = [
    ...entries.filter(({ path }) => !staged.has(path) && (changes.has(path) || enters(path))),
    ...[...staged.values()].flatMap((entry) => (entry && layout.holds(entry.path) && enters(entry.path) ? entry : [])),
  ];
  const goes = (path: string): boolean => changes.get(path) === 'D' || !layout.holds(path);
  return {
    entries,
    incoming,
    removed: [...present].filter((path) => !dirty.has(path) && !populated.has(path) && goes(path)),
  };
}

/** The entries whose place on disk may be taken by something of the user's. */
function arrivals(
  repo: Repository,
  { tree }: Goal,
  layout: Layout,
  start: Start,
  incoming: readonly TreeEntry[],
): TreeEntry[] {
  const {
    before,
    survey: { present, work },
  } = start;
  const replacesSubmodule = (path: string): boolean => !tree.isSubmodule(path) && isSubmodulePopulated(repo, path);
  // Through a link that stands where a folder belongs, Git takes a skipped file for present, and then for deleted.
  const behindLinks = work.filter(
    ({ path, kind }) => kind === 'deleted' && layout.holds(path) && before?.holds(path) === false,
  );
  return [
    ...incoming.filter(({ path }) => !present.has(path) || replacesSubmodule(path)),
    ...behindLinks.flatMap(({ path }) => tree.entry(path) ?? []),
  ];
}

export async function assess(repo: Repository, goal: Goal, survey: Survey): Promise<Change> {
  const { tree, commit } = goal;
  const from = await checkedOutTree(repo);
  const before = from === undefined ? new Layout('files', {}) : currentLayout(repo);
  const diff = from === undefined || from === commit ? [] : await diffTrees(repo.git, from, commit);
  const submodules = tree.submodules().map((entry) => entry.path);
  const start = {
    from,
    before,
    survey,
    diff,
    populated: new Set(submodules.filter((path) => isSubmodulePopulated(repo, path))),
  };
  const { layout, kept, vacated, leavingSubmodules, blockers } = await weighWork(repo, goal, start);
  const { entries, incoming, removed } = fileMoves(goal, layout, start);
  const appearing = diff.flatMap(({ path, status }) =>
    status === 'A' && !layout.holds(path) ? (tree.entry(path) ?? []) : [],
  );
  const obstacles = await findObstacles(repo, arrivals(repo, goal, layout, start, incoming), appearing, removed);
  const identical = new Set(obstacles.identical.map((entry) => entry.path));
  return {
    from,
    before,
    layout,
    survey,
    entries,
    written: incoming.filter(({ path }) => !identical.has(path)),
    adopted: obstacles.identical,
    removed,
    leavingSubmodules,
    kept,
    vacated,
    blockers: [...blockers, ...obstacles.blockers],
  };
}

const DANGERS = {
  leaves: [
    'is in folders that would leave the checkout',
    'Commit it, or put it away with "git stash -u", or keep its folder in the selection (--add-profile, --to).',
  ],
  overwritten: ['would be overwritten', 'Commit or stash tracked files, and move the others out of the way.'],
} as const;

export function refusalFor(blockers: readonly Blocker[]): MonosparseError {
  const dangers = [...new Set(blockers.map((blocker) => blocker.danger))];
  const sections = dangers.map((danger) => {
    const lines = blockers.filter((blocker) => blocker.danger === danger).map(({ path, what }) => `${path} (${what})`);
    return `This local work ${DANGERS[danger][0]}:\n${indentedList(lines)}`;
  });
  const hint = `Nothing was changed. ${dangers.map((danger) => DANGERS[danger][1]).join(' ')}`;
  return refusal(sections.join('\n'), hint, sortedUnique(blockers.map((blocker) => blocker.path)));
}
