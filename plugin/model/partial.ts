import { fixturesAround } from './fixtures';
import type { ProjectGraph } from './graph';
import type { Layout } from './layout';
import type { FileTree } from './tree';

/** A file in or beneath the folder that is outside the layout. Only the folders that `counts` accepts are looked into. */
export function firstMissingFile(
  tree: FileTree,
  layout: Layout | undefined,
  folder = '',
  counts: (folder: string) => boolean = () => true,
): string | undefined {
  if (layout?.holdsWhole(folder) || !counts(folder)) return undefined;
  const { entries, folders } = tree.children(folder);
  let found = entries.find((entry) => !layout?.holds(entry.path))?.path;
  for (const child of folders) found ??= firstMissingFile(tree, layout, child, counts);
  return found;
}

/** The projects that have files of their own outside the layout, each with one such file. */
export function lackingFiles(
  graph: ProjectGraph,
  tree: FileTree,
  layout: Layout | undefined,
  which?: 'fixtures aside',
): Map<string, string> {
  const isOf = (name: string, folder: string): boolean =>
    graph.ownerOf(folder)?.name === name && !(which && fixturesAround(graph, folder) !== undefined);
  return new Map(
    graph.projects.flatMap(({ name, root }): [string, string][] => {
      const file = firstMissingFile(tree, layout, root, (folder) => isOf(name, folder));
      return file === undefined ? [] : [[name, file]];
    }),
  );
}

export function partialProjects(graph: ProjectGraph, tree: FileTree, layout: Layout | undefined): Set<string> {
  return new Set(lackingFiles(graph, tree, layout).keys());
}
