// Where tsconfig's `paths` and `baseUrl` lead an import.
import type { ProjectGraph } from '../model/graph';
import type { Revision } from '../revision/revision';
import { childOf, parentOf, resolveInside } from '../support/paths';
import { remembered } from '../support/values';
import { projectAt } from './extent';
import { resolveImport } from './resolve';
import { isTsconfig, type Tsconfig, type Tsconfigs } from './tsconfigs';

export class Aliases {
  private readonly tracked = new Map<string, boolean>();
  private readonly byFolder = new Map<string, Promise<Tsconfig[]>>();

  public constructor(
    private readonly revision: Revision,
    private readonly graph: ProjectGraph,
    private readonly tsconfigs: Tsconfigs,
  ) {}

  /** A project's tsconfigs may differ, as for its code and its tests, so there may be several. */
  public async targetsOf(file: string, specifier: string): Promise<string[]> {
    const settings = await this.optionsIn(parentOf(file));
    const { revision, graph } = this;
    const isTracked = (path: string): boolean =>
      remembered(this.tracked, path, () => resolveImport(revision.tree, path) !== undefined);
    // What a project builds is not tracked.
    const isBuilt = (path: string): boolean => projectAt(graph, path) !== undefined && !path.includes('node_modules');
    const targets = settings.flatMap((options) => {
      const mapped = options.paths?.(specifier, options.baseUrl) ?? [];
      const based = options.baseUrl === undefined ? [] : (resolveInside(options.baseUrl, specifier) ?? []);
      const built = mapped.find((path) => isBuilt(path) && graph.ownerOf(path) !== graph.ownerOf(file));
      return mapped.concat(based).find(isTracked) ?? built ?? [];
    });
    return [...new Set(targets)];
  }

  /** Those of the closest folder that has a tsconfig. */
  private optionsIn(folder: string): Promise<Tsconfig[]> {
    const { revision, graph } = this;
    return remembered(this.byFolder, folder, () => {
      const isTop = folder === '' || folder === graph.root || graph.ownerOf(folder)?.root === folder;
      const files = isTop
        ? revision.filesIn(folder).filter(isTsconfig)
        : ['tsconfig.json', 'jsconfig.json']
            .map((name) => childOf(folder, name))
            .filter((file) => revision.tree.isFile(file));
      if (files.length === 0 && folder !== '') return this.optionsIn(parentOf(folder));
      return Promise.all(files.map((file) => this.tsconfigs.at(file)));
    });
  }
}
