// The settings of a tsconfig that decide which files it reads and where an import leads, with those that it inherits.
import * as path from 'node:path';
import { createPathsMatcher } from 'get-tsconfig';
import { projectAt, type ProjectGraph } from '../model/graph';
import { objectIfValid } from '../profiles/json';
import { readOne, type Revision } from '../revision/revision';
import { baseName, childOf, parentOf, resolveInside } from '../support/paths';
import { asObject, asText, remembered, textsIn, type Json } from '../support/values';
import { packageOf } from './packages';
import { resolveImport } from './resolve';

/** Patterns, and the folder of the tsconfig that has them. */
export interface FileList {
  folder: string;
  patterns: string[];
}

/** All folders are relative to the repository. */
export interface Tsconfig {
  baseUrl?: string;
  /** Where `paths` leads an import. Its targets start at `baseUrl`, which may be another tsconfig's. */
  paths?: (specifier: string, baseUrl: string | undefined) => string[];
  files?: FileList;
  include?: FileList;
  exclude?: FileList;
}

/** The library wants folders of the disk, so the targets are resolved beneath one that stands for their base. */
const SOME_BASE = path.resolve('/', ...Array<string>(20).fill('base'));

function pathsMatcher(folder: string, written: Json): Tsconfig['paths'] {
  // TypeScript rejects a pattern with two stars, and the library would throw at it.
  const isValid = (pattern: string): boolean => !/\*.*\*/.test(pattern);
  const entries = Object.entries(written).filter(([key]) => isValid(key));
  const targetsIn = (value: unknown): string[] => textsIn(value).flatMap((one) => (isValid(one) ? `./${one}` : []));
  const paths = Object.fromEntries(entries.map(([key, targets]) => [key, targetsIn(targets)]));
  const config = { compilerOptions: { paths } };
  const match = createPathsMatcher({ path: path.join(SOME_BASE, 'tsconfig.json'), config });
  return (specifier, base = folder) =>
    (match?.(specifier) ?? []).flatMap(
      (target) => resolveInside(base, path.relative(SOME_BASE, target).replaceAll(path.sep, '/')) ?? [],
    );
}

export class Tsconfigs {
  private readonly byFile = new Map<string, Promise<{ own: Tsconfig; bases: string[] }>>();
  private readonly byFolder = new Map<string, Promise<Tsconfig[]>>();
  private readonly tracked = new Map<string, boolean>();

  public constructor(
    private readonly revision: Revision,
    private readonly graph: ProjectGraph,
  ) {}

  public filesIn(folder: string): string[] {
    return this.revision.filesIn(folder).filter((file) => /^[jt]sconfig.*\.json$/.test(baseName(file)));
  }

  public settingsOf(files: readonly string[]): Promise<Tsconfig[]> {
    return Promise.all(files.map((file) => this.at(file)));
  }

  /** Where `paths` and `baseUrl` lead an import. A project's tsconfigs may differ, so there may be several targets. */
  public async aliasTargets(file: string, specifier: string): Promise<string[]> {
    const { revision, graph } = this;
    const isTracked = (target: string): boolean =>
      remembered(this.tracked, target, () => resolveImport(revision.tree, target) !== undefined);
    // What a project builds is not tracked.
    const isBuilt = (target: string): boolean =>
      projectAt(graph, target) !== undefined && !target.includes('node_modules');
    const targets = (await this.closestTo(parentOf(file))).flatMap((options) => {
      const mapped = options.paths?.(specifier, options.baseUrl) ?? [];
      const based = options.baseUrl === undefined ? [] : (resolveInside(options.baseUrl, specifier) ?? []);
      const built = mapped.find((target) => isBuilt(target) && graph.ownerOf(target) !== graph.ownerOf(file));
      return mapped.concat(based).find(isTracked) ?? built ?? [];
    });
    return [...new Set(targets)];
  }

  /** The settings in the closest folder that has a tsconfig. */
  private closestTo(folder: string): Promise<Tsconfig[]> {
    const { revision, graph } = this;
    return remembered(this.byFolder, folder, () => {
      const isTop = folder === '' || folder === graph.root || graph.ownerOf(folder)?.root === folder;
      const usual = ['tsconfig.json', 'jsconfig.json'].map((name) => childOf(folder, name));
      const files = isTop ? this.filesIn(folder) : usual.filter((file) => revision.tree.isFile(file));
      return files.length === 0 && folder !== '' ? this.closestTo(parentOf(folder)) : this.settingsOf(files);
    });
  }

  /** A base that is not tracked, as one from the registry, adds nothing. */
  private async at(file: string, seen = new Set<string>()): Promise<Tsconfig> {
    seen.add(file);
    const { own, bases } = await remembered(this.byFile, file, () => this.read(file));
    let settings = own;
    for (const base of bases.toReversed()) {
      if (!seen.has(base)) settings = { ...(await this.at(base, seen)), ...settings };
    }
    return settings;
  }

  private async read(file: string): Promise<{ own: Tsconfig; bases: string[] }> {
    const { revision, graph } = this;
    const folder = parentOf(file);
    const config = objectIfValid(file, await readOne(revision, file));
    const { baseUrl, paths } = asObject(config.compilerOptions);
    const bases = textsIn(config.extends).flatMap((written) => {
      const name = packageOf(written);
      const home = name === undefined ? folder : graph.get(name)?.root;
      const base = home === undefined ? undefined : resolveInside(home, written.slice(name?.length ?? 0));
      const files = base === undefined ? [] : [base, `${base}.json`, childOf(base, 'tsconfig.json')];
      return files.find((candidate) => revision.tree.isFile(candidate)) ?? [];
    });
    const own: Tsconfig = {};
    if (asText(baseUrl) !== undefined) own.baseUrl = resolveInside(folder, String(baseUrl));
    if (paths !== undefined) own.paths = pathsMatcher(folder, asObject(paths));
    for (const key of ['files', 'include', 'exclude'] as const) {
      if (Array.isArray(config[key])) own[key] = { folder, patterns: textsIn(config[key]) };
    }
    return { own, bases };
  }
}
