// What the checkout lacks of a commit's files. Pure.
import type { ProjectRoots } from '../../core/hooks/layout-list';
import type { Layout } from '../../core/model/layout';
import type { FileTree } from '../../core/model/tree';
import { closestIn } from '../../core/support/paths';

export class Absence {
  private readonly lacking = new Map<string, string[]>();
  private readonly byName = new Map<string, string[]>();

  public constructor(
    public readonly layout: Layout,
    public readonly tree: FileTree,
    private readonly roots: ProjectRoots,
  ) {
    for (const [root, { names }] of roots) {
      for (const name of new Set(names)) this.byName.set(name, [...this.projectsNamed(name), root]);
    }
  }

  /** The folders of the projects whose package or folder has this name. */
  public projectsNamed(name: string): string[] {
    return this.byName.get(name) ?? [];
  }

  /** The folder of the project that a path belongs to. */
  public projectOf(path: string): string | undefined {
    return closestIn(this.roots, path);
  }

  /** The absent files in a folder, less those of a project that is nested in it. */
  public filesIn(folder: string): string[] {
    const files =
      this.lacking.get(folder) ??
      (this.layout.holdsWhole(folder) ? [] : this.tree.entriesUnder(folder))
        .map(({ path }) => path)
        .filter((path) => !this.layout.holds(path) && this.projectOf(path) === this.projectOf(folder));
    this.lacking.set(folder, files);
    return files;
  }

  /** The folder of the path's project, if that is not selected and has absent files. */
  public absentProjectOf(path: string): string | undefined {
    const root = this.projectOf(path);
    return root !== undefined && !this.roots.get(root)?.isHeld && this.filesIn(root).length > 0 ? root : undefined;
  }

  /** Whether the commit has this file or folder, while the disk lacks it or has only a skeleton there. */
  public hides(path: string): boolean {
    const isFile = this.tree.isFile(path);
    if (!isFile && !this.tree.isFolder(path)) return false;
    return (
      !(isFile ? this.layout.holds(path) : this.layout.hasFolder(path)) || this.absentProjectOf(path) !== undefined
    );
  }
}
