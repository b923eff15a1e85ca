import { closestIn, parentOf, withAncestors } from '../support/paths';
import { remembered } from '../support/values';

export type WorkspaceKind = 'rush' | 'nx' | 'packages' | 'folders';

export interface Project {
  name: string;
  /** Relative to the repository, like every path in a plan. */
  root: string;
  tags: readonly string[];
  dependencies: readonly string[];
  /** Projects whose tasks its own wait for, with no edge. They come with it, and a change to them does not affect it. */
  awaits?: readonly string[];
  /** Set where several projects share it, so that each goes by its folder. */
  packageName?: string;
  /** Set for a package outside the workspace, which has a lockfile of its own. */
  isStandalone?: boolean;
  /** Set where a lean plan leaves out fixtures that the project's tests could read, or code that they import: one such file. */
  missedByTests?: string;
  /** The same for what the housekeeping scripts of a dependency name. */
  missedByChores?: string;
  versionPolicy?: string;
  subspace?: string;
}

export interface GraphFacts {
  kind: WorkspaceKind;
  /** The workspace's folder. */
  root: string;
  projects: readonly Project[];
  versionPolicies?: readonly string[];
  subspaces?: readonly string[];
}

/** The projects of a workspace, indexed by name, by folder and by who depends on them. */
export class ProjectGraph {
  public readonly kind: WorkspaceKind;
  public readonly root: string;
  public readonly projects: readonly Project[];
  public readonly versionPolicies: readonly string[];
  public readonly subspaces: readonly string[];
  private readonly byName: Map<string, Project>;
  private readonly byRoot: Map<string, Project>;
  private nested?: Map<string, string[]>;
  private consumers?: Map<string, string[]>;

  public constructor(facts: GraphFacts) {
    this.kind = facts.kind;
    this.root = facts.root;
    this.projects = facts.projects;
    this.versionPolicies = facts.versionPolicies ?? [];
    this.subspaces = facts.subspaces ?? [];
    this.byName = new Map(facts.projects.map((project) => [project.name, project]));
    this.byRoot = new Map(facts.projects.map((project) => [project.root, project]));
  }

  public get names(): string[] {
    return [...this.byName.keys()];
  }

  public get(name: string): Project | undefined {
    return this.byName.get(name);
  }

  /** The folder of a project. An unknown name gives the root of the repository. */
  public rootOf(name: string): string {
    return this.byName.get(name)?.root ?? '';
  }

  public where(test: (project: Project) => boolean): string[] {
    return this.projects.filter(test).map((project) => project.name);
  }

  /** The innermost project that holds a path. */
  public ownerOf(path: string): Project | undefined {
    const root = closestIn(this.byRoot, path);
    return root === undefined ? undefined : this.byRoot.get(root);
  }

  /** The folders of the projects that lie beneath a folder, at any depth. */
  public rootsBeneath(folder: string): readonly string[] {
    if (!this.nested) {
      const nested = (this.nested = new Map<string, string[]>());
      for (const { root } of this.projects.filter((project) => project.root !== '')) {
        withAncestors([parentOf(root)]).forEach((around) => remembered(nested, around, () => []).push(root));
      }
    }
    return this.nested.get(folder) ?? [];
  }

  public dependenciesOf(name: string): readonly string[] {
    const { dependencies = [], awaits } = this.byName.get(name) ?? {};
    return awaits?.length ? [...dependencies, ...awaits] : dependencies;
  }

  public consumersOf(name: string): readonly string[] {
    if (!this.consumers) {
      this.consumers = new Map(this.projects.map((project) => [project.name, []]));
      for (const project of this.projects) {
        for (const dependency of project.dependencies) this.consumers.get(dependency)?.push(project.name);
      }
    }
    return this.consumers.get(name) ?? [];
  }
}

/** The folder of the project that holds a path. A project at the root does not count, since it holds every path. */
export function projectAt(graph: ProjectGraph, path: string): string | undefined {
  const root = graph.ownerOf(path)?.root;
  return root === graph.root ? undefined : root;
}

/** A few keys from which all the others are reached: each key that nothing depends on, and one key of each cycle that is left. */
export function topsOf(dependencies: ReadonlyMap<string, readonly string[]>): string[] {
  const needed = new Set([...dependencies.values()].flat());
  const reached = new Set<string>();
  const keys = [...dependencies.keys()];
  return [...keys.filter((key) => !needed.has(key)), ...keys].filter((top) => {
    if (reached.has(top)) return false;
    const pending = [top];
    for (const key of pending) {
      if (!reached.has(key)) pending.push(...(dependencies.get(key) ?? []));
      reached.add(key);
    }
    return true;
  });
}

/** A folder with one of these in it is made, moved and removed as a whole. */
export const PROJECT_MANIFESTS: readonly string[] = ['package.json', 'project.json'];
