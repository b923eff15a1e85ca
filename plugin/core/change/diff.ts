// The second step: what a plan would write and remove here, and which local work is in the way. Changes nothing.
import { extensions } from '../extensions';
import { changesFromHead, checkedOutTree } from '../git/diffs';
import { enters } from '../git/index-file';
import type { Repository } from '../git/repository';
import { sparseSettings, submoduleSettings } from '../git/sparse';
import { isSubmodulePopulated, openSubmodule, unsavedWork } from '../git/submodules';
import { Layout } from '../model/layout';
import type { TreeEntry } from '../model/tree';
import { patternsOf, type Plan } from '../plan/plan';
import { closestIn, parentOf, pathsOf } from '../support/paths';
import { inlineList, sortedUnique } from '../support/text';
import type { Worktree } from '../worktree/worktree';
import type { Blocker, Change } from './change';
import { findObstacles } from './obstacles';
import type { Target } from './target';
import { judgeWork } from './work-rules';

/** The worktree as a change finds it. */
interface Start extends Pick<Change, 'plan' | 'from' | 'before' | 'survey'> {
  /** The status letter of each file that differs between HEAD and the plan's commit. */
  changes: ReadonlyMap<string, string>;
  /** The submodules that have files in them. Git never removes those. */
  populated: ReadonlySet<string>;
}

/** What Git's patterns and settings have to become for this layout. */
export function sparseChanges(plan: Plan, layout = plan.layout): Pick<Change, 'patterns' | 'settings' | 'layout'> {
  const { revision } = plan;
  const { repo } = revision.session;
  if (plan.keepsPatterns) return { layout, patterns: undefined, settings: [] };
  const patterns = (layout === plan.layout ? plan.patterns : undefined) ?? patternsOf({ layout, revision });
  const lacksSubmodule = revision.tree.submodules().some(({ path }) => !layout.holds(path));
  return {
    layout,
    patterns: patterns === repo.patterns ? undefined : patterns,
    settings: [...sparseSettings(repo, layout, plan.settings.sparseIndex), ...submoduleSettings(repo, lacksSubmodule)],
  };
}

async function submoduleBlockers(repo: Repository, leaving: readonly string[]): Promise<Blocker[]> {
  const blockers: Blocker[] = [];
  for (const submodule of leaving) {
    const work = await unsavedWork(await openSubmodule(repo, submodule));
    const what = `a submodule with ${inlineList(work, 3)}`;
    if (work.length > 0) blockers.push({ path: submodule, what, danger: 'leaves' });
  }
  return blockers;
}

/** Local work never leaves the checkout, so the layout grows by the project or folder around it. */
async function layoutWithWork(
  repo: Repository,
  { plan, before, survey, changes, populated }: Start,
): Promise<Pick<Change, 'layout' | 'kept' | 'vacated' | 'leavingSubmodules' | 'blockers'>> {
  const verdict = judgeWork({ ...plan, tree: plan.revision.tree }, before, survey, changes);
  const leaving = (layout: Layout): string[] =>
    [...populated].filter((submodule) => (before?.holdsWhole(submodule) ?? true) && !layout.holdsWhole(submodule));
  const blockers = [...verdict.blockers, ...(await submoduleBlockers(repo, leaving(plan.layout)))];
  const homeOf = (file: string): string => {
    const project = closestIn(plan.projectRoots, file);
    if (project !== undefined && (before?.holdsWhole(project) ?? true)) return project;
    return (before && closestIn(before.whole, file)) || project || (populated.has(file) ? file : parentOf(file));
  };
  // Outside a project, just the folder's top level comes, or in a list of files just the file.
  const isList = plan.layout.mode === 'files';
  const strays = plan.keepsPatterns ? [] : verdict.strays;
  const loose = strays.filter((file) => isList || closestIn(plan.projectRoots, file) === undefined);
  const kept = [
    ...verdict.untracked,
    ...blockers.flatMap(({ path, danger }) => (danger === 'leaves' ? homeOf(path) : [])),
    ...(isList ? [] : strays.flatMap((file) => closestIn(plan.projectRoots, file) ?? [])),
  ];
  const whole = [...(plan.keepsPatterns ? [] : verdict.wanted), ...kept];
  const clean = plan.onlyWidens ? [...survey.present].filter((file) => !plan.layout.holds(file)) : [];
  const single = [...loose, ...clean];
  const more = isList ? { whole, files: single } : { whole, topLevel: single.map(parentOf) };
  const layout = whole.length + single.length === 0 ? plan.layout : plan.layout.plus(more);
  return {
    layout,
    kept: sortedUnique([...kept, ...(isList ? [] : loose.map(parentOf))]),
    vacated: verdict.vacated,
    leavingSubmodules: leaving(layout),
    blockers,
  };
}

/** What Git will write and remove. A staged file is written as the index has it. */
function fileMoves(layout: Layout, start: Start): { incoming: TreeEntry[]; removed: string[] } {
  const { plan, from, changes, populated } = start;
  const { present, work, scan } = start.survey;
  const { tree } = plan.revision;
  const staged = new Map(work.filter((item) => item.kind === 'staged').map((item) => [item.path, item.staged]));
  const dirty = new Set(work.map((item) => item.path));
  // Without patterns, Git leaves a file alone that the user marked skip-worktree.
  const widens = !(plan.keepsPatterns && layout.mode === 'full' && from !== undefined);
  const absent = scan?.skipped.flatMap((skipped) => (enters(layout, skipped) ? skipped.path : [])) ?? [''];
  const isNew = (entry: TreeEntry): boolean => widens && !present.has(entry.path) && !changes.has(entry.path);
  const committed = [
    ...[...changes.keys()].flatMap((file) => (layout.holds(file) && tree.entry(file)) || []),
    ...absent.flatMap((within) => layout.entriesIn(tree, within)).filter(isNew),
  ];
  const goes = (file: string): boolean => changes.get(file) === 'D' || !layout.holds(file);
  return {
    incoming: [
      ...committed.filter((entry) => !staged.has(entry.path)),
      ...[...staged.values()].flatMap((entry) => (entry && layout.holds(entry.path) && isNew(entry) ? entry : [])),
    ],
    removed: [...present].filter((file) => goes(file) && !dirty.has(file) && !populated.has(file)),
  };
}

/** The entries whose place on disk may be taken by something of the user's. */
function arrivals(repo: Repository, { plan, survey }: Start, incoming: readonly TreeEntry[]): TreeEntry[] {
  const { tree } = plan.revision;
  const replacesSubmodule = (file: string): boolean => !tree.isSubmodule(file) && isSubmodulePopulated(repo, file);
  return incoming.filter((entry) => !survey.present.has(entry.path) || replacesSubmodule(entry.path));
}

/** `target` is the move of HEAD that leads to the plan's commit, if that is not HEAD's own. */
export async function diff(worktree: Worktree, plan: Plan, target?: Target): Promise<Change> {
  const { repo } = worktree.session;
  const { tree, commit } = plan.revision;
  const from = await checkedOutTree(repo);
  const before = from === undefined ? new Layout('files', {}) : repo.layout;
  const files = (await changesFromHead(repo, commit)).filter((change) => !change.isFolder);
  const changes = new Map(files.map((change) => [change.path, change.status]));
  const survey = await worktree.survey(plan.layout, new Set(changes.keys()));
  const populated = new Set(pathsOf(tree.submodules()).filter((submodule) => isSubmodulePopulated(repo, submodule)));
  const start = { plan, from, before, survey, changes, populated };

  const { layout, blockers, ...rest } = await layoutWithWork(repo, start);
  const { incoming, removed } = fileMoves(layout, start);
  const addedOutside = files.filter((file) => file.status === 'A' && !layout.holds(file.path));
  const appearing = addedOutside.flatMap((file) => tree.entry(file.path) ?? []);
  const arriving = arrivals(repo, start, incoming);
  const arrivingPaths = [...arriving, ...appearing].map(({ path }) => path);
  const observers = await extensions().observers();
  const ofGuard = observers.flatMap((observer) => observer.filesAt?.(repo, arrivingPaths) ?? []);
  const obstacles = await findObstacles(repo, arriving, appearing, [...removed, ...ofGuard]);
  const identical = new Set(obstacles.identical.map((entry) => entry.path));
  return {
    ...{ plan, target, from, before, survey, removed, guardFiles: ofGuard },
    ...sparseChanges(plan, layout),
    ...rest,
    written: incoming.filter((entry) => !identical.has(entry.path)),
    adopted: obstacles.identical,
    blockers: [...blockers, ...obstacles.blockers],
  };
}
