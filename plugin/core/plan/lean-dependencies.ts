// What a lean plan leaves out of a project that is there only as a dependency: its large folders of fixtures, and what
// its tests import.
import type { Choice } from '../model/assemble';
import { codeToCompile, fixturesAround, isApartFromBuild, largeFixtures } from '../model/fixtures';
import type { ProjectGraph } from '../model/graph';
import type { Layout } from '../model/layout';
import { areLeftOutOfBuild, compiledAmong } from '../needs/compiled';
import type { ProjectNeed } from '../needs/need';
import { pathBehind } from '../needs/packages';
import type { Tsconfigs } from '../needs/tsconfigs';
import { unmetNeeds } from '../presence/missing-files';
import { objectIfValid } from '../profiles/json';
import { readOne, type Revision } from '../revision/revision';
import { childOf, isWithin, pathsOf, resolveInside } from '../support/paths';
import { textsIn } from '../support/values';

/** The paths that a project's manifest offers to other packages. */
async function offeredBy(revision: Revision, root: string): Promise<string[]> {
  const file = childOf(root, 'package.json');
  const { main, module, types, bin, exports, files } = objectIfValid(file, await readOne(revision, file));
  const entries = textsIn([main, module, types, bin, exports, files]).filter((path) => !path.startsWith('!'));
  return entries.flatMap((path) => resolveInside(root, path) ?? []);
}

export class LeanDependencies {
  private readonly aims: Set<string>;
  private readonly fixtures = new Map<string, string[]>();
  /** For each project that was examined, whether the imports of its tests are not followed. */
  private readonly skipsTests = new Map<string, boolean>();

  /** Where `isLean` is false, nothing is left out, and `fixturesOf` tells what would be. */
  public constructor(
    private readonly revision: Revision,
    private readonly graph: ProjectGraph,
    private readonly tsconfigs: Tsconfigs,
    choices: readonly Choice[],
    private readonly isLean: boolean,
  ) {
    this.aims = new Set(choices.flatMap(({ aims = [] }) => [...aims]));
  }

  public fixturesOf(names: readonly string[]): Map<string, string[]> {
    return new Map(names.map((name) => [name, this.fixturesIn(name)]));
  }

  /** Keeps the fixtures that a project's manifest offers to other packages, and those that its build compiles. */
  public async examineFixtures(names: readonly string[]): Promise<void> {
    const { revision, tsconfigs } = this;
    for (const [name, folders] of this.fixturesOf(this.isLean ? names : [])) {
      const root = this.graph.rootOf(name);
      const offered = folders.length > 0 ? await offeredBy(revision, root) : [];
      const spare: string[] = [];
      for (const folder of folders.filter((one) => !offered.some((path) => isWithin(one, path)))) {
        const code = codeToCompile(revision.tree, root, folder);
        if (code.length === 0 || (await areLeftOutOfBuild(tsconfigs, root, code))) spare.push(folder);
      }
      this.fixtures.set(name, spare);
    }
  }

  /** The tests are skipped unless the build compiles one of them, or the manifest offers one to other packages. */
  public async examineTests(names: ReadonlySet<string>): Promise<void> {
    const { revision, graph, tsconfigs, skipsTests } = this;
    const fresh = [...names].filter((name) => !skipsTests.has(name));
    fresh.forEach((name) => skipsTests.set(name, false));
    const candidates = fresh
      .flatMap((name) => (this.maySkipTests(name) && graph.get(name)) || [])
      .map(({ name, root }) => ({ name, root, tests: this.testsIn(root) }))
      .filter(({ tests }) => tests.length > 0);
    // This fetches all their tsconfigs in one round trip.
    await revision.read(candidates.flatMap(({ root }) => tsconfigs.filesIn(root)));
    for (const { name, root, tests } of candidates) {
      const isOffered = (await offeredBy(revision, root)).some((path) => isApartFromBuild(graph, path));
      const compiled = await compiledAmong(tsconfigs, root, tests);
      skipsTests.set(name, !isOffered && compiled.length === 0);
    }
  }

  public skipsTestsAt(path: string): boolean {
    return this.skipsTests.get(this.graph.ownerOf(path)?.name ?? '') === true;
  }

  /** The projects whose tests are skipped, and can still run if all that they import happens to be there. */
  public withRunnableTests(): string[] {
    return [...this.skipsTests].flatMap(([name, skips]) => (skips && this.fixturesIn(name).length === 0 ? name : []));
  }

  /** The tests of a project that is only a dependency get no fixtures, be those its own or another's. */
  public grants({ isForTests, project }: ProjectNeed): boolean {
    return !isForTests || this.isAim(project ?? '');
  }

  public isAim(name: string): boolean {
    return this.aims.has(name);
  }

  /** For each of these projects whose tests could miss a fixture in this layout, one such file. */
  public absentFixtures(layout: Layout, names: readonly string[], needs: readonly ProjectNeed[]): Map<string, string> {
    if (!this.isLean) return new Map();
    const own = names.flatMap((project) =>
      this.fixturesIn(project).map((folder) => ({ project, folder, isWhole: true })),
    );
    const named = needs.filter(({ project, isOfChore }) => project !== undefined && !this.isAim(project) && !isOfChore);
    const folders = [...own, ...named.map((need) => ({ ...need, isWhole: need.isWhole || !this.grants(need) }))];
    return unmetNeeds(folders, layout, this.revision.tree.unrecorded());
  }

  /** The fixtures that are left out of the project at this folder. */
  public fixturesAt(folder: string): string[] {
    const project = this.isLean ? this.graph.ownerOf(folder) : undefined;
    return project?.root === folder ? this.fixturesIn(project.name) : [];
  }

  /** The folder of fixtures that an import such as `ui/fixtures/a.json` leads into. */
  public fixturesBehind(name: string, specifier: string): string | undefined {
    const path = this.isLean ? pathBehind(this.graph, specifier, name) : undefined;
    const folder = path && fixturesAround(this.graph, path);
    return folder && this.revision.tree.isFolder(folder) ? folder : undefined;
  }

  /** In Nx and Rush a dependency keeps what its tests import, unless it lacks its fixtures and the guard stops them anyway. */
  private maySkipTests(name: string): boolean {
    return this.isLean && (this.fixturesIn(name).length > 0 || (this.graph.kind === 'packages' && !this.isAim(name)));
  }

  private testsIn(root: string): string[] {
    const { graph, revision } = this;
    revision.tree.asked.add('typed', root);
    const files = pathsOf(revision.tree.unrecorded().entriesUnder(root, graph.rootsBeneath(root)));
    return files.filter((file) => isApartFromBuild(graph, file));
  }

  private fixturesIn(name: string): string[] {
    const project = this.aims.has(name) ? undefined : this.graph.get(name);
    const tree = this.isLean ? this.revision.tree : this.revision.tree.unrecorded();
    const folders = this.fixtures.get(name) ?? (project ? largeFixtures(tree, this.graph, project) : []);
    this.fixtures.set(name, folders);
    return folders;
  }
}
