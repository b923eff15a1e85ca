// What the traced files need, import and use, each on behalf of its project.
import type { PlanParts } from '../model/assemble';
import type { ProjectGraph } from '../model/graph';
import type { FileTree } from '../model/tree';
import type { Import, ProjectNeed, Seed } from '../needs/need';
import type { PackageNames, PackageUse } from '../needs/packages';
import type { Traced } from '../needs/seed-trace';
import { unmetNeeds } from '../presence/missing-files';
import type { LeanDependencies } from './lean-dependencies';

export type ProjectSeed = Seed & { project?: string };

export class Findings {
  public readonly needs: ProjectNeed[] = [];
  public readonly imports = new Map<string, Import[]>();
  public readonly uses: PackageUse[] = [];
  public readonly listers = new Set<string | undefined>();
  public readonly unread: string[] = [];

  public constructor(
    private readonly packages: PackageNames,
    private readonly lean: LeanDependencies,
  ) {}

  public addImports(project: string | undefined, imports: readonly Import[]): void {
    if (imports.length > 0) this.imports.set(project ?? '', [...(this.imports.get(project ?? '') ?? []), ...imports]);
  }

  public async add(seeds: readonly ProjectSeed[], traced: readonly Traced[]): Promise<void> {
    const namings = traced.flatMap((found, index) =>
      found.namings.map((naming) => ({ ...naming, project: seeds[index]?.project })),
    );
    for (const [index, { needs, imports, listings, unread }] of traced.entries()) {
      const project = seeds[index]?.project;
      needs.forEach((need) => this.needs.push({ ...need, project, isListed: seeds[index]?.loadsOnly }));
      this.addImports(project, imports);
      if (listings.length > 0) this.listers.add(project);
      this.unread.push(...unread);
    }
    for (const { naming, projects, uses } of await this.packages.resolve(namings)) {
      const { file, mention, via } = naming;
      const isOfSource = mention.use === 'import';
      this.uses.push(...uses);
      for (const folder of projects.flatMap((project) => this.lean.fixturesBehind(project, mention.text) ?? [])) {
        this.needs.push({ folder, isWhole: true, file, line: mention.line(), via, project: naming.project });
      }
      const imports = projects.map((project) => ({ project, file, line: mention.line(), via, isOfSource }));
      this.addImports(naming.project, imports);
    }
  }

  /** For each project whose findings this plan does not serve, one file that it lacks. */
  public absentFrom({ layout, projects }: PlanParts, graph: ProjectGraph, tree: FileTree): Map<string, string> {
    const imported = [...this.imports].flatMap(([project, imports]) =>
      imports.flatMap((one) =>
        projects.has(one.project) ? [] : { project, folder: graph.rootOf(one.project), isWhole: true },
      ),
    );
    return unmetNeeds([...imported, ...this.needs], layout, tree);
  }
}
