// The page's data, with what follows from it.
import { Estimator } from '../estimate';
import type { MapData, MapProject, State } from '../page-data';

export class Atlas {
  public readonly estimator: Estimator;
  public readonly children: number[][];
  public readonly paths: string[] = [];
  public readonly consumers: number[][];
  private readonly held: number[];
  private readonly projectAtFolder = new Map<number, number>();
  /** The folders that have a project somewhere beneath them. */
  private readonly containers = new Set<number>();

  public constructor(public readonly data: MapData) {
    const { names, parents, held } = data.folders;
    this.estimator = new Estimator(data);
    this.children = names.map(() => []);
    this.held = [...held];
    names.forEach((name, folder) => {
      const parent = parents[folder] ?? 0;
      this.paths.push(parent === 0 ? name : `${this.paths[parent]}/${name}`);
      if (folder > 0) this.children[parent]?.push(folder);
    });
    for (let folder = names.length - 1; folder > 0; folder--) {
      const parent = parents[folder] ?? 0;
      this.held[parent] = (this.held[parent] ?? 0) + (this.held[folder] ?? 0);
    }
    this.consumers = data.projects.map(() => []);
    data.projects.forEach(({ folder, dependencies, share }, project) => {
      this.projectAtFolder.set(folder, project);
      this.pathTo(folder)
        .slice(0, -1)
        .forEach((ancestor) => this.containers.add(ancestor));
      new Set([...dependencies, ...share.brings]).forEach((other) => this.consumers[other]?.push(project));
    });
  }

  public project(index: number): MapProject {
    return this.data.projects[index] as MapProject;
  }

  public projectAt(folder: number): number | undefined {
    return this.projectAtFolder.get(folder);
  }

  /** The innermost project that holds a folder. */
  public ownerOf(folder: number): number | undefined {
    return this.estimator.owners[folder];
  }

  public holdsProjects(folder: number): boolean {
    return this.containers.has(folder);
  }

  /** From the root to the folder. */
  public pathTo(folder: number): number[] {
    return folder === 0 ? [0] : [...this.pathTo(this.data.folders.parents[folder] ?? 0), folder];
  }

  public nameOf(folder: number): string {
    return this.data.folders.names[folder] || this.data.title;
  }

  /** With `isTopLevel`, just the files directly in it count. */
  public filesIn(folder: number, isTopLevel = false): { all: number; held: number } {
    const { files, held } = this.data.folders;
    return isTopLevel
      ? { all: files[folder] ?? 0, held: held[folder] ?? 0 }
      : { all: this.estimator.filesUnder(folder), held: this.held[folder] ?? 0 };
  }

  public stateOf(folder: number, isTopLevel = false): State {
    const owner = this.ownerOf(folder);
    const { state, folder: home } = owner === undefined ? {} : this.project(owner);
    if (state && !isTopLevel && this.projectAt(folder) !== undefined) return state;
    const { all, held } = this.filesIn(folder, isTopLevel);
    if (held === 0) return 'absent';
    // The state of a project at the root says nothing of the folders in it.
    if (home !== 0 && (state === 'borrowed' || state === 'skeleton')) return state;
    return held === all ? 'whole' : 'partial';
  }
}
