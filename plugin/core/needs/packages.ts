// What a package's name in a file stands for: a project of the workspace, or something that an install has to provide.
import { isBuiltin } from 'node:module';
import type { Origin } from '../model/assemble';
import type { ProjectGraph } from '../model/graph';
import { objectIfValid } from '../profiles/json';
import type { FactReader, Revision } from '../revision/revision';
import { hashOf } from '../support/hash';
import { baseName, childOf, closestIn, groupBy, parentOf, resolveInside, withAncestors } from '../support/paths';
import { asObject, asText, type Json } from '../support/values';
import type { Mention } from './mention';

/** A string that may name a package, and the file that holds it. */
export interface Naming {
  file: string;
  mention: Mention;
  via?: Origin;
}

/** A package that a file uses, and that the root does not declare. */
export interface PackageUse {
  name: string;
  file: string;
  /** The project that declares it for that file, if any does. */
  declaredIn?: string;
  /** False for a word that may be meant as no package at all. */
  isSure: boolean;
}

const PACKAGE_NAME = /^(@\w[\w.-]*\/)?\w[\w.-]*(?=\/|$)/;
const FIELDS = ['dependencies', 'devDependencies', 'optionalDependencies'];
/** Most programs are called as their package. */
const PROGRAMS: Record<string, string> = { tsc: 'typescript', babel: '@babel/cli', 'run-s': 'npm-run-all' };

export function packageOf(specifier: string): string | undefined {
  return PACKAGE_NAME.exec(specifier)?.[0];
}

/** The path in a project that an import such as `ui/test/a.js` spells out. */
export function pathBehind(graph: ProjectGraph, specifier: string, project = packageOf(specifier)): string | undefined {
  const root = graph.get(project ?? '')?.root;
  return root && resolveInside(root, `.${specifier.slice(packageOf(specifier)?.length)}`);
}

export function declares(manifest: Json, name: string): boolean {
  return FIELDS.some((field) => Object.hasOwn(asObject(manifest[field]), name));
}

/** ESLint, Babel and their like let a config leave "eslint-plugin-" and the like out of a name. */
function longForms(file: string, short: string): string[] {
  const tool = /^\.?([a-z]+?)(rc|\.config)\b/.exec(baseName(file))?.[1];
  const [, scope, rest] = /^(?:plugin:)?(@[\w.-]+)?\/?([\w.-]+)?/.exec(short) ?? [];
  if (scope === '@babel' && rest) return [`${scope}/preset-${rest}`, `${scope}/plugin-${rest}`];
  if (tool === undefined) return [];
  return ['config', 'plugin', 'preset'].flatMap((kind) => {
    const stem = `${scope ? `${scope}/` : ''}${tool}-${kind}`;
    return [...(scope ? [stem] : []), ...(rest ? [`${stem}-${rest}`] : [])];
  });
}

/** The packages that a string may mean, the likeliest first. */
function namesIn({ file, mention: { text, use } }: Naming): string[] {
  const name = packageOf(text);
  if (use === 'name' || use === 'plugin') return [...(name ? [name] : []), ...longForms(file, text)];
  if (name === undefined) return [];
  if (use === 'program') return [Object.hasOwn(PROGRAMS, text) ? (PROGRAMS[text] ?? name) : name];
  // Any other plain word is too often just a word.
  if (use === 'text') return /[@-]/.test(name) ? [name] : [];
  return isBuiltin(text) ? [] : [name];
}

interface Declarations {
  name?: string;
  packages: string[];
  digest: string;
}

export const DECLARATIONS: FactReader<Declarations> = {
  name: 'declarations',
  roleOf: () => '',
  derive(file, bytes) {
    const manifest = objectIfValid(file, bytes);
    const [name, packages] = [asText(manifest.name), FIELDS.flatMap((field) => Object.keys(asObject(manifest[field])))];
    return Promise.resolve({ name, packages, digest: hashOf([name, ...packages].join()) });
  },
};

export class PackageNames {
  private readonly manifests = new Map<string, Declarations | undefined>();
  private byName?: Map<string, { name: string }[]>;

  public constructor(
    private readonly revision: Revision,
    private readonly graph: ProjectGraph,
  ) {}

  /** The projects that each naming loads, and the packages that it uses. */
  public async resolve<T extends Naming>(
    namings: readonly T[],
  ): Promise<{ naming: T; projects: string[]; uses: PackageUse[] }[]> {
    const { graph } = this;
    await this.load([...withAncestors(namings.map(({ file }) => parentOf(file)))]);
    const results = [];
    for (const naming of namings) {
      const { file, mention } = naming;
      const isSure = mention.use === 'import' || mention.use === 'load';
      const result = { naming, projects: [] as string[], uses: [] as PackageUse[] };
      const types = (name: string): string[] =>
        isSure && /\.[cm]?tsx?$/.test(file) ? [`@types/${name.replace(/^@(.*)\//, '$1__')}`] : [];
      const names = namesIn(naming).flatMap((one) => [one, ...types(one)]);
      for (const [index, name] of names.entries()) {
        const home = this.declarerOf(name, file);
        const declarer = home === undefined ? undefined : graph.ownerOf(home);
        const declaredIn = home !== graph.root && declarer?.root === home ? declarer?.name : undefined;
        // The root's packages are always installed, and those of a fixture never.
        if (home !== undefined && declaredIn === undefined) continue;
        // A declared package that is no edge of the graph comes from the registry, even if a project has its name.
        const members = (await this.projectsCalled(name)).filter(
          (member) => declaredIn === undefined || declarer?.dependencies.includes(member),
        );
        const isLoaded = mention.use === 'text' ? name.startsWith('@') : !/^(plugin|program)$/.test(mention.use);
        const use = { name, file, declaredIn, isSure: isSure && index === 0 };
        // A declared package matters only in the config of an absent project, which just has to load.
        const isServed = declaredIn !== undefined && (!use.isSure || this.isDeclaredIn(graph.root, name));
        if (members.length === 0 && !isServed) result.uses.push(use);
        else if (isLoaded) result.projects.push(...members);
      }
      results.push(result);
    }
    return results;
  }

  /** The closest folder above the file whose manifest declares the package. */
  private declarerOf(name: string, file: string): string | undefined {
    return closestIn({ has: (folder) => this.isDeclaredIn(folder, name) }, parentOf(file));
  }

  private isDeclaredIn(folder: string, name: string): boolean {
    return this.manifests.get(folder)?.packages.includes(name) ?? false;
  }

  private async projectsCalled(name: string): Promise<string[]> {
    const { graph } = this;
    if (!this.byName) {
      // Only Nx calls a project otherwise than its package.
      if (graph.kind === 'nx') await this.load(graph.projects.map(({ root }) => root));
      this.byName = groupBy(graph.projects, (project) =>
        graph.kind === 'nx' ? (this.manifests.get(project.root)?.name ?? '') : (project.packageName ?? project.name),
      );
    }
    return (this.byName.get(name) ?? []).map((project) => project.name);
  }

  private async load(folders: readonly string[]): Promise<void> {
    const { revision, manifests } = this;
    const fresh = folders.filter((folder) => !manifests.has(folder));
    fresh.forEach((folder) => manifests.set(folder, undefined));
    const files = fresh
      .map((folder) => childOf(folder, 'package.json'))
      .filter((file) => revision.tree.isFile(file) || !revision.tree.isFolder(parentOf(file)));
    for (const [file, found] of await revision.derived(files, DECLARATIONS)) manifests.set(parentOf(file), found);
  }
}
