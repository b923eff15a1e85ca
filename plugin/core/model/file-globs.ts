// The same file in many folders, such as `packages/*/package.json`. Git tries each pattern on every path, so one glob
// is far cheaper than a pattern a file. Pure.
import { baseName, childOf, groupBy, parentOf } from '../support/paths';
import type { FileTree, TreeEntry } from './tree';

/** Stands for the whole name of one folder. There is no other wildcard. */
export const ANY_FOLDER = '*';

/** Up to this many files are named one by one, where their glob would take as many others. */
const NAMED_AT_MOST = 20;

export class FileGlobs {
  public readonly all: readonly string[];
  private readonly byName: Map<string, string[][]>;
  private readonly folders: string[][];

  /** `fold` makes the spellings equal that Git takes for one. */
  public constructor(
    globs: Iterable<string>,
    private readonly fold: (path: string) => string = (path): string => path,
  ) {
    this.all = [...new Set(globs)].sort();
    const split = this.all.map((glob) => fold(glob).split('/'));
    this.byName = groupBy(split, (names) => names.at(-1) ?? '');
    this.folders = [...new Set(this.all.map(parentOf))].map((folder) => fold(folder).split('/'));
  }

  public match(file: string): boolean {
    const globs = this.all.length > 0 ? this.byName.get(this.fold(baseName(file))) : undefined;
    const names = globs ? this.fold(file).split('/') : [];
    return globs?.some((glob) => glob.length === names.length && startsLike(glob, names)) ?? false;
  }

  /** Whether a file beneath this folder could match. */
  public leadInto(folder: string): boolean {
    const names = this.all.length > 0 ? this.fold(folder).split('/') : [];
    return this.folders.some((glob) => glob.length >= names.length && startsLike(glob, names));
  }

  public entriesIn(tree: FileTree): TreeEntry[] {
    const names = new Set(this.all.map(baseName));
    return [...names].flatMap((name) => tree.named(name)).filter(({ path }) => this.match(path));
  }
}

function startsLike(glob: readonly string[], names: readonly string[]): boolean {
  return names.every((name, index) => glob[index] === name || glob[index] === ANY_FOLDER);
}

/** Few globs that match these files. They may match other files of the same name and depth too. */
export function globsFor(files: Iterable<string>, tree: FileTree): string[] {
  const groups = groupBy(new Set(files), (file) => {
    const names = file.split('/');
    return [names.length > 2 ? names[0] : '', names.length, names.at(-1)].join('/');
  });
  return [...groups.values()].flatMap((group) => {
    const split = group.map((file) => file.split('/'));
    const glob = (split[0] ?? [])
      .map((name, index) => (split.every((names) => names[index] === name) ? name : ANY_FOLDER))
      .reduce(childOf, '');
    const takesTooMany =
      group.length <= NAMED_AT_MOST && new FileGlobs([glob]).entriesIn(tree).length > 2 * group.length;
    // Git's pattern would take such a folder whole.
    const takesFolder = tree.foldersNamed(baseName(glob)).some((folder) => new FileGlobs([glob]).match(folder));
    return takesTooMany || takesFolder ? group : glob;
  });
}
