// What each project adds to a checkout. One plan of all projects is taken apart, from the files that are here already.
import {
  buildPlan,
  foldersFor,
  NO_REQUEST,
  regionAround,
  type Choice,
  type PlanInput,
} from '../../core/model/assemble';
import { coneOf } from '../../core/model/cone';
import { largeFixtures } from '../../core/model/fixtures';
import type { Project, ProjectGraph } from '../../core/model/graph';
import { Layout } from '../../core/model/layout';
import type { Need, ProjectNeed } from '../../core/needs/need';
import { asSkeleton } from '../../core/needs/trace';
import type { Shape } from '../../core/plan/shape';
import { planWithNeeds, type PlanWithNeeds } from '../../core/plan/with-needs';
import type { Revision } from '../../core/revision/revision';
import { groupBy, parentOf, withAncestors } from '../../core/support/paths';
import { unique } from '../../core/support/text';
import type { Projects } from '../../core/workspace/projects';
import type { FolderTable } from './folders';
import type { MapData, Share } from './page-data';
import type { Unfetched } from './unfetched';

export interface MapContext {
  revision: Revision;
  projects: Projects;
  shape: Shape;
  table: FolderTable;
  unfetched: Unfetched;
  positionsOf: (names: Iterable<string>) => number[];
}

function choiceOf(names: readonly string[], areAims: boolean): Choice {
  const reasons = names.map((project) => [project, { origin: '', selector: '', step: { project } }] as const);
  return { request: { ...NO_REQUEST, origin: '' }, projects: new Map(reasons), aims: new Set(areAims ? names : []) };
}

const importedBy = ({ imports }: PlanWithNeeds, name: string): string[] =>
  unique((imports.get(name) ?? []).map(({ project }) => project));

/** The projects that lie directly in each project. */
function nestedIn(graph: ProjectGraph): Map<string, Project[]> {
  return groupBy(
    graph.projects.filter(({ root }) => root !== ''),
    ({ root }) => graph.ownerOf(parentOf(root))?.name ?? '',
  );
}

function layoutOf({ name, root }: Project, holes: readonly string[], input: PlanInput): Layout {
  const { tree } = input;
  const own = regionAround([{ whole: [root], topLevel: [] }], holes);
  const declared = regionAround([foldersFor(input.inputs.get(name) ?? [], tree)], []);
  const named = regionAround([input.named.get(name) ?? []].flat(), [...(input.fixtures?.values() ?? [])].flat());
  return coneOf([own, declared, named], tree);
}

/** `read` are the projects whose files are to be read. The share of any other is its own folder, and is unsure. */
export async function sharesOf(
  { revision, projects, shape, table, unfetched, positionsOf }: MapContext,
  read: readonly string[],
  areAims: boolean,
): Promise<{ shares: Share[]; plan: PlanWithNeeds }> {
  const { graph } = projects;
  const tree = revision.tree.unrecorded();
  const { result: plan, missed } = await unfetched.during((skips) =>
    planWithNeeds(revision, projects, [choiceOf(read, areAims)], shape, skips),
  );
  const [parents, ancestors] = [new Set(missed.map(parentOf)), withAncestors(missed)];
  const unsure = new Set([
    ...plan.listers,
    ...missed.map((file) => graph.ownerOf(file)?.name),
    ...plan.needs.flatMap(({ project, folder, isWhole }) =>
      (isWhole ? ancestors : parents).has(folder) ? project : [],
    ),
  ]);
  const [nested, input] = [nestedIn(graph), plan.finalInput()];
  const shares = graph.projects.map((project): Share => {
    const { name } = project;
    const fixtures = areAims || !shape.isLean ? [] : (input.fixtures?.get(name) ?? largeFixtures(tree, graph, project));
    const holes = [...(nested.get(name) ?? []).map(({ root }) => root), ...fixtures];
    return {
      ...table.shareOf(layoutOf(project, holes, input)),
      brings: positionsOf(importedBy(plan, name).filter((other) => other !== name)),
      isUnsure: unsure.has(name) || !plan.projects.has(name) || undefined,
    };
  });
  return { shares, plan };
}

/** `all` is the plan of all projects, in which some may have asked for more on the skeleton's behalf. */
export async function skeletonShares(
  { revision, projects, shape, table, unfetched, positionsOf }: MapContext,
  all: PlanWithNeeds,
): Promise<Pick<MapData, 'skeleton' | 'unassigned'>> {
  const tree = revision.tree.unrecorded();
  const { result: alone } = await unfetched.during((skips) => planWithNeeds(revision, projects, [], shape, skips));
  const { layout } = buildPlan({ ...alone.finalInput(), choices: [] });
  const keyOf = ({ folder, isWhole, only }: Need): string => [folder, isWhole, only].join('\0');
  const known = new Set(alone.needs.map(keyOf));
  // A project that lists others is unsure itself. In a lean checkout, any project on Vite can bring the listed tsconfigs back.
  const isAssigned = ({ project, isListed }: ProjectNeed): boolean =>
    project !== undefined || (isListed === true && !shape.isLean);
  const more = all.needs.filter((need) => !isAssigned(need) && !known.has(keyOf(need)));
  return {
    skeleton: {
      ...table.shareOf(layout),
      singles: table.positionsOf(layout.entriesByGlob(tree).map(({ path }) => parentOf(path))),
      brings: positionsOf(unique(projects.standing ?? [], importedBy(alone, ''))),
    },
    unassigned: { ...table.shareOf(new Layout('cone', asSkeleton(more))), brings: positionsOf(importedBy(all, '')) },
  };
}
