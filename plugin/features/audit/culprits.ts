// Narrows a difference down to the absent folders that cause it. Pure.
import type { Layout } from '../../core/model/layout';
import type { FileTree } from '../../core/model/tree';

export interface Search {
  tree: FileTree;
  layout: Layout;
  /** Runs the command with this layout, and says whether the difference is gone. */
  cures: (layout: Layout) => Promise<boolean>;
  /** What the command printed without the folders. One that it names is tried first. */
  output: string;
}

/** A smallest part of `items` that suffices, given that all of them do and none do not. */
async function fewest(items: string[], suffice: (items: string[]) => Promise<boolean>): Promise<string[]> {
  if (items.length <= 1) return items;
  const [first, second] = [items.slice(0, items.length >> 1), items.slice(items.length >> 1)];
  if (await suffice(first)) return fewest(first, suffice);
  if (await suffice(second)) return fewest(second, suffice);
  const ofFirst = await fewest(first, (some) => suffice([...some, ...second]));
  return [...ofFirst, ...(await fewest(second, (some) => suffice([...ofFirst, ...some])))];
}

/** The parts of `folder` that end the difference, given that all of it does. `others` are checked out in each run. */
async function narrow(search: Search, folder: string, others: readonly string[]): Promise<string[]> {
  const { tree, layout, output } = search;
  const { entries, folders } = tree.children(folder);
  const absent = folders.filter((child) => tree.entriesUnder(child).some(({ path }) => !layout.holds(path)));
  const suffice = (some: string[]): Promise<boolean> =>
    search.cures(layout.plus({ whole: [...others, ...some], topLevel: [folder] }));
  if (absent.length === 0) return [folder];
  if (entries.some(({ path }) => !layout.holds(path)) && (await suffice([]))) return [folder];
  const named = absent.filter((child) => output.includes(child));
  const isNamed = named.length > 0 && named.length < absent.length && (await suffice(named));
  const needed = await fewest(isNamed ? named : absent, suffice);
  const found: string[] = [];
  for (const [index, child] of needed.entries()) {
    found.push(...(await narrow(search, child, [...others, ...found, ...needed.slice(index + 1)])));
  }
  const isAllOfIt = absent.length > 1 && absent.every((child) => found.includes(child));
  return isAllOfIt && !layout.hasFolder(folder) ? [folder] : found;
}

/** The folders that end the difference. If `cures` runs out of tries, they are only wider than they need to be. */
export function findCulprits(search: Search): Promise<string[]> {
  return narrow(search, '', []);
}
