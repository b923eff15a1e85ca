// Packages outside the workspace, each with a lockfile of its own. One is a project only for a selection that names it.
import { extensions } from '../extensions';
import { pathArgument, projectsNamedBy, spellingsOf } from '../model/arguments';
import type { Request } from '../model/assemble';
import { ProjectGraph, type Project } from '../model/graph';
import { objectIfValid } from '../profiles/json';
import type { Revision } from '../revision/revision';
import { childOf, parentOf, pathsOf, resolveInside } from '../support/paths';
import { unique } from '../support/text';
import { asText, textsIn } from '../support/values';

export function hasOwnLockfile({ tree }: Revision, folder: string, lockfiles: readonly string[]): boolean {
  const has = (name: string): boolean => tree.isFile(childOf(folder, name));
  return has('package.json') && lockfiles.some(has);
}

function namesNothing(argument: string, graph: ProjectGraph): boolean {
  try {
    projectsNamedBy(argument, { graph, changedSince: new Map() });
    return false;
  } catch {
    return true;
  }
}

/** The graph, with the standalone packages that these requests name by a selector or as a folder. */
export async function withStandalone(
  revision: Revision,
  graph: ProjectGraph,
  requests: readonly Request[],
): Promise<ProjectGraph> {
  const unknown = requests
    .flatMap(({ selectors }) => selectors.map(({ argument }) => argument))
    .filter((argument) => namesNothing(argument, graph));
  const paths = unknown.flatMap((argument) => pathArgument(argument) ?? []);
  const asked = [
    ...requests.flatMap((request) => request.includeFolders),
    ...paths.flatMap((path) => resolveInside(path.startsWith('/') ? '' : graph.root, path) ?? []),
  ];
  const { lockfiles } = await extensions().toolbox();
  const locked = unknown.length > paths.length ? lockfiles.flatMap((name) => revision.tree.named(name)) : [];
  const folders = unique(asked, pathsOf(locked).map(parentOf)).filter(
    (folder) =>
      folder !== graph.root && graph.ownerOf(folder)?.root !== folder && hasOwnLockfile(revision, folder, lockfiles),
  );
  const manifests = await revision.read(folders.map((folder) => childOf(folder, 'package.json')));
  const found = [...manifests].flatMap(([file, bytes]): Project[] => {
    const manifest = objectIfValid(file, bytes);
    const [root, name = ''] = [parentOf(file), asText(manifest.name)];
    if (!asked.includes(root) && !unknown.some((argument) => spellingsOf(name).includes(argument))) return [];
    const dependencies = textsIn([manifest.dependencies, manifest.devDependencies])
      .flatMap((spec) => /^(?:file|link|portal):(.+)/.exec(spec)?.[1] ?? [])
      .flatMap((path) => graph.where((project) => project.root === resolveInside(root, path)));
    return [{ name, root, tags: [], dependencies, isStandalone: true }];
  });
  if (found.length === 0) return graph;
  const hasUniqueName = ({ name }: Project): boolean =>
    name !== '' && !graph.get(name) && found.filter((other) => other.name === name).length === 1;
  const added = found.map((one) => (hasUniqueName(one) ? one : { ...one, name: one.root, packageName: one.name }));
  return new ProjectGraph({ ...graph, projects: [...graph.projects, ...added] });
}
