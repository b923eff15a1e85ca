// A lean plan keeps the tests of a project that is there only as a dependency, but does not bring what they import.
import { isApartFromBuild } from '../model/fixtures';
import type { Project, ProjectGraph } from '../model/graph';
import { compiledAmong } from '../needs/compiled';
import { isTsconfig, type Tsconfigs } from '../needs/tsconfigs';
import type { Revision } from '../revision/revision';
import { offeredBy, type Fixtures } from './lean-dependencies';

export class DependencyTests {
  /** For each project that was looked at, whether its tests are set aside. */
  private readonly areAside = new Map<string, boolean>();

  public constructor(
    private readonly revision: Revision,
    private readonly graph: ProjectGraph,
    private readonly tsconfigs: Tsconfigs,
    private readonly fixtures: Fixtures,
  ) {}

  /** Tests are not set aside where the build compiles one of them, or the manifest offers one to other packages. */
  public async learn(names: readonly string[]): Promise<void> {
    const { revision, graph } = this;
    const candidates = names.flatMap((name): { project: Project; tests: string[] }[] => {
      const project = this.areAside.has(name) || !this.mayBeGuarded(name) ? undefined : graph.get(name);
      const tests = project ? this.testsOf(project) : [];
      if (!this.areAside.has(name)) this.areAside.set(name, false);
      return project && tests.length > 0 ? [{ project, tests }] : [];
    });
    // In one round trip.
    await revision.read(candidates.flatMap(({ project }) => revision.filesIn(project.root).filter(isTsconfig)));
    for (const { project, tests } of candidates) {
      const isOffered = (await offeredBy(revision, project.root)).some((path) => isApartFromBuild(graph, path));
      const compiled = await compiledAmong(revision, this.tsconfigs, project.root, tests);
      this.areAside.set(project.name, !isOffered && compiled.length === 0);
    }
  }

  public areAsideIn(path: string): boolean {
    return this.areAside.get(this.graph.ownerOf(path)?.name ?? '') === true;
  }

  /** The projects whose tests are set aside, and can still run if all that they import happens to be there. */
  public mayRun(): string[] {
    return [...this.areAside].flatMap(([name, isAside]) => (isAside && !this.fixtures.lacksAny(name) ? name : []));
  }

  private testsOf({ root }: Project): string[] {
    const { graph, revision } = this;
    revision.tree.asked.add('typed', root);
    const files = revision.tree.aside().entriesUnder(root, graph.rootsBeneath(root));
    return files.map(({ path }) => path).filter((file) => isApartFromBuild(graph, file));
  }

  /** In Nx and Rush a dependency keeps what its tests import, unless it lacks its fixtures and the guard stops them anyway. */
  private mayBeGuarded(name: string): boolean {
    return this.fixtures.lacksAny(name) || (this.graph.kind === 'packages' && this.fixtures.isOnlyDependency(name));
  }
}
