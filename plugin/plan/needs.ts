// A plan with all that its files name, and all that its links lead to.
import type { ProjectGraph } from '../model/graph';
import type { Layout } from '../model/layout';
import { buildPlan, isFilesAlone, type Choice, type PlanParts } from '../model/plan';
import { linkNeed, trackedLinks } from '../needs/links';
import { projectSeed } from '../needs/seeds';
import { asSkeleton, traceNeeds, type Need } from '../needs/trace';
import type { Revision } from '../revision/revision';
import { groupBy, parentOf } from '../support/paths';
import { mergeSkeletons, type Projects } from '../workspaces/projects';

/** A need, with the project that it is for. Those of the skeleton have none. */
export type ProjectNeed = Need & { project?: string };

/** A link in a selected project is that project's need, so that an exclusion wins over it too. */
async function linkNeeds(
  revision: Revision,
  plan: PlanParts,
  graph: ProjectGraph,
  known: Set<string>,
): Promise<ProjectNeed[]> {
  const fresh = revision.tree.links().filter(({ path }) => plan.layout.holds(path) && !known.has(path));
  fresh.forEach(({ path }) => known.add(path));
  return (await trackedLinks(revision, fresh)).map((link) => {
    const owner = graph.ownerOf(link.path)?.name;
    const project = owner !== undefined && plan.projects.has(owner) ? owner : undefined;
    return {
      ...linkNeed(revision.tree, link, project !== undefined || plan.layout.holdsWhole(parentOf(link.path))),
      project,
    };
  });
}

export async function planWithNeeds(
  revision: Revision,
  projects: Projects,
  choices: readonly Choice[],
): Promise<PlanParts & { needs: readonly ProjectNeed[] }> {
  const { graph, seeds = [], foldersBehind } = projects;
  const names = [...new Set(choices.flatMap((choice) => [...choice.projects.keys()]))];
  const inputs = await projects.inputsOf(names);
  const needs: ProjectNeed[] = [...(projects.needs ?? [])];
  const build = (): PlanParts => {
    const byProject = groupBy(needs, (need) => need.project ?? '');
    const skeleton = mergeSkeletons(projects.skeleton, asSkeleton(byProject.get('') ?? []));
    const named = new Map(names.map((name) => [name, asSkeleton(byProject.get(name) ?? [])]));
    return buildPlan({ tree: revision.tree, graph, skeleton, choices, inputs, named });
  };
  let plan = build();
  if (isFilesAlone(choices.map((choice) => choice.request))) return { ...plan, needs };
  const add = (more: readonly ProjectNeed[]): void => {
    needs.push(...more);
    const isHeld = ({ folder, isWhole }: Need): boolean =>
      plan.layout.holdsWhole(folder) || (!isWhole && plan.layout.topLevel.has(folder));
    if (!more.every(isHeld)) plan = build();
  };
  if (revision.fetchesAhead) revision.blobs.comingLayout = (): Layout => plan.layout;
  const traced = await traceNeeds({ revision, graph, foldersBehind }, [
    ...names.map((name) => projectSeed(revision, graph.get(name)?.root ?? '')),
    ...seeds,
  ]);
  add(traced.flatMap((found, index) => found.map((need) => ({ ...need, project: names[index] }))));
  for (const known = new Set<string>(); ;) {
    const more = await linkNeeds(revision, plan, graph, known);
    if (more.length === 0) return { ...plan, needs };
    add(more);
  }
}
