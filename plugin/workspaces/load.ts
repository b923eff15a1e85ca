import { teamHooksDir } from '../git/hooks/dispatcher';
import type { FileTree, TreeEntry } from '../planning/tree';
import { SPARO_PROFILES_FOLDER } from '../profiles/catalog';
import { settingsFile, SPARSE_FOLDER } from '../profiles/settings';
import { findFolders } from '../profiles/written-paths';
import { pathInside } from '../support/disk';
import { childOf, parentOf } from '../support/paths';
import type { Site } from './tool';
import { TOOLS } from './tools';
import { mergeSkeletons } from './workspace';
import type { LoadOptions, Workspace } from './workspace';

/** No hook runs from a folder that is outside the cone. */
const HOOK_FOLDERS = ['.husky', '.githooks'];

export async function loadWorkspace(site: Site, options: LoadOptions): Promise<Workspace> {
  const { repo, revision, place, warnings } = site;
  const workspace = await place.tool.load(site, options);
  const optional = place.homes.flatMap((home) =>
    [SPARO_PROFILES_FOLDER, SPARSE_FOLDER, ...HOOK_FOLDERS].map((name) => childOf(home, name)),
  );
  const hooks = pathInside(repo.root, teamHooksDir(repo));
  const scope = { revision, bases: place.homes, warnings };
  const whole = [
    // Even before it exists, so that a first profile can be added.
    childOf(place.root, SPARSE_FOLDER),
    ...[...optional, ...(hooks ? [hooks] : [])].filter((folder) => revision.tree.isFolder(folder)),
    ...findFolders(place.settings.skeletonFolders, `${settingsFile(place.root)}: skeletonFolders`, scope),
  ];
  const topLevel = [place.root, ...workspace.graph.projects.map((project) => project.root)];
  return { ...workspace, skeleton: mergeSkeletons(workspace.skeleton, { whole, topLevel }) };
}

/** The files that planning may read, by their names alone, so that one round trip can fetch them all. */
export function planningFiles(tree: FileTree): TreeEntry[] {
  const found = TOOLS.map((tool) => ({ tool, markers: tree.named(tool.marker ?? '') })).filter(
    ({ markers }) => markers.length > 0,
  );
  const markers = found.flatMap((entry) => entry.markers);
  const homes = new Set(['', ...markers.map((entry) => parentOf(entry.path))]);
  const folders = [SPARSE_FOLDER, SPARO_PROFILES_FOLDER, ...found.flatMap(({ tool }) => tool.configFolders)];
  return [
    ...markers,
    ...[...homes]
      .flatMap((home) => folders.flatMap((folder) => tree.entriesUnder(childOf(home, folder))))
      .filter((entry) => /\.(json|txt)$/.test(entry.path)),
    ...['.gitattributes', ...found.flatMap(({ tool }) => tool.manifests)].flatMap((name) => tree.named(name)),
  ];
}
