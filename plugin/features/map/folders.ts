// The repository's folders as the page takes them. Pure.
import type { Layout } from '../../core/model/layout';
import type { FileTree } from '../../core/model/tree';
import { baseName, closestIn, parentOf } from '../../core/support/paths';
import type { Folders, Share } from './page-data';

export class FolderTable {
  public readonly folders: Folders = { names: [''], parents: [0], files: [0], held: [0] };
  private readonly positions = new Map([['', 0]]);

  /** Git lists the files of a folder together, so each folder is met just before those beneath it. */
  public constructor(tree: FileTree, layout: Layout) {
    const { files, held } = this.folders;
    for (const file of tree.paths()) {
      const folder = this.add(parentOf(file));
      files[folder] = (files[folder] ?? 0) + 1;
      if (layout.holds(file)) held[folder] = (held[folder] ?? 0) + 1;
    }
  }

  /** A project that no commit has yet has no folder of its own here. */
  public closestTo(folder: string): number {
    return this.positions.get(closestIn(this.positions, folder) ?? '') ?? 0;
  }

  public positionsOf(folders: Iterable<string>): number[] {
    return [...folders].flatMap((folder) => this.positions.get(folder) ?? []);
  }

  public shareOf({ whole, topLevel }: Layout): Pick<Share, 'whole' | 'topLevel'> {
    return { whole: this.positionsOf(whole), topLevel: this.positionsOf(topLevel) };
  }

  private add(folder: string): number {
    const known = this.positions.get(folder);
    if (known !== undefined) return known;
    const { names, parents, files, held } = this.folders;
    parents.push(this.add(parentOf(folder)));
    names.push(baseName(folder));
    [files, held].forEach((counts) => counts.push(0));
    this.positions.set(folder, names.length - 1);
    return names.length - 1;
  }
}
