// From Nx's graph to the graph file.
import type { ProjectConfiguration, ProjectGraphDependency } from '@nx/devkit';
import { projectsNamedBy } from '../../core/model/arguments';
import type { Skeleton } from '../../core/model/assemble';
import type { ProjectGraph } from '../../core/model/graph';
import { targetMentions } from '../../core/needs/config-data';
import type { Seed } from '../../core/needs/need';
import type { TraceInput } from '../../core/needs/seed-trace';
import { projectSeed } from '../../core/needs/seeds';
import { commandMentions } from '../../core/needs/shell-commands';
import { asSkeleton, traceNeeds } from '../../core/needs/trace';
import { parseObject } from '../../core/profiles/json';
import { asIfCommitted } from '../../core/revision/open-revision';
import { MonosparseError } from '../../core/support/errors';
import { childOf, groupBy, parentOf, relativeTo, resolveInside } from '../../core/support/paths';
import { sortedUnique } from '../../core/support/text';
import { asObject, type Json } from '../../core/support/values';
import type { Workspace } from '../../core/workspace/tool';
import { awaitedProjects } from './awaited';
import { declaredInputs, runtimeInputs } from './declared-inputs';
import { LATEST_FORMAT, type GraphFile, type GraphProject } from './graph-facts';
import { toProjectGraph } from './graph-file';
import { inferredTargets } from './inferred-targets';
import type { NxFacts } from './installed';
import { declaredPackages, withStablePackages } from './package-edges';
import { isPluginProject } from './plugin-project';
import { nxSkeleton, withoutWhatIsHeld } from './skeleton';

function edgesOf(dependencies: readonly ProjectGraphDependency[]): Record<string, string> {
  const byTarget = [...groupBy(dependencies, (edge) => edge.target)];
  return Object.fromEntries(
    byTarget.map(([target, edges]) => [target, sortedUnique(edges.map((edge) => edge.type)).join(' ')]),
  );
}

function namesMatching(pattern: string, graph: ProjectGraph): string[] {
  try {
    return [...projectsNamedBy(pattern, { graph, changedSince: new Map() })];
  } catch (error) {
    // To Nx, a pattern that matches nothing is no error.
    if (error instanceof MonosparseError) return [];
    throw error;
  }
}

/** The packages that a project's executors and sync generators come from. */
function toolPackages(project: ProjectConfiguration): string[] {
  const tools = Object.values(project.targets ?? {}).flatMap((target) =>
    [target.executor ?? [], target.syncGenerators ?? []].flat(),
  );
  return sortedUnique(tools.map((tool) => tool.replace(/:[^:]*$/, '')));
}

/** The targets as Nx has put them together, from defaults and plugins too, and the configs that may load a package. */
function taskSeed({ revision, graph }: TraceInput, name: string, project: ProjectConfiguration, facts: NxFacts): Seed {
  const root = graph.get(name)?.root ?? graph.root;
  const seed = projectSeed(revision, root);
  const mentions = [
    ...targetMentions({ value: project, lineOf: () => 1 }, 'targets'),
    ...runtimeInputs(project, facts).flatMap((command) => commandMentions(command, () => 1, '{workspaceRoot}')),
  ];
  return { ...seed, mentions: [{ file: childOf(root, 'project.json'), mentions }] };
}

/** `kept` holds the entries to use for projects that Nx could not see in full. */
export async function describeGraph(
  { revision, workspaceRoot: root }: Workspace,
  facts: NxFacts,
  kept: Readonly<Record<string, GraphProject>> = {},
): Promise<GraphFile> {
  const all = Object.entries(facts.graph.nodes);
  const ours = new Set(all.filter(([, node]) => isPluginProject(node.data.root)).map(([name]) => name));
  const nodes = all.filter(([name]) => !ours.has(name));
  const projects: Record<string, GraphProject> = { ...kept };
  const manifestOf = (folder: string): string => childOf(resolveInside(root, folder) ?? root, 'package.json');
  const manifests = await revision.read(['.', ...nodes.map(([, { data }]) => data.root)].map(manifestOf));
  const configOf = (folder: string): string => childOf(resolveInside(root, folder) ?? root, 'project.json');
  const configs = await revision.read(nodes.map(([, { data }]) => configOf(data.root)));
  const packageJson = (folder: string): Json => parseObject(manifestOf(folder), manifests.get(manifestOf(folder)));
  const declaredIn = (folder: string): Map<string, string> => declaredPackages(packageJson(folder));
  const packages = { locked: new Set(facts.packages), shared: declaredIn('.') };
  const readsManifests = asObject(facts.nxJson.pluginsConfig?.['@nx/js']).analyzePackageJson !== false;
  for (const [name, { data }] of nodes) {
    const edges = edgesOf((facts.graph.dependencies[name] ?? []).filter((edge) => !ours.has(edge.target)));
    // A member's name may be that of a package too, and then the edge leads to the member.
    const declared = [...(readsManifests ? declaredIn(data.root) : [])].filter(
      ([needed]) => !Object.hasOwn(edges, needed),
    );
    projects[name] = {
      root: data.root,
      tags: data.tags,
      ...withStablePackages(edges, new Map(declared), packages),
    };
  }
  const graph = toProjectGraph({ version: LATEST_FORMAT, skeleton: [], projects }, root);
  const { skeleton, traceInput } = await nxSkeleton(await asIfCommitted(revision), graph, facts.projectFiles);
  const targetNeeds = await traceNeeds(
    traceInput,
    nodes.map(([name, { data }]) => taskSeed(traceInput, name, data, facts)),
  );
  const wholeGlob = (folder: string): string => `${relativeTo(root, folder) || '.'}/**`;
  const globsOf = ({ whole, topLevel }: Skeleton): string[] => [
    ...whole.map(wholeGlob),
    ...topLevel.map((folder) => `${relativeTo(root, folder)}/*`),
  ];
  const isDependency = (name: string, glob: string): boolean =>
    graph.dependenciesOf(name).includes(graph.ownerOf(resolveInside(root, parentOf(glob)) ?? root)?.name ?? '');
  const matching = (pattern: string): string[] => namesMatching(pattern, graph);
  const inputsOf = declaredInputs(facts, matching);
  for (const [index, [name, { data }]] of nodes.entries()) {
    const { inputs, loads, hashedProjects } = inputsOf(name, data);
    const tools = toolPackages(data)
      .flatMap(traceInput.foldersBehind)
      .filter((folder) => folder !== graph.get(name)?.root);
    const live = {
      root: data.root,
      ...projects[name],
      ...inferredTargets(
        data,
        packageJson(data.root),
        parseObject(configOf(data.root), configs.get(configOf(data.root))),
      ),
      inputs,
      follows: hashedProjects.flatMap(matching).filter((other) => other !== name),
      loads: [
        ...loads,
        ...tools.map(wholeGlob),
        ...globsOf(withoutWhatIsHeld(asSkeleton(targetNeeds[index]?.needs ?? []), skeleton, graph)).filter(
          (glob) => !isDependency(name, glob),
        ),
      ],
      awaits: awaitedProjects(data, facts, matching).filter(
        (other) => other !== name && !ours.has(other) && !graph.dependenciesOf(name).includes(other),
      ),
    };
    const known = kept[name];
    projects[name] = known
      ? { ...known, root: live.root, tags: live.tags, edges: { ...live.edges, ...known.edges } }
      : live;
  }
  const { affectsByHash, projectFiles } = facts;
  return { version: LATEST_FORMAT, affectsByHash, projectFiles, skeleton: globsOf(skeleton), projects };
}
