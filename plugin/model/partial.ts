import type { ProjectGraph } from './graph';
import type { Layout } from './layout';
import type { FileTree } from './tree';

/** The projects that have files of their own outside the layout. */
export function partialProjects(graph: ProjectGraph, tree: FileTree, layout: Layout | undefined): Set<string> {
  const lacksFiles = (name: string, folder: string): boolean => {
    if (graph.ownerOf(folder)?.name !== name || layout?.holdsWhole(folder)) return false;
    const { entries, folders } = tree.children(folder);
    return entries.some((entry) => !layout?.holds(entry.path)) || folders.some((child) => lacksFiles(name, child));
  };
  return new Set(graph.where((project) => lacksFiles(project.name, project.root)));
}
