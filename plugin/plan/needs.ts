// A plan with all that its files name, and all that its links lead to.
import type { ProjectGraph } from '../model/graph';
import type { Layout } from '../model/layout';
import { buildPlan, isFilesAlone, type Choice, type PlanParts } from '../model/plan';
import { Aliases } from '../needs/aliases';
import { linkNeed, trackedLinks } from '../needs/links';
import { PackageNames, type PackageUse } from '../needs/packages';
import { editorSettings, listedSeeds, projectSeed } from '../needs/seeds';
import { SourceReader } from '../needs/sources';
import { asSkeleton, traceNeeds, type Import, type Need, type Seed, type Traced } from '../needs/trace';
import type { Revision } from '../revision/revision';
import { LIMITS } from '../support/limits';
import { closestIn, groupBy, parentOf } from '../support/paths';
import { inlineList, sortedUnique, unique } from '../support/text';
import { mergeSkeletons, type Projects } from '../workspaces/projects';
import { importedChoices } from './imported';

/** A need, with the project that it is for. Those of the skeleton have none. */
export type ProjectNeed = Need & { project?: string };

export interface PlanWithNeeds extends PlanParts {
  needs: readonly ProjectNeed[];
  /** The packages that the files use, and that none of the plan's projects declares for them. */
  uses: readonly PackageUse[];
}

/** For a caller that only lists or checks a selection, and so should not fetch its sources. The plan may then lack what they import. */
export type SkipsSource = (file: string) => boolean;

type ProjectSeed = Seed & { project?: string };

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

function unreadWarning(files: readonly string[]): string {
  const limits = `configs over ${LIMITS.configBytes >> 20} MiB, sources over ${LIMITS.sourceBytes >> 20} MiB, too deep or too dense`;
  return `Not read, being past the limits (${limits}): ${inlineList(sortedUnique(files))}. If such a file names a folder outside its project, add that to "includeFolders".`;
}

/** What the files have been found to need so far. */
class Findings {
  public readonly needs: ProjectNeed[] = [];
  public readonly imports = new Map<string, Import[]>();
  public readonly uses: PackageUse[] = [];
  public readonly unread: string[] = [];

  public constructor(private readonly packages: PackageNames) {}

  public addImports(project: string | undefined, imports: readonly Import[]): void {
    if (imports.length > 0) this.imports.set(project ?? '', [...(this.imports.get(project ?? '') ?? []), ...imports]);
  }

  public async add(seeds: readonly ProjectSeed[], traced: readonly Traced[]): Promise<void> {
    const namings = traced.flatMap((found, index) =>
      found.namings.map((naming) => ({ ...naming, project: seeds[index]?.project })),
    );
    for (const [index, { needs, imports, unread }] of traced.entries()) {
      const project = seeds[index]?.project;
      needs.forEach((need) => this.needs.push({ ...need, project }));
      this.addImports(project, imports);
      this.unread.push(...unread);
    }
    for (const { naming, projects, uses } of await this.packages.resolve(namings)) {
      const { file, mention } = naming;
      const isOfSource = mention.use === 'import';
      this.uses.push(...uses);
      this.addImports(
        naming.project,
        projects.map((project) => ({ project, file, line: mention.line(), isOfSource })),
      );
    }
  }
}

export async function planWithNeeds(
  revision: Revision,
  projects: Projects,
  chosen: readonly Choice[],
  skips?: SkipsSource,
): Promise<PlanWithNeeds> {
  const { tree } = revision;
  const { graph } = projects;
  const findings = new Findings(new PackageNames(revision, graph));
  const { needs } = findings;
  needs.push(...(projects.needs ?? []));
  const namesOf = (choices: readonly Choice[]): string[] => unique(choices.flatMap((one) => [...one.projects.keys()]));
  let choices = chosen;
  const inputs = await projects.inputsOf(namesOf(choices));
  const build = (): PlanParts => {
    const byProject = groupBy(needs, (need) => need.project ?? '');
    const skeleton = mergeSkeletons(projects.skeleton, asSkeleton(byProject.get('') ?? []));
    const named = new Map(Array.from(byProject, ([name, own]) => [name, asSkeleton(own)]));
    return buildPlan({ tree, graph, skeleton, choices, inputs, named });
  };
  let plan = build();
  if (isFilesAlone(chosen.map((choice) => choice.request))) return { ...plan, needs, uses: [] };
  const isHeld = ({ folder, isWhole }: Need): boolean =>
    plan.layout.holdsWhole(folder) || (!isWhole && plan.layout.topLevel.has(folder));
  if (revision.fetchesAhead) revision.blobs.comingLayout = (): Layout => plan.layout;

  const excluded = new Set(chosen.flatMap(({ request }) => request.excludeFolders));
  const isLeftOut = (file: string): boolean =>
    skips?.(file) === true ||
    (excluded.size > 0 && closestIn(excluded, file) !== undefined && !plan.layout.holds(file));
  const sources = new SourceReader(revision, graph, isLeftOut);
  const input = { revision, graph, sources, aliases: new Aliases(revision, graph) };
  const seedOf = (project: string): ProjectSeed => {
    const seed = projectSeed(revision, graph.get(project)?.root ?? '');
    findings.addImports(project, projects.linkedTo?.(project) ?? []);
    return { ...seed, project, files: [...seed.files, ...editorSettings(tree, seed.own ?? '')] };
  };
  // Where the whole tree is asked for, no file can add to it.
  const names = new Set(namesOf(choices.filter(({ request }) => !request.includeFolders.includes(''))));
  const listed = new Set<string>();
  for (let seeds: ProjectSeed[] = [...Array.from(names, seedOf), ...(projects.seeds ?? [])]; seeds.length > 0;) {
    const traced = await traceNeeds(input, seeds);
    await findings.add(seeds, traced);
    choices = [...chosen, ...importedChoices(chosen, graph, findings.imports)];
    const fresh = namesOf(choices.slice(chosen.length)).filter((name) => !names.has(name));
    fresh.forEach((name) => names.add(name));
    (await projects.inputsOf(fresh)).forEach((globs, name) => inputs.set(name, globs));
    if (fresh.length > 0 || !needs.every(isHeld)) plan = build();
    const listings = traced.flatMap((found) => found.listings);
    seeds = [...fresh.map(seedOf), ...listedSeeds(tree, graph, listings, listed)];
  }
  for (const known = new Set<string>(); ;) {
    const more = await linkNeeds(revision, plan, graph, known);
    if (more.length === 0) break;
    needs.push(...more);
    if (!more.every(isHeld)) plan = build();
  }
  return {
    ...plan,
    needs,
    uses: findings.uses.filter(({ declaredIn }) => declaredIn === undefined || !plan.projects.has(declaredIn)),
    warnings: [...plan.warnings, ...(findings.unread.length > 0 ? [unreadWarning(findings.unread)] : [])],
  };
}
