// A generator fires no hook and sees only the disk, so it moves a project without its absent files and dependents.
import * as path from 'node:path';
import type { Project } from '../../core/model/graph';
import { partialOnDisk } from '../../core/presence/missing-files';
import { objectAt } from '../../core/profiles/json';
import { exists } from '../../core/support/disk';
import { childOf, groupBy } from '../../core/support/paths';
import { inlineList } from '../../core/support/text';
import { asText } from '../../core/support/values';
import type { Workspace } from '../../core/workspace/tool';
import type { GraphFile } from './graph-facts';
import { toProjectGraph } from './graph-file';

const MANIFESTS = ['project.json', 'package.json'];

/** Whether the project that the graph knows is no longer in its folder under its name. */
async function isGone({ repo, revision }: Workspace, { name, root }: Project): Promise<boolean> {
  const manifests = MANIFESTS.map((file) => childOf(root, file));
  const committed = manifests.filter((file) => revision.tree.isFile(file));
  const isDeleted = (file: string): boolean => repo.layout?.holds(file) === true && !exists(path.join(repo.root, file));
  const marks = committed.length > 0 ? committed : revision.tree.children(root).entries.map((entry) => entry.path);
  if (marks.length > 0 ? marks.every(isDeleted) : !exists(path.join(repo.root, root))) return true;
  const own = asText((await objectAt(revision, manifests[0] ?? '')).name);
  return own !== undefined && own !== name;
}

export async function halfMovedProjects(workspace: Workspace, file: GraphFile): Promise<string[]> {
  const { repo, revision, workspaceRoot } = workspace;
  if (!revision.isWorkingTree || repo.layout?.mode !== 'cone') return [];
  const graph = toProjectGraph(file, workspaceRoot);
  const partial = partialOnDisk(graph, workspace);
  // After a rename two names share a folder, and only one of them owns it.
  const partialRoots = new Set([...partial].map((name) => graph.get(name)?.root));
  const lacksFiles = (name: string): boolean => partialRoots.has(graph.get(name)?.root);
  const dependents = groupBy(
    [...partial].flatMap((source) =>
      Object.keys(file.projects[source]?.edges ?? {}).map((target) => ({ source, target })),
    ),
    (edge) => edge.target,
  );
  // An edge to a removed project names no project. Neither does one to a package, but that has a prefix such as `npm:`.
  const gone = [...dependents.keys()].filter((name) => !graph.get(name) && !name.includes(':'));
  for (const project of graph.projects.filter(({ name }) => lacksFiles(name) || dependents.has(name))) {
    if (await isGone(workspace, project)) gone.push(project.name);
  }
  return gone.sort().map((name) => {
    const absent = (dependents.get(name) ?? []).map((edge) => edge.source);
    const lacking = [
      lacksFiles(name) ? 'some of its files' : [],
      absent.length > 0 ? `its dependents ${inlineList(absent)}` : [],
    ].flat();
    return (
      `${name} was moved, renamed or removed while ${lacking.join(' and ')} were not checked out, so those did not follow. ` +
      'Undo that, and do it again as "monosparse run -- nx g ...". If they did follow, run "monosparse graph --update".'
    );
  });
}
