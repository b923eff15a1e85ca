// Works out what a change would write and remove, and whether any local work would be lost. Changes nothing.
import { checkedOutTree, diffTrees } from '../../git/objects';
import type { Repository } from '../../git/repository';
import { currentLayout } from '../../git/sparse';
import type { Survey } from '../../git/status';
import { isSubmodulePopulated, openSubmodule, unsavedWork } from '../../git/submodules';
import { Layout } from '../../planning/layout';
import { refusal } from '../../support/errors';
import type { MonosparseError } from '../../support/errors';
import { closestIn, parentOf } from '../../support/paths';
import { indentedList, inlineList, sortedUnique } from '../../support/text';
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

export async function assess(repo: Repository, goal: Goal, surveyed: Survey): Promise<Change> {
  const { tree, commit } = goal;
  const { present, work } = surveyed;
  const from = await checkedOutTree(repo);
  const before = from === undefined ? new Layout('files', {}) : currentLayout(repo);
  const diff = from === undefined || from === commit ? [] : await diffTrees(repo.git, from, commit);
  const changed = new Set(diff.map((change) => change.path));
  const verdict = judgeWork(goal, before, surveyed, changed);

  const departs = (path: string, layout: Layout): boolean =>
    (before?.holdsWhole(path) ?? true) && !layout.holdsWhole(path);
  // Git never removes a submodule that has files in it.
  const populated = new Set(
    tree
      .submodules()
      .map((entry) => entry.path)
      .filter((path) => isSubmodulePopulated(repo, path)),
  );
  const submodules = [...populated].filter((path) => departs(path, goal.layout));
  const found = [...verdict.blockers, ...(await submoduleBlockers(repo, submodules))];
  const keepable = goal.keepsWork ? found.filter((blocker) => blocker.danger === 'leaves') : [];
  const homeOf = (path: string): string =>
    (before && closestIn(before.whole, path)) ||
    goal.graph?.ownerOf(path)?.root ||
    (tree.isSubmodule(path) ? path : parentOf(path));
  const kept = sortedUnique(keepable.map((blocker) => homeOf(blocker.path)));
  const extra = [...verdict.wanted, ...kept];
  const layout =
    extra.length + verdict.staged.length === 0
      ? goal.layout
      : goal.layout.plus({ whole: extra, topLevel: verdict.staged });

  const entries = layout.entriesIn(tree);
  const staged = new Map(work.filter((item) => item.kind === 'staged').map((item) => [item.path, item.staged]));
  const dirty = new Set(work.map((item) => item.path));
  // Without patterns, Git leaves a file alone that the user marked skip-worktree.
  const widens = !(goal.keepsPatterns && layout.mode === 'full' && from !== undefined);
  const incoming = [
    ...entries.filter(({ path }) => !staged.has(path) && (changed.has(path) || (widens && !present.has(path)))),
    ...[...staged.values()].flatMap((entry) =>
      entry && widens && layout.holds(entry.path) && !present.has(entry.path) ? entry : [],
    ),
  ];
  const deleted = new Set(diff.filter((change) => change.status === 'D').map((change) => change.path));
  const removed = [...present].filter(
    (path) => !dirty.has(path) && !populated.has(path) && (deleted.has(path) || !layout.holds(path)),
  );
  const appearing = diff.flatMap(({ path, status }) =>
    status === 'A' && !layout.holds(path) ? (tree.entry(path) ?? []) : [],
  );
  const replacedByFile = incoming.filter(
    ({ path }) => present.has(path) && !tree.isSubmodule(path) && isSubmodulePopulated(repo, path),
  );
  // Through a link that stands where a folder belongs, Git takes a skipped file for present, and then for deleted.
  const behindLinks = work.flatMap(({ path, kind }) =>
    kind === 'deleted' && layout.holds(path) && before?.holds(path) === false ? (tree.entry(path) ?? []) : [],
  );
  const arriving = [...incoming.filter(({ path }) => !present.has(path)), ...replacedByFile, ...behindLinks];
  const obstacles = await findObstacles(repo, arriving, appearing, removed);
  const identical = new Set(obstacles.identical.map((entry) => entry.path));
  return {
    from,
    before,
    layout,
    survey: surveyed,
    entries,
    written: incoming.filter(({ path }) => !identical.has(path)),
    adopted: obstacles.identical,
    removed,
    leavingSubmodules: submodules.filter((path) => departs(path, layout)),
    kept: sortedUnique([...kept, ...verdict.staged]),
    blockers: [...found.filter((blocker) => !keepable.includes(blocker)), ...obstacles.blockers],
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
