// The settings of a tsconfig that decide which files it reads, with those that it inherits.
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
  paths?: { folder: string; targets: Json; wildcards: string[] };
  files?: FileList;
  include?: FileList;
  exclude?: FileList;
}

export const isTsconfig = (file: string): boolean => /^[jt]sconfig.*\.json$/.test(baseName(file));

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
      const path = home === undefined ? undefined : resolveInside(home, written.slice(name?.length ?? 0));
      const files = path === undefined ? [] : [path, `${path}.json`, childOf(path, 'tsconfig.json')];
      return files.find((candidate) => revision.tree.isFile(candidate)) ?? [];
    });
    const targets = asObject(paths);
    const wildcards = Object.keys(targets).filter((key) => key.includes('*'));
    wildcards.sort((one, other) => other.indexOf('*') - one.indexOf('*'));
    const own: Tsconfig = {};
    if (asText(baseUrl) !== undefined) own.baseUrl = resolveInside(folder, String(baseUrl));
    if (paths !== undefined) own.paths = { folder, targets, wildcards };
    for (const key of ['files', 'include', 'exclude'] as const) {
      if (Array.isArray(config[key])) own[key] = { folder, patterns: textsIn(config[key]) };
    }
    return { own, bases };
  }
}
