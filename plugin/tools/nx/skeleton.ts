// What installing packages and loading the Nx graph need beyond each project's top-level files. That takes reading a
// file of every project, so it is worked out with the graph, and stored with it.
import type { Skeleton } from '../../core/model/assemble';
import { globFrom, pathsMatching } from '../../core/model/globs';
import type { ProjectGraph } from '../../core/model/graph';
import type { Need, Seed } from '../../core/needs/need';
import { CONFIG_NAME, dataIfValid } from '../../core/needs/parse';
import type { TraceInput } from '../../core/needs/seed-trace';
import { configsIn, installSeed } from '../../core/needs/seeds';
import { asSkeleton, traceNeeds } from '../../core/needs/trace';
import { readOne, type Revision } from '../../core/revision/revision';
import { baseName, childOf, isWithin, parentOf } from '../../core/support/paths';
import { lineWith } from '../../core/support/text';
import { asObject, textsIn } from '../../core/support/values';
import { mergeSkeletons } from '../../core/workspace/projects';
import { readPackages } from '../managers/members';
import { selfBuildingNeeds } from '../managers/skeleton';
import { localPackages } from './local-packages';
import { hasOtherPlugins, pluginSpecifiers, readNxJsonAt } from './nx-json';

export interface NxSkeleton {
  needs: Need[];
  skeleton: Skeleton;
  traceInput: TraceInput & { foldersBehind: (specifier: string) => string[] };
}

/** Drops what every checkout holds anyway. */
export function withoutWhatIsHeld({ whole, topLevel }: Skeleton, known: Skeleton, graph: ProjectGraph): Skeleton {
  const isThere = (folder: string): boolean =>
    graph.ownerOf(folder)?.root === folder || isWithin(folder, graph.root) || known.topLevel.includes(folder);
  return {
    whole: whole.filter((folder) => !known.whole.includes(folder)),
    topLevel: topLevel.filter(
      (folder) => !isThere(folder) && ![...whole, ...known.whole].some((taken) => isWithin(taken, folder)),
    ),
  };
}

/** The configs in a project that a plugin can load. A config in TypeScript is loaded by the tsconfig beside it. */
function loadedConfigs(
  configs: readonly string[],
  root: string,
  projectFiles: readonly string[] | undefined,
): string[] {
  if (!projectFiles) return [...configs];
  const matched = projectFiles.flatMap((text) =>
    [globFrom(root, text) ?? []].flat().flatMap((glob) => pathsMatching(glob, configs)),
  );
  const hasTypeScript = matched.some((config) => /\.[cm]?ts$/.test(config));
  return configs.filter(
    (config) => matched.includes(config) || (hasTypeScript && baseName(config).startsWith('tsconfig')),
  );
}

/** `projectFiles` has the globs of the plugins. Where those are not known, any config may be loaded. */
export async function nxSkeleton(
  revision: Revision,
  graph: ProjectGraph,
  projectFiles?: readonly string[],
): Promise<NxSkeleton> {
  const { root } = graph;
  const packages = await readPackages(revision, root);
  const members = packages?.members.map(({ folder }) => folder) ?? [];
  const roots = graph.projects.map((project) => project.root).filter((folder) => folder !== root);
  const contents = await revision.read(
    [...new Set([root, ...roots, ...members])].map((folder) => childOf(folder, 'package.json')),
  );
  const manifests = Array.from(contents, ([file, bytes]) => ({ file, data: dataIfValid(file, bytes) }));
  const foldersBehind = await localPackages(
    revision,
    graph,
    new Map(manifests.map(({ file, data }) => [parentOf(file), asObject(data.value)])),
  );
  const traceInput = { revision, graph, foldersBehind };

  const nxJson = await readNxJsonAt(revision, root);
  const tools = [
    ...pluginSpecifiers(nxJson),
    ...textsIn(asObject(nxJson.sync).globalGenerators).map((generator) => generator.replace(/:[^:]*$/, '')),
  ];
  const file = childOf(root, 'nx.json');
  const text = String(await readOne(revision, file));
  const lineOf = (tool: string) => (): number => lineWith(text, `"${tool}`);
  // Only plugins run the projects' configs to build the graph. Without any, what a config loads is needed only with its project.
  const runsConfigs = hasOtherPlugins(nxJson);
  const isRun = (config: string): boolean =>
    (CONFIG_NAME.test(baseName(config)) || baseName(parentOf(config)).startsWith('.')) &&
    !/(^|\/)(package|project)\.json$/.test(config);
  const seeds: Seed[] = [
    ...manifests.map(({ file: manifest, data }) => installSeed(manifest, data)),
    {
      homes: [root],
      files: configsIn(revision.tree, root).filter((config) => parentOf(config) === root && isRun(config)),
      loadsOnly: true,
    },
    {
      homes: [root],
      files: [],
      mentions: [{ file, mentions: tools.map((tool) => ({ text: tool, use: 'load', line: lineOf(tool) })) }],
    },
    ...(runsConfigs ? roots : []).map((folder) => ({
      homes: [folder],
      files: loadedConfigs(configsIn(revision.tree, folder).filter(isRun), root, projectFiles),
      loadsOnly: true,
    })),
  ];
  const traced = (await traceNeeds(traceInput, seeds)).flatMap((found) => found.needs);
  // A plugin that is a project is loaded through its sources, which name their own dependencies by edges.
  const ofTools = tools.flatMap((tool) =>
    foldersBehind(tool).map((folder) => ({ folder, isWhole: true, file, line: lineOf(tool)() })),
  );
  // A plugin reads a config in a dot folder only if that is on disk.
  const dotted = seeds
    .flatMap((seed) => seed.files)
    .map((config) => ({ folder: parentOf(config), isWhole: false, file: config, line: 1 }));
  const needs = [...traced, ...ofTools, ...dotted, ...(packages ? selfBuildingNeeds(revision.tree, packages) : [])];
  return {
    needs,
    traceInput,
    skeleton: withoutWhatIsHeld(mergeSkeletons(asSkeleton(needs), { topLevel: members }), mergeSkeletons(), graph),
  };
}
