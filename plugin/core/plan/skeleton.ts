// What a plan holds whatever is selected, in each of its shapes.
import type { Skeleton } from '../model/assemble';
import { projectAt, type ProjectGraph } from '../model/graph';
import { reachFrom } from '../model/selectors';
import type { FileTree } from '../model/tree';
import { EDITOR_FOLDERS } from '../needs/extent';
import type { Need, Seed } from '../needs/need';
import { HOOK_FOLDERS } from '../needs/seeds';
import { asSkeleton } from '../needs/trace';
import { SETUP_FOLDERS } from '../profiles/catalog';
import type { Revision } from '../revision/revision';
import { baseName, childOf, isWithin, pathsOf } from '../support/paths';
import { mergeSkeletons, type Projects } from '../workspace/projects';
import type { Shape } from './shape';

const BUILT_ON_VITE = /vite|astro|nuxt|tsconfck/;

const TOOL_FOLDERS = ['.agents', '.codex', '.changeset', '.circleci', '.devcontainer', '.github', '.gitlab', '.idea'];
const NESTED_FOLDERS = ['.nx/version-plans', 'common/changes', 'common/git-hooks'];
/** These serve Git, editors, reviews and releases. They change often, and no build reads them. */
const FOR_PEOPLE = [...HOOK_FOLDERS, ...EDITOR_FOLDERS, ...SETUP_FOLDERS, ...TOOL_FOLDERS, ...NESTED_FOLDERS];

function isForPeople({ root }: ProjectGraph, path: string): boolean {
  return FOR_PEOPLE.some((name) => isWithin(name, path) || isWithin(childOf(root, name), path));
}

/** The top level of every project, or in a lean checkout their manifests at most. `held` are those that are on disk. */
function outlineOf(
  { graph, manifests }: Projects,
  { isLean, keepsManifests, standsAlone }: Shape,
  tree: FileTree,
  held: Iterable<string>,
): Skeleton {
  const rootsOf = (names: Iterable<string>): string[] => Array.from(names, (name) => graph.rootOf(name));
  if (!standsAlone && (!isLean || !manifests)) return { whole: [], topLevel: rootsOf(graph.names) };
  // Without the manifest of a dependency that a selector leaves out, the manager would look for it in the registry.
  if (!keepsManifests) return { whole: [], topLevel: rootsOf(reachFrom(graph, held, 'dependency').keys()) };
  const names = new Set(manifests?.names);
  names.forEach((name) => tree.asked.add('named', name));
  const committed = tree.unrecorded();
  const kept = graph.projects.map(({ root }) => ({
    root,
    files: pathsOf(committed.children(root).entries).filter((file) => names.has(baseName(file))),
  }));
  return {
    whole: [],
    // A plugin has made such a project from some other file.
    topLevel: kept.flatMap(({ root, files }) => (files.length === 0 ? root : [])),
    files: kept.flatMap(({ files }) => files),
  };
}

/** A Markdown page that a housekeeping script names comes without its folder. With globs for the manifests, that costs nothing. */
export function isLoneFile({ only = '', isOfChore }: Pick<Need, 'only' | 'isOfChore'>, shape: Shape): boolean {
  return shape.isLean && shape.keepsManifests && isOfChore === true && /\.mdx?$/.test(only);
}

/** What every checkout of this shape holds. `needs` are those of the skeleton's own files. */
export function skeletonOf(
  projects: Projects,
  shape: Shape,
  tree: FileTree,
  held: Iterable<string>,
  needs: readonly Need[],
): Skeleton {
  const { graph, skeleton } = projects;
  const isInProject = (path: string): boolean => projectAt(graph, path) !== undefined;
  const isLeftOut = (path: string): boolean => shape.standsAlone === true && isForPeople(graph, path);
  // Such a file comes without those beside it.
  const isSingle = ({ only, isOfChore }: Need): boolean =>
    only !== undefined &&
    ((shape.isLean && isInProject(only)) || isLeftOut(only) || isLoneFile({ only, isOfChore }, shape));
  const own = {
    whole: skeleton.whole.filter((folder) => !isLeftOut(folder)),
    // Only the graph of the whole workspace needs the configs of absent projects.
    topLevel: skeleton.topLevel.filter((folder) => !isLeftOut(folder) && !(shape.standsAlone && isInProject(folder))),
    conventional: skeleton.conventional?.filter((folder) => !isLeftOut(folder)),
    excluded: shape.standsAlone ? FOR_PEOPLE.map((name) => childOf(graph.root, name)) : [],
    files: needs.filter(isSingle).flatMap(({ only }) => only ?? []),
  };
  const named = asSkeleton(needs.filter((need) => !isSingle(need)));
  return mergeSkeletons(own, outlineOf(projects, shape, tree, held), named);
}

/** The files to read for the skeleton. With no manifest on disk, an absent project takes no part in an install. */
export async function skeletonSeeds({ seeds = [], manifests, graph }: Projects, shape: Shape): Promise<Seed[]> {
  const all = [...seeds, ...((shape.isLean && (await manifests?.seeds?.())) || [])];
  const isOfProject = ({ isOfInstall, homes: [home = ''] }: Seed): boolean =>
    isOfInstall === true && projectAt(graph, home) === home;
  const needed =
    (shape.isLean || shape.standsAlone) && !shape.keepsManifests ? all.filter((seed) => !isOfProject(seed)) : all;
  return shape.standsAlone
    ? needed.map((seed) => ({ ...seed, files: seed.files.filter((file) => !isForPeople(graph, file)) }))
    : needed;
}

/**
 * Whether a tool needs each tsconfig that the root's refers to. A compiler reports one that is absent, and an editor
 * passes over it. But Nx would delete the reference, and Vite could not compile a file.
 */
export async function loadsAllTsconfigs(
  revision: Revision,
  graph: ProjectGraph,
  held: Iterable<string>,
): Promise<boolean> {
  if (graph.kind === 'nx') return true;
  const folders = [graph.root, ...Array.from(held, (name) => graph.get(name)?.root ?? graph.root)];
  const manifests = await revision.read(folders.map((folder) => childOf(folder, 'package.json')));
  return [...manifests.values()].some((bytes) => BUILT_ON_VITE.test(String(bytes)));
}
