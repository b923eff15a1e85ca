import { baseName, childOf, closestIn, parentOf, withAncestors } from '../support/paths';
import { sortedUnique } from '../support/text';
import { FileGlobs } from './file-globs';
import type { FileTree, TreeEntry } from './tree';

export type LayoutMode = 'full' | 'cone' | 'files';

export interface LayoutParts {
  /** Folders with everything beneath them. */
  whole?: Iterable<string>;
  /** Folders with just the files directly in them. */
  topLevel?: Iterable<string>;
  files?: Iterable<string>;
  /** Files beside a cone, where `*` stands for any one folder. */
  globs?: Iterable<string>;
}

/** Git folds ASCII letters only. */
function foldCase(path: string): string {
  return path.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** Gives each path, and each folder on the way to it, the spelling in which it was first met. */
function firstSpellings(): (path: string) => string {
  const spellings = new Map([['', '']]);
  const spell = (path: string): string => {
    const known = spellings.get(foldCase(path));
    if (known !== undefined) return known;
    const spelling = childOf(spell(parentOf(path)), baseName(path));
    spellings.set(foldCase(path), spelling);
    return spelling;
  };
  return spell;
}

/** Which paths a working tree holds: the meaning of a sparse-checkout file. */
export class Layout {
  public static readonly FULL: Layout = new Layout('full', { whole: [''] });

  public readonly mode: LayoutMode;
  public readonly whole: ReadonlySet<string>;
  public readonly topLevel: ReadonlySet<string>;
  public readonly files: ReadonlySet<string>;
  public readonly globs: FileGlobs;
  private fileFolders?: ReadonlySet<string>;
  private readonly spell: (path: string) => string;

  /** Drops what other parts imply, and adds what Git's cone mode implies: the top level of every ancestor. */
  public constructor(
    mode: LayoutMode,
    parts: LayoutParts,
    private readonly ignoresCase = false,
  ) {
    this.spell = ignoresCase ? firstSpellings() : (path): string => path;
    const given = new Set(Array.from(parts.whole ?? [], this.spell));
    const whole = [...given].filter((folder) => folder === '' || closestIn(given, parentOf(folder)) === undefined);
    const topLevel = Array.from(parts.topLevel ?? [], this.spell);
    this.mode = mode;
    this.whole = new Set(whole.sort());
    const shallow = mode === 'cone' ? withAncestors(['', ...topLevel, ...whole.map(parentOf)]) : topLevel;
    this.topLevel = new Set([...shallow].filter((folder) => !this.holdsWhole(folder)).sort());
    this.files = new Set(
      sortedUnique(Array.from(parts.files ?? [], this.spell)).filter((file) => !this.holdsByFolder(file)),
    );
    this.globs = new FileGlobs(mode === 'cone' ? (parts.globs ?? []) : [], ignoresCase ? foldCase : undefined);
  }

  /** Whether Git's cone mode, which has no globs, can express this layout. Only cone mode allows a sparse index. */
  public get isPlainCone(): boolean {
    return this.mode === 'cone' && this.globs.all.length === 0;
  }

  /** What `plus` and the constructor take. */
  public get parts(): LayoutParts {
    return { whole: this.whole, topLevel: this.topLevel, files: this.files, globs: this.globs.all };
  }

  public holds(file: string): boolean {
    return this.files.has(this.spell(file)) || this.holdsByFolder(file) || this.globs.match(file);
  }

  public holdsTopLevel(folder: string): boolean {
    return this.topLevel.has(this.spell(folder)) || this.holdsWhole(folder);
  }

  public holdsWhole(folder: string): boolean {
    return closestIn(this.whole, this.spell(folder)) !== undefined;
  }

  /** Whether the folder is on disk at all, so that an untracked file in it has a place. */
  public hasFolder(folder: string): boolean {
    this.fileFolders ??= withAncestors(['', ...[...this.files, ...this.whole, ...this.topLevel].map(parentOf)]);
    const spelt = this.spell(folder);
    return (
      this.topLevel.has(spelt) || this.fileFolders.has(spelt) || this.holdsWhole(spelt) || this.globs.leadInto(folder)
    );
  }

  public plus(more: LayoutParts): Layout {
    return new Layout(
      this.mode,
      {
        whole: [...this.whole, ...(more.whole ?? [])],
        topLevel: [...this.topLevel, ...(more.topLevel ?? [])],
        files: [...this.files, ...(more.files ?? [])],
        globs: [...this.globs.all, ...(more.globs ?? [])],
      },
      this.ignoresCase,
    );
  }

  /** What two cones both hold. */
  public sharedWith(other: Layout): Layout {
    const partsIn = (one: Layout, two: Layout): LayoutParts => ({
      whole: [...one.whole].filter((folder) => two.holdsWhole(folder)),
      topLevel: [...one.topLevel].filter((folder) => two.hasFolder(folder)),
    });
    return new Layout('cone', partsIn(this, other), this.ignoresCase).plus(partsIn(other, this));
  }

  /** As Git reads its patterns under `core.ignoreCase`: `apps/a` takes `apps/A` too. */
  public inAnyCase(): Layout {
    return this.mode === 'full' || this.ignoresCase ? this : new Layout(this.mode, this.parts, true);
  }

  /** The entries that the layout holds. With `within`, only those at or beneath that path. */
  public entriesIn(tree: FileTree, within = ''): TreeEntry[] {
    if (within !== '') {
      const file = this.holds(within) ? tree.entry(within) : undefined;
      return file ? [file] : this.hasFolder(within) ? this.entriesBeneath(tree, within) : [];
    }
    // Other spellings cannot be looked up, so they are met on a walk.
    if (this.ignoresCase) return this.entriesBeneath(tree, '');
    // A submodule is one entry, which its parent's top level may hold already.
    const single = [...this.files, ...[...this.whole].filter((folder) => !this.topLevel.has(parentOf(folder)))];
    return [
      ...[...this.topLevel].flatMap((folder) => tree.children(folder).entries),
      ...[...this.whole].flatMap((folder) => tree.entriesUnder(folder)),
      ...single.flatMap((path) => tree.entry(path) ?? []),
      ...this.entriesByGlob(tree),
    ];
  }

  /** How many entries the layout holds beneath a folder. */
  public countIn(tree: FileTree, folder = ''): number {
    if (this.holdsWhole(folder)) return tree.countUnder(folder);
    const { entries, folders } = tree.children(folder);
    const beneath = folders.reduce((sum, child) => sum + (this.hasFolder(child) ? this.countIn(tree, child) : 0), 0);
    return beneath + entries.filter((entry) => this.holds(entry.path)).length;
  }

  /** The entries that the layout holds only because a glob matches them. */
  public entriesByGlob(tree: FileTree): TreeEntry[] {
    return this.globs.entriesIn(tree).filter(({ path }) => !this.holdsByFolder(path) && !this.files.has(path));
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

  private entriesBeneath(tree: FileTree, folder: string): TreeEntry[] {
    if (this.holdsWhole(folder)) return tree.entriesUnder(folder);
    const { entries, folders } = tree.children(folder);
    return [
      ...entries.filter((entry) => this.holds(entry.path)),
      ...folders.flatMap((child) => (this.hasFolder(child) ? this.entriesBeneath(tree, child) : [])),
    ];
  }

  private holdsByFolder(file: string): boolean {
    return this.topLevel.has(this.spell(parentOf(file))) || this.holdsWhole(file);
  }
}
