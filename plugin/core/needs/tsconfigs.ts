// The settings of a tsconfig that decide which files it reads, with those that it inherits.
import * as path from 'node:path';
import { createPathsMatcher } from 'get-tsconfig';
import type { ProjectGraph } from '../model/graph';
import { objectIfValid } from '../profiles/json';
import { readOne, type Revision } from '../revision/revision';
import { baseName, childOf, parentOf, resolveInside } from '../support/paths';
import { asObject, asText, remembered, textsIn, type Json } from '../support/values';
import { packageOf } from './packages';

/** Patterns, and the folder of the tsconfig that has them. */
export interface FileList {
  folder: string;
  patterns: string[];
}

/** Each folder starts at the repository. */
export interface Tsconfig {
  baseUrl?: string;
  /** Where `paths` leads an import. Its targets start at `baseUrl`, which may be another tsconfig's. */
  paths?: (specifier: string, baseUrl: string | undefined) => string[];
  files?: FileList;
  include?: FileList;
  exclude?: FileList;
}

export const isTsconfig = (file: string): boolean => /^[jt]sconfig.*\.json$/.test(baseName(file));

/** The library wants folders of the disk, so the targets are resolved beneath one that stands for their base. */
const SOME_BASE = path.resolve('/', ...Array<string>(20).fill('base'));

function pathsMatcher(folder: string, written: Json): Tsconfig['paths'] {
  // TypeScript rejects a pattern with two stars, and the library would throw at it.
  const isValid = (pattern: string): boolean => !/\*.*\*/.test(pattern);
  const entries = Object.entries(written).filter(([key]) => isValid(key));
  const paths = Object.fromEntries(
    entries.map(([key, targets]) => [
      key,
      textsIn(targets)
        .filter(isValid)
        .map((target) => `./${target}`),
    ]),
  );
  const match = createPathsMatcher({
    path: path.join(SOME_BASE, 'tsconfig.json'),
    config: { compilerOptions: { paths } },
  });
  return (specifier, base = folder) =>
    (match?.(specifier) ?? []).flatMap(
      (target) => resolveInside(base, path.relative(SOME_BASE, target).replaceAll(path.sep, '/')) ?? [],
    );
}

export class Tsconfigs {
  private readonly byFile = new Map<string, Promise<{ own: Tsconfig; bases: string[] }>>();

  public constructor(
    private readonly revision: Revision,
    private readonly graph: ProjectGraph,
  ) {}

  /** A base that is not tracked, as one from the registry, adds nothing. */
  public async at(file: string, seen = new Set<string>()): Promise<Tsconfig> {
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
