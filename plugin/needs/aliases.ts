// Where tsconfig's `paths` and `baseUrl` lead an import.
import type { ProjectGraph } from '../model/graph';
import { objectIfValid } from '../profiles/json';
import { readOne, type Revision } from '../revision/revision';
import { baseName, childOf, parentOf, resolveInside } from '../support/paths';
import { asObject, asText, textsIn, type Json } from '../support/values';
import { packageOf } from './packages';
import { resolveImport } from './resolve';
import { projectAt } from './weigh';

/** Both folders start at the repository. */
interface Options {
  baseUrl?: string;
  paths?: { folder: string; targets: Json; wildcards: string[] };
}

const TSCONFIG = /^[jt]sconfig.*\.json$/;

function remembered<T>(known: Map<string, T>, key: string, make: () => T): T {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

/** An exact key wins, and then the longest start. */
function mappedPaths({ baseUrl, paths }: Options, specifier: string): string[] {
  if (!paths) return [];
  const fits = (key: string): boolean => {
    const [start = '', end = ''] = key.split('*');
    return specifier.startsWith(start) && specifier.slice(start.length).endsWith(end);
  };
  const key = Object.hasOwn(paths.targets, specifier) ? specifier : paths.wildcards.find(fits);
  if (key === undefined) return [];
  const star = key.indexOf('*');
  const matched = specifier.slice(star, specifier.length - (key.length - star - 1));
  return textsIn(paths.targets[key]).flatMap(
    (target) => resolveInside(baseUrl ?? paths.folder, target.split('*').join(matched)) ?? [],
  );
}

export class Aliases {
  private readonly byFolder = new Map<string, Promise<Options[]>>();
  private readonly byFile = new Map<string, Promise<Options & { bases: string[] }>>();

  public constructor(
    private readonly revision: Revision,
    private readonly graph: ProjectGraph,
  ) {}

  /** A project's tsconfigs may differ, as for its code and its tests, so there may be several. */
  public async targetsOf(file: string, specifier: string): Promise<string[]> {
    const { revision, graph } = this;
    const isTracked = (path: string): boolean => resolveImport(revision.tree, path) !== undefined;
    // What a project builds is not tracked.
    const isBuilt = (path: string): boolean => projectAt(graph, path) !== undefined && !path.includes('node_modules');
    const targets = (await this.optionsIn(parentOf(file))).flatMap((options) => {
      const mapped = mappedPaths(options, specifier);
      const based = options.baseUrl === undefined ? [] : (resolveInside(options.baseUrl, specifier) ?? []);
      const built = mapped.find((path) => isBuilt(path) && graph.ownerOf(path) !== graph.ownerOf(file));
      return mapped.concat(based).find(isTracked) ?? built ?? [];
    });
    return [...new Set(targets)];
  }

  /** Those of the closest folder that has a tsconfig. */
  private optionsIn(folder: string): Promise<Options[]> {
    const { revision, graph } = this;
    return remembered(this.byFolder, folder, () => {
      const isTop = folder === '' || folder === graph.root || graph.ownerOf(folder)?.root === folder;
      const files = isTop
        ? revision.filesIn(folder).filter((file) => TSCONFIG.test(baseName(file)))
        : ['tsconfig.json', 'jsconfig.json']
            .map((name) => childOf(folder, name))
            .filter((file) => revision.tree.isFile(file));
      if (files.length === 0 && folder !== '') return this.optionsIn(parentOf(folder));
      return Promise.all(files.map((file) => this.inherited(file, new Set())));
    });
  }

  private async inherited(file: string, seen: Set<string>): Promise<Options> {
    seen.add(file);
    const { bases, ...options } = await remembered(this.byFile, file, () => this.read(file));
    for (const base of bases.toReversed()) {
      const { baseUrl, paths } = seen.has(base) ? ({} as Options) : await this.inherited(base, seen);
      options.baseUrl ??= baseUrl;
      options.paths ??= paths;
    }
    return options;
  }

  private async read(file: string): Promise<Options & { bases: string[] }> {
    const { revision, graph } = this;
    const folder = parentOf(file);
    const config = objectIfValid(file, await readOne(revision, file));
    const { baseUrl, paths } = asObject(config.compilerOptions);
    const bases = textsIn(config.extends).flatMap((written) => {
      const name = packageOf(written);
      const home = name === undefined ? folder : graph.get(name)?.root;
      const path = home === undefined ? undefined : resolveInside(home, written.slice(name?.length ?? 0));
      const files = path === undefined ? [] : [path, `${path}.json`, childOf(path, 'tsconfig.json')];
      return files.find((candidate) => revision.tree.isFile(candidate)) ?? [];
    });
    const targets = asObject(paths);
    const wildcards = Object.keys(targets).filter((key) => key.includes('*'));
    wildcards.sort((one, other) => other.indexOf('*') - one.indexOf('*'));
    return {
      bases,
      baseUrl: asText(baseUrl) === undefined ? undefined : resolveInside(folder, String(baseUrl)),
      paths: paths === undefined ? undefined : { folder, targets, wildcards },
    };
  }
}
