import type { Toolbox } from '../extensions';
import { teamHooksDir } from '../hooks/dispatcher';
import { DEEP_CONFIG } from '../model/questions';
import type { FileTree, TreeEntry } from '../model/tree';
import { isReadable } from '../needs/parse';
import { configsIn, dotFolders, editorSettings, gradleFolders, HOOK_FOLDERS, hookFiles } from '../needs/seeds';
import { SPARO_PROFILES_FOLDER } from '../profiles/catalog';
import { settingsFile, SPARSE_FOLDER } from '../profiles/settings';
import { findFolders } from '../revision/written-paths';
import { pathInside } from '../support/disk';
import { childOf, parentOf } from '../support/paths';
import { shallowest } from './locate';
import { mergeSkeletons, type Projects } from './projects';
import type { Workspace } from './tool';

function rootConfigs(tree: FileTree, home: string, filesIn: (folder: string) => string[]): string[] {
  const dockerfiles = filesIn(home).filter((file) => DEEP_CONFIG.test(file));
  return [...configsIn(tree, home, filesIn), ...dockerfiles, ...editorSettings(tree, home)];
}

export async function loadProjects(workspace: Workspace): Promise<Projects> {
  const { repo, revision, tool, homes, workspaceRoot, settings } = workspace;
  const loaded = await tool.load(workspace);
  const warnings: string[] = [];
  const { tree } = revision;
  const inHomes = (names: readonly string[]): string[] =>
    homes.flatMap((home) => names.map((name) => childOf(home, name))).filter((folder) => tree.isFolder(folder));
  const configured = [pathInside(repo.root, teamHooksDir(repo)) || []].flat().filter((folder) => tree.isFolder(folder));
  const hooks = [...new Set([...inHomes(HOOK_FOLDERS), ...configured])];
  const scope = { revision, bases: homes, warnings };
  const whole = [
    // Even before it exists, so that a first profile can be added.
    childOf(workspaceRoot, SPARSE_FOLDER),
    ...inHomes([SPARO_PROFILES_FOLDER, SPARSE_FOLDER]),
    ...hooks,
    ...(await gradleFolders(revision, workspaceRoot)),
    ...findFolders(settings.skeletonFolders, `${settingsFile(workspaceRoot)}: skeletonFolders`, scope),
  ];
  const dotted = homes
    .map((home) => dotFolders(tree, home))
    .map(({ whole: conventional, topLevel }) => ({ conventional, topLevel }));
  const conventional = tool.skeletonFolders
    .map((name) => childOf(workspaceRoot, name))
    .filter((folder) => tree.isFolder(folder));
  const seeds = [
    ...homes.map((home) => ({
      homes: [home],
      files: rootConfigs(tree, home, (folder) => revision.filesIn(folder)).filter(
        (file) => parentOf(file) !== childOf(home, 'config'),
      ),
    })),
    { homes: [...homes].reverse(), files: hookFiles(tree, hooks) },
  ];
  workspace.warnings.push(...warnings);
  return {
    ...loaded,
    warnings,
    skeleton: mergeSkeletons(loaded.skeleton, { whole, topLevel: [workspaceRoot], conventional }, ...dotted),
    seeds: [...(loaded.seeds ?? []), ...seeds],
  };
}

/** The files that planning may read, by their names alone, so that one round trip can fetch them all. */
export function planningFiles(tree: FileTree, { tools, lockfiles }: Toolbox): TreeEntry[] {
  const first = tools.find((tool) => tool.markers.some((name) => tree.entry(name)));
  const found = (first && !first.confirm ? [first] : tools)
    .map((tool) => ({ tool, markers: tool.markers.flatMap((name) => tree.named(name)) }))
    .filter(({ markers }) => markers.length > 0);
  const markers = found.flatMap((entry) => entry.markers);
  const homes = new Set([
    '',
    ...found.flatMap(({ tool, markers: own }) => {
      const folders = own.map((entry) => parentOf(entry.path));
      return tool.confirm ? shallowest(folders) : folders;
    }),
  ]);
  const folders = [SPARSE_FOLDER, SPARO_PROFILES_FOLDER, ...found.flatMap(({ tool }) => tool.configFolders)];
  return [
    ...markers,
    ...[...homes]
      .flatMap((home) => [
        ...rootConfigs(tree, home, (folder) => tree.children(folder).entries.map((entry) => entry.path)),
        ...hookFiles(
          tree,
          HOOK_FOLDERS.map((name) => childOf(home, name)),
        ),
        ...lockfiles.map((name) => childOf(home, name)),
      ])
      .flatMap((file) => tree.entry(file) ?? []),
    ...tree.links(),
    ...[...homes]
      .flatMap((home) => folders.flatMap((folder) => tree.entriesUnder(childOf(home, folder))))
      .filter((entry) => isReadable(entry.path) || entry.path.endsWith('.txt')),
    ...['.gitattributes', ...found.flatMap(({ tool }) => tool.manifests)].flatMap((name) => tree.named(name)),
  ];
}
