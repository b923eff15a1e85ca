import { fixturesAround } from '../model/fixtures';
import type { Project, ProjectGraph } from '../model/graph';
import type { Layout } from '../model/layout';
import type { FileTree } from '../model/tree';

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

/** `partial` is selected or needed, and lacks a part. `skeleton` is neither, and has some files all the same. */
export type ProjectState = 'whole' | 'partial' | 'skeleton' | 'borrowed' | 'absent';

/** `held` are the projects that a plan brings, and `borrowed` those that are there for a loan. */
export function projectStates(
  graph: ProjectGraph,
  tree: FileTree,
  layout: Layout | undefined,
  { held, borrowed }: { held: readonly { name: string }[]; borrowed: Iterable<string> },
): (project: Project) => ProjectState {
  const lacking = lackingFiles(graph, tree, layout);
  const [heldNames, loan] = [new Set(held.map(({ name }) => name)), new Set(borrowed)];
  return ({ name, root }) => {
    if (loan.has(name)) return 'borrowed';
    if (!lacking.has(name)) return 'whole';
    if (heldNames.has(name)) return 'partial';
    return layout?.countIn(tree, root) === 0 ? 'absent' : 'skeleton';
  };
}
