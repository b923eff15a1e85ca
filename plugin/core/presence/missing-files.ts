// Which files of a project or a folder are outside a layout. presence.ts says what that means for a task.
import type { Session } from '../git/session';
import { fixturesAround } from '../model/fixtures';
import type { Project, ProjectGraph } from '../model/graph';
import type { Layout } from '../model/layout';
import type { FileTree } from '../model/tree';
import type { Revision } from '../revision/revision';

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
  const lacking = new Map<string, string>();
  for (const { name, root } of graph.projects) {
    const file = firstMissingFile(tree, layout, root, (folder) => isOf(name, folder));
    if (file !== undefined) lacking.set(name, file);
  }
  return lacking;
}

export function partialProjects(graph: ProjectGraph, tree: FileTree, layout: Layout | undefined): Set<string> {
  return new Set(lackingFiles(graph, tree, layout).keys());
}

/** The projects that lack some of their files in this checkout. */
export function partialOnDisk(graph: ProjectGraph, { repo, revision }: Session & { revision: Revision }): Set<string> {
  return partialProjects(graph, revision.tree, repo.layout);
}

/** Whether the tool cannot see some of the projects, since not even their manifests are there. */
export function hidesProjects({ graph }: { graph: ProjectGraph }, layout: Layout): boolean {
  return graph.projects.some(({ root }) => !layout.hasFolder(root));
}

/** A folder that a project needs. The skeleton's have no project. */
type NeededFolder = { folder: string; isWhole: boolean; project?: string };

/** For each project with a need that the layout does not serve, one file that it lacks. */
export function unmetNeeds(needs: readonly NeededFolder[], layout: Layout, tree: FileTree): Map<string, string> {
  const absent = new Map<string, string>();
  for (const { project = '', folder, isWhole } of needs) {
    const file = absent.get(project) ?? firstMissingFile(tree, layout, folder, (inner) => isWhole || inner === folder);
    if (file !== undefined) absent.set(project, file);
  }
  return absent;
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
