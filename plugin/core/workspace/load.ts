import type { Toolbox } from '../extensions';
import { teamHooksDir } from '../hooks/dispatcher';
import { DEEP_CONFIG } from '../model/questions';
import type { FileTree, TreeEntry } from '../model/tree';
import type { Seed } from '../needs/need';
import { isReadable } from '../needs/parse';
import { configsIn, dotFolders, editorSettings, gradleFolders, HOOK_FOLDERS, hookFiles } from '../needs/seeds';
import { SETUP_FOLDERS, SPARO_PROFILES_FOLDER } from '../profiles/catalog';
import { settingsFile, SPARSE_FOLDER } from '../profiles/settings';
import { findFolders } from '../revision/written-paths';
import { pathInside } from '../support/disk';
import { childOf, parentOf, pathsOf } from '../support/paths';
import { unique } from '../support/text';
import { shallowest } from './locate';
import { mergeSkeletons, type Projects } from './projects';
import type { Workspace } from './tool';

function rootConfigs(tree: FileTree, home: string, topLevel: string[]): string[] {
  const dockerfiles = topLevel.filter((file) => DEEP_CONFIG.test(file));
  return [...configsIn(tree, home, topLevel), ...dockerfiles, ...editorSettings(tree, home)];
}

export async function loadProjects(workspace: Workspace): Promise<Projects> {
  const { repo, revision, tool, homes, workspaceRoot, settings } = workspace;
  const loaded = await tool.load(workspace);
  const warnings: string[] = [];
  const { tree } = revision;
  const existing = (names: readonly string[], parents = homes): string[] =>
    parents.flatMap((parent) => names.map((name) => childOf(parent, name))).filter((folder) => tree.isFolder(folder));
  const teamHooks = pathInside(repo.root, teamHooksDir(repo));
  const hooks = unique(existing(HOOK_FOLDERS), teamHooks && tree.isFolder(teamHooks) ? [teamHooks] : []);
  const scope = { revision, bases: homes, warnings };
  const whole = [
    // Even before it exists, so that a first profile can be added.
    childOf(workspaceRoot, SPARSE_FOLDER),
    ...existing([SPARO_PROFILES_FOLDER, SPARSE_FOLDER]),
    ...hooks,
    ...(await gradleFolders(revision, workspaceRoot)),
    ...findFolders(settings.skeletonFolders, `${settingsFile(workspaceRoot)}: skeletonFolders`, scope),
  ];
  const dotted = homes.map((home) => dotFolders(tree, home));
  const conventional = existing(tool.skeletonFolders, [workspaceRoot]);
  const seedOf = (home: string): Seed => {
    const configs = rootConfigs(tree, home, revision.filesIn(home));
    return { homes: [home], files: configs.filter((file) => parentOf(file) !== childOf(home, 'config')) };
  };
  const seeds = [...homes.map(seedOf), { homes: homes.toReversed(), files: hookFiles(tree, hooks) }];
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
  const rootsOf = ({ tool, markers }: (typeof found)[number]): string[] => {
    const roots = markers.map((entry) => parentOf(entry.path));
    return tool.confirm ? shallowest(roots) : roots;
  };
  const homes = unique([''], found.flatMap(rootsOf));
  const inHomes = (names: readonly string[]): string[] =>
    homes.flatMap((home) => names.map((name) => childOf(home, name)));
  const configs = homes.flatMap((home) => rootConfigs(tree, home, pathsOf(tree.children(home).entries)));
  const folders = [...SETUP_FOLDERS, ...found.flatMap(({ tool }) => tool.configFolders)];
  return [
    ...found.flatMap(({ markers }) => markers),
    ...tree.entriesAt([...configs, ...hookFiles(tree, inHomes(HOOK_FOLDERS)), ...inHomes(lockfiles)]),
    ...tree.links(),
    ...inHomes(folders)
      .flatMap((folder) => tree.entriesUnder(folder))
      .filter((entry) => isReadable(entry.path) || entry.path.endsWith('.txt')),
    ...['.gitattributes', ...found.flatMap(({ tool }) => tool.manifests)].flatMap((name) => tree.named(name)),
  ];
}
