// What installing packages and loading the Nx graph need beyond each project's top-level files.
import { readOne } from '../../git/revision';
import type { Revision } from '../../git/revision';
import { configFilesIn, resolveModule, traceLoads } from '../../needs/config-loads';
import { installNeeds, localTarget, needsOfPaths } from '../../needs/install-needs';
import { globFrom, pathMatcher } from '../../planning/globs';
import type { ProjectGraph } from '../../planning/graph';
import type { Skeleton } from '../../planning/plan';
import { expand, startAt } from '../../planning/selectors';
import { decodeText } from '../../profiles/decode';
import { parseObject } from '../../profiles/json';
import { childOf, isWithin, parentOf, resolveInside } from '../../support/paths';
import { asObject, asText, textsIn } from '../../support/values';
import { mergeSkeletons } from '../workspace';
import { pluginSpecifiers, readNxJsonAt } from './nx-json';

type Json = Record<string, unknown>;

const PACKAGE_MANAGER_YAML = ['pnpm-workspace.yaml', '.yarnrc.yml', '.yarnrc'];

export interface NxSkeleton {
  skeleton: Skeleton;
  /** The folders that loading a workspace package or path alias takes: its project's, and its dependencies'. */
  foldersBehind: (specifier: string) => string[];
  /** What the config files of the project in this folder load, beyond the skeleton. */
  configNeeds: (folder: string) => Skeleton;
}

/** Every word of the package managers' YAML. Those that are paths in the tree are patches, plugins or members. */
async function yamlWords(revision: Revision, root: string): Promise<string[]> {
  const contents = await revision.read(PACKAGE_MANAGER_YAML.map((name) => childOf(root, name)));
  return [...contents.values()]
    .flatMap((bytes) =>
      decodeText(bytes)
        .replace(/(^|\s)#.*/g, '')
        .split(/[\s'",[\]]+/),
    )
    .filter(Boolean);
}

/** Members that Nx ignores are still in the lockfile. */
function memberFolders(revision: Revision, root: string, globs: readonly string[]): string[] {
  const matchers = globs
    .flatMap((text) => (text.startsWith('!') ? [] : (globFrom(root, `${text.replace(/\/$/, '')}/package.json`) ?? [])))
    .map(pathMatcher);
  const manifests = revision.tree.named('package.json').filter(({ path }) => matchers.some((matches) => matches(path)));
  return manifests.map((entry) => parentOf(entry.path));
}

/** The folders that the package manager installs packages for. */
export async function workspaceMembers(revision: Revision, root: string): Promise<string[]> {
  const manifest = childOf(root, 'package.json');
  return memberFolders(revision, root, [
    ...textsIn(parseObject(manifest, await readOne(revision, manifest)).workspaces),
    ...(await yamlWords(revision, root)).filter((word) => !word.includes(':')),
  ]);
}

function localPackages(
  graph: ProjectGraph,
  manifests: ReadonlyMap<string, Json>,
  tsconfig: Json,
): NxSkeleton['foldersBehind'] {
  const { paths, baseUrl } = asObject(tsconfig.compilerOptions);
  const base = resolveInside(graph.root, asText(baseUrl) ?? '.') ?? graph.root;
  const targets = new Map<string, string | undefined>([
    ...[...manifests].map(([folder, manifest]) => [asText(manifest.name) ?? '', folder] as const),
    ...Object.entries(asObject(paths)).map(
      ([alias, to]) => [alias.replace(/\/\*$/, ''), resolveInside(base, textsIn(to)[0] ?? '..')] as const,
    ),
  ]);
  return (specifier) => {
    let name = specifier;
    while (name !== '' && !targets.has(name)) name = parentOf(name);
    const target = specifier.startsWith('.')
      ? resolveInside(graph.root, specifier)
      : name
        ? targets.get(name)
        : undefined;
    const owner = target === undefined ? undefined : graph.ownerOf(target);
    if (!owner || owner.root === graph.root) return [];
    return [...expand(graph, startAt([owner.name]), 'dependency').keys()].flatMap(
      (project) => graph.get(project)?.root ?? [],
    );
  };
}

export async function nxSkeleton(revision: Revision, graph: ProjectGraph): Promise<NxSkeleton> {
  const { root } = graph;
  const { tree } = revision;
  const readJson = async (name: string): Promise<Json> =>
    parseObject(childOf(root, name), (await revision.read([childOf(root, name)])).get(childOf(root, name)));
  const words = await yamlWords(revision, root);
  const members = await workspaceMembers(revision, root);
  const projectRoots = new Set([root, ...graph.projects.map((project) => project.root)]);
  const contents = await revision.read([...projectRoots, ...members].map((folder) => childOf(folder, 'package.json')));
  const manifests = new Map([...contents].map(([file, bytes]) => [parentOf(file), parseObject(file, bytes)]));
  const tsconfig = await readJson(
    tree.isFile(childOf(root, 'tsconfig.base.json')) ? 'tsconfig.base.json' : 'tsconfig.json',
  );
  const foldersBehind = localPackages(graph, manifests, tsconfig);

  const nxJson = await readNxJsonAt(revision, root);
  const plugins = pluginSpecifiers(nxJson);
  const tools = [
    ...plugins,
    ...textsIn(asObject(nxJson.sync).globalGenerators).map((generator) => generator.replace(/:[^:]*$/, '')),
  ];
  const toolFiles = tools.flatMap(
    (tool) => (tool.startsWith('.') && resolveModule(tree, resolveInside(root, tool) ?? '')) || [],
  );
  const follow = await traceLoads(revision, [...configFilesIn(tree, [...projectRoots]), ...toolFiles]);
  const needsOf = (configs: readonly string[]): Skeleton => {
    const { files, packages } = follow(configs);
    return { whole: packages.flatMap(foldersBehind), topLevel: files.map(parentOf) };
  };
  const installs = mergeSkeletons(
    ...[...manifests].map(([folder, manifest]) => installNeeds(tree, folder, manifest)),
    needsOfPaths(
      tree,
      root,
      words.flatMap((word) => localTarget(word) ?? (tree.isFile(resolveInside(root, word) ?? '') ? word : [])),
    ),
  );
  // Only plugins run the projects' config files to build the graph. Without any, a project's loads are its own affair.
  const runsConfigs = plugins.some((plugin) => plugin !== 'monosparse');
  const skeleton = mergeSkeletons(
    // A `file:` link to a project is an edge, and its top level is enough to install it.
    { ...installs, whole: installs.whole.filter((folder) => !projectRoots.has(folder)) },
    { whole: tools.flatMap(foldersBehind), topLevel: members },
    needsOf([...configFilesIn(tree, runsConfigs ? [...projectRoots] : [root]), ...toolFiles]),
  );
  const beyond = ({ whole, topLevel }: Skeleton, known: Skeleton): Skeleton => {
    const isThere = (folder: string): boolean =>
      projectRoots.has(folder) || isWithin(folder, root) || known.topLevel.includes(folder);
    return {
      whole: whole.filter((folder) => !known.whole.includes(folder)),
      topLevel: topLevel.filter(
        (folder) => !isThere(folder) && ![...whole, ...known.whole].some((taken) => isWithin(taken, folder)),
      ),
    };
  };
  return {
    skeleton: beyond(skeleton, mergeSkeletons()),
    foldersBehind,
    configNeeds: (folder) =>
      beyond(needsOf(configFilesIn(tree, [folder])), mergeSkeletons(skeleton, { whole: [folder] })),
  };
}
