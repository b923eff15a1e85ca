// Selection + graph + tree -> what to check out, and why. Pure.
import { MonosparseError } from '../support/errors';
import { closestIn, parentOf, pathsOf } from '../support/paths';
import { count, inlineList, sortedUnique } from '../support/text';
import type { ArgumentContext } from './arguments';
import { coneOf, regionOf, takes, type Region } from './cone';
import { globsFor } from './file-globs';
import { coversWholeFolder, filesMatching, type Glob } from './globs';
import type { ProjectGraph } from './graph';
import { Layout } from './layout';
import { describeSelector, type Selector } from './selection';
import { evaluateSelector, startAt, withConsumersAndNeeds, type Step } from './selectors';
import type { FileTree } from './tree';

/** A selector, with the profile file that holds it. */
export type RequestSelector = Selector & { file?: string };

/** A profile with all it extends, or the flags of the command line. Its paths are checked and literal. */
export interface Request {
  origin: string;
  selectors: readonly RequestSelector[];
  /** What `--affected` found changed. */
  changed?: { label: string; projects: readonly string[]; files: readonly string[] };
  includeFolders: readonly string[];
  excludeFolders: readonly string[];
  /** Projects that `--drop` has taken out. */
  without?: readonly string[];
  /** Set when the request is file-level. `lists` are the manifests that name the files. */
  listed?: { files: readonly string[]; folders: readonly string[]; lists: readonly string[] };
  /** The profile files that lead to this request. */
  profileFiles: readonly string[];
  submodules: ReadonlyMap<string, readonly string[]>;
}

export const NO_REQUEST = {
  selectors: [],
  includeFolders: [],
  excludeFolders: [],
  profileFiles: [],
  submodules: new Map(),
};

export interface Skeleton {
  whole: readonly string[];
  topLevel: readonly string[];
  /** Folders to take whole, except for the insides of any projects in them. */
  conventional?: readonly string[];
  /** Folders to leave out of the conventional ones. */
  excluded?: readonly string[];
  /** Files to take without those beside them. */
  files?: readonly string[];
}

/** The line that names something. */
export interface Origin {
  file: string;
  line: number;
  /** What has led to that file, unless it is read for its own sake. */
  via?: Origin;
}

export interface Reason {
  origin: string;
  /** For a project that a file imports, that file and its line. */
  selector: string;
  step: Step;
  /** The project on whose behalf that file was read. Empty for the skeleton. */
  importer?: string;
  /** What has led to that file. */
  via?: Origin;
}

/** A request, and the projects that its selectors give. */
export interface Choice {
  request: Request;
  projects: ReadonlyMap<string, Reason>;
  /** The projects that are wanted for their own sake, and not only as a dependency. */
  aims?: ReadonlySet<string>;
}

export interface PlanInput {
  tree: FileTree;
  graph: ProjectGraph;
  skeleton: Skeleton;
  choices: readonly Choice[];
  /** What each chosen project reads outside its folder. */
  inputs: ReadonlyMap<string, readonly Glob[]>;
  /** The folders that each chosen project's files name. */
  named: ReadonlyMap<string, Skeleton>;
  /** The folders to leave out of each project, unless something else asks for them. */
  fixtures?: ReadonlyMap<string, readonly string[]>;
}

export type ReasonedRegion = Region & { reason: string };

/** The parts of a plan that follow from the graph alone. */
export interface PlanParts {
  projects: ReadonlyMap<string, Reason>;
  layout: Layout;
  /** The folders that were asked for, with the reasons. They also cover those that no commit has yet. */
  regions: readonly ReasonedRegion[];
  /** Submodules of which only some folders are wanted. */
  narrowed: ReadonlyMap<string, readonly string[]>;
  warnings: readonly string[];
}

export const SKELETON = 'the skeleton';

/** Whether `--drop` or an excluded folder keeps a project out of a request. */
export function exclusionsOf(
  { excludeFolders, without }: Pick<Request, 'excludeFolders' | 'without'>,
  graph: ProjectGraph,
): (name: string) => boolean {
  const excluded = new Set(excludeFolders);
  return (name) => without?.includes(name) === true || closestIn(excluded, graph.rootOf(name)) !== undefined;
}

/** `skips` is asked about each selector that names nothing, and says whether to go on without it. */
export function chooseProjects(
  request: Request,
  context: ArgumentContext,
  skips?: (selector: RequestSelector, error: MonosparseError) => boolean,
): Choice {
  const { origin, changed } = request;
  const reaches = request.selectors.flatMap((selector) => {
    try {
      return { selector: describeSelector(selector), reach: evaluateSelector(selector, context, selector.file) };
    } catch (error) {
      if (error instanceof MonosparseError && skips?.(selector, error)) return [];
      throw error;
    }
  });
  if (changed) {
    reaches.push({ selector: changed.label, reach: withConsumersAndNeeds(context.graph, startAt(changed.projects)) });
  }
  const isExcluded = exclusionsOf(request, context.graph);
  const projects = new Map<string, Reason>();
  const aims = new Set<string>();
  for (const { selector, reach } of reaches) {
    for (const [name, step] of reach) {
      if (step.relation !== 'dependency') aims.add(name);
      if (!isExcluded(name) && !projects.has(name)) projects.set(name, { origin, selector, step });
    }
  }
  return { request, projects, aims };
}

export function isFilesAlone(requests: readonly Request[]): boolean {
  const wantsMore = (request: Request): boolean =>
    Boolean(request.changed) || request.selectors.length + request.includeFolders.length > 0;
  return requests.some((request) => request.listed) && !requests.some(wantsMore);
}

/** The folders that hold what the globs match. Cone mode cannot take a file without its siblings. */
export function foldersFor(globs: Iterable<Glob>, tree: FileTree): Skeleton {
  const folders = { whole: [] as string[], topLevel: [] as string[] };
  for (const glob of new Map(Array.from(globs, (glob) => [`${glob.base}\0${glob.pattern}`, glob])).values()) {
    if (coversWholeFolder(glob) && (tree.isFolder(glob.base) || tree.isSubmodule(glob.base))) {
      folders.whole.push(glob.base);
    } else for (const folder of new Set(filesMatching(tree, glob).map(parentOf))) folders.topLevel.push(folder);
  }
  return folders;
}

/** The folders of these parts, less the holes. A part that names a hole, or a folder inside one, wins over the hole. */
export function regionAround(parts: readonly Skeleton[], holes: readonly string[], excluded?: Set<string>): Region {
  const whole = parts.flatMap((part) => part.whole);
  const topLevel = parts.flatMap((part) => part.topLevel);
  const region = regionOf(whole, topLevel, excluded);
  return { ...region, marks: new Map([...holes.map((folder) => [folder, false] as const), ...region.marks]) };
}

function regionsOf(
  { request, projects, aims }: Choice,
  { graph, tree, inputs, named: needs, fixtures }: PlanInput,
): ReasonedRegion[] {
  const excluded = new Set(request.excludeFolders);
  const names = [...projects.keys()];
  const roots = new Set(names.map((name) => graph.rootOf(name)));
  const marked = graph.projects.filter((project) => closestIn(roots, project.root) !== undefined);
  const marks = new Map(marked.map((project) => [project.root, roots.has(project.root)]));
  for (const name of names) fixtures?.get(name)?.forEach((folder) => marks.set(folder, false));
  const globs = names.flatMap((name) => inputs.get(name) ?? []);
  const neededBy = (areAims: boolean): Skeleton[] =>
    names.flatMap((name) => ((aims?.has(name) === true) === areAims && needs.get(name)) || []);
  const reason = `an input of a project of ${request.origin}`;
  const unowned = (request.changed?.files ?? [])
    .filter((file) => !graph.ownerOf(file) && tree.entry(file))
    .map(parentOf);
  const named = [...request.includeFolders, ...request.submodules.keys()];
  return [
    { reason: `a project of ${request.origin}`, marks, topLevel: [], excluded },
    { reason: `a folder of ${request.origin}`, ...regionOf(named, [], excluded) },
    { reason, ...regionAround([foldersFor(globs, tree), ...neededBy(true)], [], excluded) },
    // A dependency that names another project's folder has not asked for the fixtures in it.
    { reason, ...regionAround(neededBy(false), [...(fixtures?.values() ?? [])].flat(), excluded) },
    { reason: `what ${request.changed?.label} found changed`, ...regionOf([], unowned, excluded) },
  ];
}

function withListedFiles(cone: Layout, requests: readonly Request[], tree: FileTree): Layout {
  const files: string[][] = [];
  const folders: Region[] = [];
  for (const { listed, profileFiles, excludeFolders, submodules } of requests) {
    const excluded = new Set(excludeFolders);
    files.push(
      [...profileFiles, ...(listed?.lists ?? [])],
      (listed?.files ?? []).filter((file) => closestIn(excluded, file) === undefined),
    );
    folders.push(regionOf([...(listed?.folders ?? []), ...submodules.keys()], [], excluded));
  }
  const listedCone = coneOf(folders, tree);
  // Outside cone mode a folder does not bring its ancestors' files.
  const topLevel = [...listedCone.topLevel].filter((folder) => folders.some((region) => takes(region, folder)));
  const layout = new Layout('files', { whole: listedCone.whole, topLevel, files: files.flat() });
  if (isFilesAlone(requests)) return layout;
  return layout.plus({ ...cone.parts, files: pathsOf(cone.entriesByGlob(tree)) });
}

/** A submodule stays narrow only if every request that takes it narrows it. */
function narrowedSubmodules(input: PlanInput, regions: readonly ReasonedRegion[][]): Map<string, string[]> {
  const requests = input.choices.map((choice) => choice.request);
  const narrowed = new Map<string, string[]>();
  for (const path of new Set(requests.flatMap((request) => [...request.submodules.keys()]))) {
    const takenWhole = requests.some(
      (request, index) =>
        !request.submodules.has(path) &&
        [...(regions[index] ?? []), regionOf(request.listed?.folders ?? [])].some((region) => takes(region, path)),
    );
    if (!takenWhole) {
      narrowed.set(path, sortedUnique(requests.flatMap((request) => request.submodules.get(path) ?? [])));
    }
  }
  return narrowed;
}

function unbuildableWarnings(
  projects: PlanParts['projects'],
  graph: ProjectGraph,
  regions: readonly Region[],
): string[] {
  const isAbsent = (name: string): boolean => !regions.some((region) => takes(region, graph.rootOf(name)));
  const needed = new Set([...projects.keys()].flatMap((name) => graph.dependenciesOf(name)));
  const missing = [...needed].filter((name) => !projects.has(name) && isAbsent(name)).sort();
  if (missing.length === 0) return [];
  return [
    `This selection cannot build: it leaves out ${count(missing.length, 'project')} that it depends on (${inlineList(missing)}). ` +
      'Select with --to or --from, and do not exclude a dependency.',
  ];
}

/** The fixtures of a project are left out even where the skeleton takes that project whole. */
function skeletonRegion({ skeleton, graph, fixtures }: PlanInput): ReasonedRegion {
  const whole = new Set(skeleton.whole);
  const holes = [...(fixtures ?? [])].flatMap(([name, folders]) => (whole.has(graph.rootOf(name)) ? folders : []));
  return { reason: SKELETON, ...regionAround([skeleton], holes) };
}

function conventionalRegion({ conventional = [], excluded }: Skeleton, graph: ProjectGraph): ReasonedRegion {
  const folders = new Set(conventional);
  const holes = graph.projects.filter(({ root }) => closestIn(folders, root) !== undefined);
  const marks = new Map([
    ...conventional.map((folder) => [folder, true] as const),
    ...holes.map(({ root }) => [root, false] as const),
  ]);
  return { reason: SKELETON, marks, topLevel: [], excluded: new Set(excluded) };
}

export function buildPlan(input: PlanInput): PlanParts {
  const { tree, graph, skeleton, choices } = input;
  const requests = choices.map((choice) => choice.request);
  const requested = choices.map((choice) => regionsOf(choice, input));
  const skeletonRegions = isFilesAlone(requests) ? [] : [skeletonRegion(input), conventionalRegion(skeleton, graph)];
  const regions = [...requested.flat(), ...skeletonRegions];
  const folders = coneOf(regions, tree);
  // The globs cover the files that are held already too, so that they are the same for every selection.
  const { files = [] } = skeleton;
  const cone = files.every((file) => folders.holds(file)) ? folders : folders.plus({ globs: globsFor(files, tree) });
  // Reversed, so that the first request to choose a project gives its reason.
  const projects = new Map([...choices].reverse().flatMap((choice) => [...choice.projects]));
  return {
    projects,
    layout: requests.some((request) => request.listed) ? withListedFiles(cone, requests, tree) : cone,
    regions,
    narrowed: narrowedSubmodules(input, requested),
    warnings: unbuildableWarnings(projects, graph, regions),
  };
}
