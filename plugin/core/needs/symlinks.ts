// The targets of the symbolic links that a layout holds.
import { SYMLINK_MODE, type FileTree, type TreeEntry } from '../model/tree';
import type { Revision } from '../revision/revision';
import { closestIn, isWithin, parentOf, resolveInside } from '../support/paths';
import type { Need } from './need';

export interface Link {
  path: string;
  /** The tracked path that it leads to, or the next link on the way there. */
  target: string;
}

/** The links among these entries that lead to something tracked. */
export async function trackedLinks({ tree, blobs }: Revision, entries: readonly TreeEntry[]): Promise<Link[]> {
  const links = new Map(entries.filter(({ mode }) => mode === SYMLINK_MODE).map((entry) => [entry.path, entry]));
  await blobs.load([...links.values()]);
  return [...links].flatMap(([path, entry]) => {
    const text = String(blobs.get(entry));
    const written = text.startsWith('/') ? undefined : resolveInside(parentOf(path), text);
    if (written === undefined) return [];
    const onTheWay = closestIn({ has: (folder) => folder !== '' && tree.entry(folder) !== undefined }, written);
    return onTheWay !== undefined || tree.isFolder(written) ? { path, target: onTheWay ?? written } : [];
  });
}

/** Where nothing follows a link, the top level of its folder is enough to keep it from dangling. */
export function linkNeed(tree: FileTree, { path, target }: Link, isFollowed: boolean): Need {
  const isFile = tree.isFile(target);
  const isWhole = !isFile && (isFollowed || tree.children(target).entries.length === 0) && !isWithin(target, path);
  return { folder: isFile ? parentOf(target) : target, isWhole, file: path, line: 1 };
}
