// A plan with all that its files name, and all that its links lead to.
import { buildPlan, isFilesAlone, type Choice, type PlanInput, type PlanParts } from '../model/assemble';
import type { Glob } from '../model/globs';
import { projectAt, type ProjectGraph } from '../model/graph';
import type { Layout } from '../model/layout';
import type { FileTree } from '../model/tree';
import type { Need, ProjectNeed } from '../needs/need';
import { PackageNames, type PackageUse } from '../needs/packages';
import { editorSettings, listedManifestSeeds, listedSeeds, projectSeed } from '../needs/seeds';
import { SourceReader, type SourceRules } from '../needs/sources';
import { linkNeed, trackedLinks } from '../needs/symlinks';
import { asSkeleton, traceNeeds } from '../needs/trace';
import { Tsconfigs } from '../needs/tsconfigs';
import { unmetNeeds } from '../presence/missing-files';
import type { Revision } from '../revision/revision';
import { LIMITS } from '../support/limits';
import { closestIn, groupBy, isWithin, parentOf } from '../support/paths';
import { inlineList, sortedUnique, unique } from '../support/text';
import type { Projects } from '../workspace/projects';
import { Findings, type ProjectSeed } from './findings';
import { importedChoices, type Imports } from './imported';
import { LeanDependencies } from './lean-dependencies';
import type { Shape } from './shape';
import { isLoneFile, loadsAllTsconfigs, skeletonOf, skeletonSeeds } from './skeleton';

export interface PlanWithNeeds extends PlanParts {
  needs: readonly ProjectNeed[];
  /** The packages that the files use, and that none of the plan's projects declares for them. */
  uses: readonly PackageUse[];
  /** The projects whose tests could miss a fixture, each with one such file. */
  absentFixtures: ReadonlyMap<string, string>;
  /** The dependencies whose tests import what the plan does not hold, each with one such file. */
  absentImports: ReadonlyMap<string, string>;
  /** The dependencies whose housekeeping scripts name what the plan does not hold, each with one such file. */
  absentForChores: ReadonlyMap<string, string>;
  /** All that the layout follows from, and what each project's files import. */
  finalInput: () => PlanInput;
  imports: Imports;
  /** The projects with a config that lists those of others. What that needs counts as the skeleton's. */
  listers: ReadonlySet<string | undefined>;
  /** About how many files the plan would hold in another shape, from what has been read for this one. */
  filesAs: (shape: Shape) => number;
}

/** For a caller that only lists or checks a selection, and so should not fetch its sources. The plan may then lack what they import. */
export type SkipsSource = (file: string) => boolean;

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
    const isFollowed = project !== undefined || plan.layout.holdsWhole(parentOf(link.path));
    return { ...linkNeed(revision.tree, link, isFollowed), project };
  });
}

function unreadWarning(files: readonly string[]): string {
  const limits = `configs over ${LIMITS.configBytes >> 20} MiB, sources over ${LIMITS.sourceBytes >> 20} MiB, too deep or too dense`;
  return `Not read, being past the limits (${limits}): ${inlineList(sortedUnique(files))}. If such a file names a folder outside its project, add that to "includeFolders".`;
}

export async function planWithNeeds(
  revision: Revision,
  projects: Projects,
  chosen: readonly Choice[],
  shape: Shape,
  skips?: SkipsSource,
): Promise<PlanWithNeeds> {
  const { tree } = revision;
  const { graph } = projects;
  const tsconfigs = new Tsconfigs(revision, graph);
  const lean = new LeanDependencies(revision, graph, tsconfigs, chosen, shape.isLean);
  const packages = new PackageNames(revision, graph);
  const findings = new Findings(packages, lean);
  const { needs } = findings;
  const namesOf = (choices: readonly Choice[]): string[] => unique(choices.flatMap((one) => [...one.projects.keys()]));
  // A project that one choice holds in part may come whole with another.
  const sizeOf = (choices: readonly Choice[]): number => choices.reduce((sum, one) => sum + one.projects.size, 0);
  let choices = chosen;
  const inputs = new Map<string, Glob[]>();
  const examine = async (names: readonly string[]): Promise<void> => {
    (await projects.inputsOf(names)).forEach((globs, name) => inputs.set(name, globs));
    await lean.examineFixtures(names);
  };
  let keepsTsconfigs = false;
  const isDroppedWhenLean = (need: ProjectNeed): boolean =>
    !lean.grants(need) ||
    (need.isListed === true && !keepsTsconfigs && /(^|\/)[jt]sconfig[^/]*$/.test(need.only ?? ''));
  const isOfDependencyChore = ({ isOfChore, project }: ProjectNeed): boolean =>
    isOfChore === true && project !== undefined && !lean.isAim(project);
  const needsAs = ({ isLean }: Shape): ProjectNeed[] =>
    [...((!isLean && projects.needs) || []), ...needs].filter(
      (need) => !isOfDependencyChore(need) && !(isLean && isDroppedWhenLean(need)),
    );
  const inputAs = (as: Shape, files: FileTree): PlanInput => {
    const byProject = groupBy(needsAs(as), (need) => (isLoneFile(need, as) ? '' : (need.project ?? '')));
    const skeleton = skeletonOf(projects, as, files, namesOf(choices), byProject.get('') ?? []);
    const named = new Map(Array.from(byProject, ([name, own]) => [name, asSkeleton(own)]));
    const leftOut = as.isLean ? lean.fixturesOf(namesOf(choices)) : undefined;
    return { tree: files, graph, skeleton, choices, inputs, named, fixtures: leftOut };
  };
  const build = (): PlanParts => buildPlan(inputAs(shape, tree));
  const finalInput = (): PlanInput => inputAs(shape, tree.unrecorded());
  const filesAs = (as: Shape): number => {
    const input = inputAs(as, tree.unrecorded());
    const { layout } = buildPlan({ ...input, skeleton: { ...input.skeleton, files: [] } });
    return layout.countIn(input.tree) + unique(input.skeleton.files ?? []).filter((file) => !layout.holds(file)).length;
  };
  await examine(namesOf(choices));
  let plan = build();
  const isHeld = ({ folder, isWhole }: Need): boolean =>
    isWhole ? plan.layout.holdsWhole(folder) : plan.layout.holdsTopLevel(folder);
  // A selection of files alone has no project and no skeleton, and takes nothing beyond those files.
  const mayGrow = !isFilesAlone(chosen.map((choice) => choice.request));
  if (mayGrow && revision.fetchesAhead) revision.blobs.comingLayout = (): Layout => plan.layout;

  const excluded = new Set(chosen.flatMap(({ request }) => request.excludeFolders));
  const isUnwanted = (file: string): boolean =>
    (excluded.size > 0 && closestIn(excluded, file) !== undefined && !plan.layout.holds(file)) ||
    skips?.(file) === true;
  const hasUnwanted = (folder: string): boolean =>
    skips !== undefined || [...excluded].some((other) => isWithin(folder, other) || isWithin(other, folder));
  const readerOf = (sideOf: SourceRules['sideOf']): SourceReader =>
    new SourceReader(revision, graph, {
      sideOf,
      unwantedIn: (folder) => (hasUnwanted(folder) ? isUnwanted : undefined),
      fixturesIn: (folder) => lean.fixturesAt(folder),
    });
  const sources = readerOf((folder) => (lean.skipsTestsAt(folder) ? 'code' : 'both'));
  const input = { revision, graph, sources, tsconfigs, ...shape };
  const seedOf = (project: string): ProjectSeed => {
    const seed = projectSeed(revision, graph.rootOf(project));
    findings.addImports(project, projects.linkedTo?.(project) ?? []);
    const files = [...seed.files, ...editorSettings(tree, seed.own ?? '')];
    return { ...seed, project, isDependency: !lean.isAim(project), files };
  };
  // Where the whole tree is asked for, no file can add to it.
  const names = new Set(namesOf(choices.filter(({ request }) => !request.includeFolders.includes(''))));
  const listed = new Set<string>();
  let seeds: ProjectSeed[] = [...Array.from(names, seedOf), ...(await skeletonSeeds(projects, shape))];
  while (seeds.length > 0) {
    await lean.examineTests(names);
    const traced = await traceNeeds(input, seeds);
    await findings.add(seeds, traced);
    const sizeBefore = sizeOf(choices);
    choices = [...chosen, ...importedChoices(chosen, graph, findings.imports)];
    const fresh = namesOf(choices.slice(chosen.length)).filter((name) => !names.has(name));
    fresh.forEach((name) => names.add(name));
    await examine(fresh);
    if (sizeOf(choices) > sizeBefore || !needs.every(isHeld)) plan = build();
    const listings = traced.flatMap((found) => found.listings);
    if (listings.length > 0) keepsTsconfigs = await loadsAllTsconfigs(revision, graph, names);
    seeds = [...fresh.map(seedOf), ...listedSeeds(tree, graph, listings, listed)];
    if (shape.isLean) seeds.push(...(await listedManifestSeeds(revision, graph.root, listings)));
  }
  for (const known = new Set<string>(); mayGrow;) {
    const more = await linkNeeds(revision, plan, graph, known);
    if (more.length === 0) break;
    needs.push(...more);
    if (!more.every(isHeld)) plan = build();
  }
  // The skipped tests of dependencies bring nothing. They are read only to learn whether they can run.
  const ofTests = new Findings(packages, lean);
  const testSeeds = (shape.standsAlone ? [] : lean.withRunnableTests()).map((project): ProjectSeed => {
    const own = graph.rootOf(project);
    return { project, own, homes: [own], files: [] };
  });
  const testSources = readerOf((folder) =>
    lean.skipsTestsAt(folder) ? 'tests' : projectAt(graph, folder) === undefined ? 'both' : 'neither',
  );
  await ofTests.add(testSeeds, await traceNeeds({ ...input, sources: testSources }, testSeeds));
  const absentImports = ofTests.absentFrom(plan, graph, tree.unrecorded());
  const testUses = ofTests.uses.filter(({ file }) => !absentImports.has(graph.ownerOf(file)?.name ?? ''));
  return {
    ...plan,
    finalInput,
    absentImports,
    absentForChores: unmetNeeds(needs.filter(isOfDependencyChore), plan.layout, tree.unrecorded()),
    needs: needsAs(shape),
    absentFixtures: lean.absentFixtures(plan.layout, namesOf(choices), needs),
    imports: findings.imports,
    listers: findings.listers,
    filesAs,
    uses: [...findings.uses, ...testUses].filter(
      ({ declaredIn }) => declaredIn === undefined || !plan.projects.has(declaredIn),
    ),
    warnings: [...plan.warnings, ...(findings.unread.length > 0 ? [unreadWarning(findings.unread)] : [])],
  };
}
