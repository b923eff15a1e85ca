// Which folders of fixtures a lean plan leaves out of the projects that are there only as dependencies.
import type { Choice } from '../model/assemble';
import { codeToCompile, fixturesAround, largeFixtures } from '../model/fixtures';
import type { ProjectGraph } from '../model/graph';
import type { Layout } from '../model/layout';
import { areLeftOutOfBuild } from '../needs/compiled';
import type { Need } from '../needs/need';
import { pathBehind } from '../needs/packages';
import type { Tsconfigs } from '../needs/tsconfigs';
import { objectIfValid } from '../profiles/json';
import { readOne, type Revision } from '../revision/revision';
import { childOf, isWithin, resolveInside } from '../support/paths';
import { textsIn } from '../support/values';
import { lackedBy } from './findings';

/** The paths that a project's manifest offers to other packages. */
export async function offeredBy(revision: Revision, root: string): Promise<string[]> {
  const file = childOf(root, 'package.json');
  const { main, module, types, bin, exports, files } = objectIfValid(file, await readOne(revision, file));
  const entries = textsIn([main, module, types, bin, exports, files]).filter((path) => !path.startsWith('!'));
  return entries.flatMap((path) => resolveInside(root, path) ?? []);
}

export class Fixtures {
  private readonly aims: Set<string>;
  private readonly folders = new Map<string, string[]>();

  /** Where `isLean` is false, nothing is left out, and `of` tells what would be. */
  public constructor(
    private readonly revision: Revision,
    private readonly graph: ProjectGraph,
    private readonly tsconfigs: Tsconfigs,
    choices: readonly Choice[],
    private readonly isLean: boolean,
  ) {
    this.aims = new Set(choices.flatMap(({ aims = [] }) => [...aims]));
  }

  public of(names: readonly string[]): Map<string, string[]> {
    return new Map(names.map((name) => [name, this.inProject(name)]));
  }

  /** Keeps the fixtures that a project's manifest offers to other packages, and those that its build compiles. */
  public async learn(names: readonly string[]): Promise<void> {
    const { revision, tsconfigs } = this;
    for (const [name, folders] of this.of(this.isLean ? names : [])) {
      const root = this.graph.get(name)?.root ?? '';
      const offered = folders.length > 0 ? await offeredBy(revision, root) : [];
      const spare: string[] = [];
      for (const folder of folders.filter((one) => !offered.some((path) => isWithin(one, path)))) {
        const code = codeToCompile(revision.tree, root, folder);
        if (code.length === 0 || (await areLeftOutOfBuild(revision, tsconfigs, root, code))) spare.push(folder);
      }
      this.folders.set(name, spare);
    }
  }

  /** The tests of a project that is only a dependency get no fixtures, be those its own or another's. */
  public grants({ isForTests, project }: Need & { project?: string }): boolean {
    return !isForTests || this.isAim(project ?? '');
  }

  public isAim(name: string): boolean {
    return this.aims.has(name);
  }

  /** For each of these projects whose tests could miss a fixture in this layout, one such file. */
  public absentIn(
    layout: Layout,
    names: readonly string[],
    needs: readonly (Need & { project?: string })[],
  ): Map<string, string> {
    if (!this.isLean) return new Map();
    const own = names.flatMap((project) =>
      this.inProject(project).map((folder) => ({ project, folder, isWhole: true })),
    );
    const named = needs.filter(({ project, isOfChore }) => project !== undefined && !this.isAim(project) && !isOfChore);
    const folders = [...own, ...named.map((need) => ({ ...need, isWhole: need.isWhole || !this.grants(need) }))];
    return lackedBy(folders, layout, this.revision.tree.aside());
  }

  /** What is left out of the project at this folder. */
  public leftOutOf(folder: string): string[] {
    const project = this.isLean ? this.graph.ownerOf(folder) : undefined;
    return project?.root === folder ? this.inProject(project.name) : [];
  }

  /** Whether a lean plan may take less of this project, since nobody asked for it by itself. */
  public isOnlyDependency(name: string): boolean {
    return this.isLean && !this.aims.has(name);
  }

  public lacksAny(name: string): boolean {
    return this.isLean && this.inProject(name).length > 0;
  }

  /** The folder of fixtures that an import such as `ui/fixtures/a.json` leads into. */
  public behind(name: string, specifier: string): string | undefined {
    const path = this.isLean ? pathBehind(this.graph, specifier, name) : undefined;
    const folder = path && fixturesAround(this.graph, path);
    return folder && this.revision.tree.isFolder(folder) ? folder : undefined;
  }

  private inProject(name: string): string[] {
    const project = this.aims.has(name) ? undefined : this.graph.get(name);
    const tree = this.isLean ? this.revision.tree : this.revision.tree.aside();
    const folders = this.folders.get(name) ?? (project ? largeFixtures(tree, this.graph, project) : []);
    this.folders.set(name, folders);
    return folders;
  }
}
