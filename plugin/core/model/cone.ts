// Cone arithmetic. A cone can only add folders, so "this folder less that one" becomes a list of siblings.
import { closestIn, groupBy, parentOf, pathsOf, withAncestors } from '../support/paths';
import { Layout } from './layout';
import { SUBMODULE_MODE, type FileTree } from './tree';

/** The folders that one request asks for. A layout is the union of several. */
export interface Region {
  /** The closest marked ancestor decides: true takes a folder, false leaves a hole in a taken one. */
  marks: ReadonlyMap<string, boolean>;
  /** Folders of which just the top-level files are wanted. */
  topLevel: readonly string[];
  /** Wins over both, at any depth. */
  excluded: ReadonlySet<string>;
}

export function regionOf(
  whole: Iterable<string>,
  topLevel: readonly string[] = [],
  excluded = new Set<string>(),
): Region {
  return { marks: new Map(Array.from(whole, (folder) => [folder, true])), topLevel, excluded };
}

function allows(region: Region, folder: string): boolean {
  return closestIn(region.excluded, folder) === undefined;
}

export function takes(region: Region, folder: string): boolean {
  const mark = closestIn(region.marks, folder);
  return mark !== undefined && region.marks.get(mark) === true && allows(region, folder);
}

export function coneOf(regions: readonly Region[], tree: FileTree): Layout {
  const topLevel = new Set(regions.flatMap((region) => region.topLevel.filter((folder) => allows(region, folder))));
  const taken = (folder: string): boolean => regions.some((region) => takes(region, folder));
  const ruled = withAncestors(
    regions.flatMap((region) => [...region.marks.keys(), ...region.excluded, ...region.topLevel]),
  );
  const ruledChildren = groupBy([...ruled].filter(Boolean), parentOf);
  const submodules = new Set(tree.submodules().map((entry) => entry.path));

  /** The whole folders at or beneath `folder`. Notes on the way which others need their top level. */
  const visit = (folder: string): string[] => {
    const isTaken = taken(folder);
    const deeper = ruledChildren.get(folder) ?? [];
    if (submodules.has(folder)) {
      // This repository's cone cannot reach into a submodule, so asking for part of one takes all of it.
      const isWanted = (path: string): boolean =>
        taken(path) || topLevel.has(path) || (ruledChildren.get(path) ?? []).some(isWanted);
      return isWanted(folder) ? [folder] : [];
    }
    if (deeper.length === 0 && folder !== '') return isTaken ? [folder] : [];
    if (!isTaken) return deeper.flatMap(visit);
    const { entries, folders } = tree.children(folder);
    const links = pathsOf(entries.filter((entry) => entry.mode === SUBMODULE_MODE));
    const children = new Set([...folders, ...links, ...deeper]);
    const whole = [...children].flatMap(visit);
    if (folder !== '' && whole.length === children.size && whole.every((child) => children.has(child))) return [folder];
    topLevel.add(folder);
    return whole;
  };
  const whole = visit('');
  return new Layout('cone', { whole, topLevel });
}
