// From a plan to all that the page shows.
import * as path from 'node:path';
import { projectsNamedBy } from '../../core/model/arguments';
import { isApartFromBuild, largeFixtures } from '../../core/model/fixtures';
import type { Project } from '../../core/model/graph';
import type { Layout } from '../../core/model/layout';
import { describeSelection, emptySelection, type AskedSelection, type Selector } from '../../core/model/selection';
import { workOutPlan, type ReasonedPlan } from '../../core/plan/work-out';
import { projectStates } from '../../core/presence/missing-files';
import { profileIsLean } from '../../core/profiles/as-requests';
import { explain, MonosparseError } from '../../core/support/errors';
import { isInterruption } from '../../core/support/interruption';
import { unique } from '../../core/support/text';
import type { Workspace } from '../../core/workspace/tool';
import { FolderTable } from './folders';
import type { MapData, MapProfile, MapProject, Share } from './page-data';
import { sharesOf, skeletonShares, type MapContext } from './shares';
import { stopFetching } from './unfetched';

/** In a larger repository, reading the sources of every project would take longer than anyone waits for a picture. */
const ALL_READ_UP_TO = 50_000;

export interface Subject {
  plan: ReasonedPlan;
  /** What to show as checked out. It differs from the plan's in a worktree that has no selection. */
  layout: Layout;
  why: (project: Project) => Promise<string[] | undefined>;
}

const NO_SHARE: Share = { whole: [], topLevel: [], brings: [] };

async function profileOf({ profiles }: Workspace, mapContext: MapContext, name: string): Promise<MapProfile> {
  const { revision, shape, table, unfetched, positionsOf } = mapContext;
  const profile = { name, description: '', projects: [], share: NO_SHARE, files: 0 };
  try {
    profile.description = (await profiles.read(name)).description ?? '';
    const selection = { asked: { ...emptySelection(), profiles: [name] }, lean: shape.isLean };
    const { result: plan, missed } = await unfetched.during((skips) => workOutPlan(selection, revision, skips));
    const brings = positionsOf(plan.held.map((project) => project.name));
    return {
      ...profile,
      projects: positionsOf(plan.projects.keys()),
      share: { ...table.shareOf(plan.layout), brings, isUnsure: missed.length > 0 || undefined },
      files: plan.fileCount,
      hasFiles: plan.layout.mode === 'files' || undefined,
      asksForLean: await profileIsLean(name, profiles),
    };
  } catch (error) {
    if (!(error instanceof MonosparseError) || isInterruption(error)) throw error;
    return { ...profile, error: explain(error) };
  }
}

/** The selection as ticks, as far as they can say it. If they say all of it, the plan has their figure. */
function ticksOf(
  plan: ReasonedPlan,
  asked: AskedSelection,
  profiles: readonly MapProfile[],
  positionsOf: MapContext['positionsOf'],
): Pick<MapData, 'ticks' | 'filesOfTicks'> {
  const { selectors, profiles: names, manifests, ...rest } = asked;
  const plain = selectors.filter(({ selector, argument }) => selector === '--to' && !argument.startsWith('git:'));
  const context = { graph: plan.graph, changedSince: new Map<string, string[]>() };
  const isLost = (one: Selector): boolean => plan.lost.some(({ argument }) => argument === one.argument);
  const named = unique(plain.flatMap((one) => (isLost(one) ? [] : [...projectsNamedBy(one.argument, context)])));
  const { loan, joined = [] } = plan.selection ?? {};
  const projects = positionsOf(named);
  const isAll =
    plain.length === selectors.length &&
    projects.length === named.length &&
    !loan &&
    manifests.length + joined.length + Object.keys(rest).length === 0;
  return {
    ticks: { projects, profiles: profiles.flatMap(({ name }, index) => (names.includes(name) ? index : [])) },
    filesOfTicks: isAll ? plan.fileCount : undefined,
  };
}

export async function gatherMapData(workspace: Workspace, subject: Subject): Promise<MapData> {
  const { repo, revision } = workspace;
  const { plan, layout, why } = subject;
  const projects = await workspace.projects();
  const { graph } = projects;
  const positions = new Map(graph.names.map((name, position) => [name, position]));
  const positionsOf = (names: Iterable<string>): number[] => [...names].flatMap((name) => positions.get(name) ?? []);
  const table = new FolderTable(revision.tree.unrecorded(), layout);
  const unfetched = await stopFetching(revision);
  const mapContext = { revision, projects, shape: plan.shape, table, unfetched, positionsOf };

  // Where a source is not here, reading the rest would still give only a lower bound.
  const unfinished = new Set(unfetched.sources.map((file) => graph.ownerOf(file)?.name));
  const others = revision.tree.size <= ALL_READ_UP_TO ? graph.names.filter((name) => !unfinished.has(name)) : [];
  const read = unique(
    plan.held.flatMap(({ name }) => graph.get(name)?.name ?? []),
    others,
  );
  const asAims = await sharesOf(mapContext, read, true);
  const tree = revision.tree.unrecorded();
  const hasTests = (project: Project): boolean =>
    largeFixtures(tree, graph, project).length > 0 ||
    tree.entriesUnder(project.root).some(({ path: file }) => isApartFromBuild(graph, file));
  const differs =
    asAims.plan.needs.some(({ isOfChore, project }) => isOfChore && project !== undefined) ||
    (plan.shape.isLean && (asAims.plan.needs.some(({ isForTests }) => isForTests) || graph.projects.some(hasTests)));
  const leanShares = differs ? (await sharesOf(mapContext, read, false)).shares : [];
  const stateOf = projectStates(graph, tree, layout, { held: plan.held, borrowed: plan.borrowed.keys() });
  const mapped: MapProject[] = [];
  for (const [index, project] of graph.projects.entries()) {
    const [share = NO_SHARE, leanShare] = [asAims.shares[index], leanShares[index]];
    mapped.push({
      name: project.name,
      root: project.root,
      folder: table.closestTo(project.root),
      state: stateOf(project),
      why: await why(project),
      dependencies: positionsOf(graph.dependenciesOf(project.name)),
      share,
      leanShare: JSON.stringify(leanShare) === JSON.stringify(share) ? undefined : leanShare,
    });
  }
  const profiles: MapProfile[] = [];
  for (const name of workspace.profiles.names) profiles.push(await profileOf(workspace, mapContext, name));

  const { asked = emptySelection() } = plan.selection ?? {};
  return {
    title: path.basename(repo.root),
    head: (revision.commit === repo.head.commit && repo.head.branch) || revision.commit.slice(0, 10),
    selection: layout === plan.layout ? describeSelection(asked) : 'no selection',
    isLean: plan.shape.isLean,
    folders: table.folders,
    projects: mapped,
    profiles,
    ...(await skeletonShares(mapContext, asAims.plan)),
    ...ticksOf(plan, asked, profiles, positionsOf),
  };
}
