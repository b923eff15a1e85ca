import { childOf, closestIn, parentOf, withAncestors } from '../support/paths';
import { sortedUnique } from '../support/text';
import type { FileTree, TreeEntry } from './tree';

export type LayoutMode = 'full' | 'cone' | 'files';

export interface LayoutParts {
  /** Folders with everything beneath them. */
  whole?: Iterable<string>;
  /** Folders with just the files directly in them. */
  topLevel?: Iterable<string>;
  files?: Iterable<string>;
}

/** Which paths a working tree holds: the meaning of a sparse-checkout file. */
export class Layout {
  public static readonly FULL: Layout = new Layout('full', { whole: [''] });

  public readonly mode: LayoutMode;
  public readonly whole: ReadonlySet<string>;
  public readonly topLevel: ReadonlySet<string>;
  public readonly files: ReadonlySet<string>;
  private fileFolders?: ReadonlySet<string>;

  /** Drops what other parts imply, and adds what Git's cone mode implies: the top level of every ancestor. */
  public constructor(mode: LayoutMode, parts: LayoutParts) {
    const given = new Set(parts.whole);
    const whole = [...given].filter((folder) => folder === '' || closestIn(given, parentOf(folder)) === undefined);
    const topLevel = [...(parts.topLevel ?? [])];
    this.mode = mode;
    this.whole = new Set(whole.sort());
    const shallow = mode === 'cone' ? withAncestors(['', ...topLevel, ...whole.map(parentOf)]) : topLevel;
    this.topLevel = new Set([...shallow].filter((folder) => !this.holdsWhole(folder)).sort());
    this.files = new Set(sortedUnique(parts.files ?? []).filter((file) => !this.holdsByFolder(file)));
  }

  public holds(file: string): boolean {
    return this.files.has(file) || this.holdsByFolder(file);
  }

  public holdsWhole(folder: string): boolean {
    return closestIn(this.whole, folder) !== undefined;
  }

  /** Whether the folder is on disk at all, so that an untracked file in it has a place. */
  public hasFolder(folder: string): boolean {
    this.fileFolders ??= withAncestors(['', ...[...this.files, ...this.whole].map(parentOf)]);
    return this.topLevel.has(folder) || this.fileFolders.has(folder) || this.holdsWhole(folder);
  }

  public plus(more: LayoutParts): Layout {
    return new Layout(this.mode, {
      whole: [...this.whole, ...(more.whole ?? [])],
      topLevel: [...this.topLevel, ...(more.topLevel ?? [])],
      files: [...this.files, ...(more.files ?? [])],
    });
  }

  public entriesIn(tree: FileTree): TreeEntry[] {
    // A submodule is one entry, which its parent's top level may hold already.
    const single = [...this.files, ...[...this.whole].filter((folder) => !this.topLevel.has(parentOf(folder)))];
    return [
      ...[...this.topLevel].flatMap((folder) => tree.children(folder).entries),
      ...[...this.whole].flatMap((folder) => tree.entriesUnder(folder)),
      ...single.flatMap((path) => tree.entry(path) ?? []),
    ];
  }

  /**
   * The folders as `git sparse-checkout set --cone` takes them. That command has no word for "just the top
   * level", so such a folder is given through a child that does not exist: `apps/x/_`.
   */
  public coneFolders(exists: (path: string) => boolean): string[] {
    const implied = withAncestors(['', ...[...this.whole, ...this.topLevel].map(parentOf)]);
    const placeholders = [...this.topLevel]
      .filter((folder) => !implied.has(folder))
      .map((folder) => {
        let placeholder = childOf(folder, '_');
        while (exists(placeholder)) placeholder += '_';
        return placeholder;
      });
    return [...this.whole, ...placeholders].filter((folder) => folder !== '').sort();
  }

  private holdsByFolder(file: string): boolean {
    return this.topLevel.has(parentOf(file)) || this.holdsWhole(file);
  }
}
