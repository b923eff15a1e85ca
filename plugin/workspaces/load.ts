import { teamHooksDir } from '../git/hooks/dispatcher';
import type { Repository } from '../git/repository';
import type { Revision } from '../git/revision';
import { ProjectGraph } from '../planning/graph';
import type { FileTree, TreeEntry } from '../planning/tree';
import { SPARO_PROFILES_FOLDER } from '../profiles/catalog';
import { settingsFile, SPARSE_FOLDER } from '../profiles/settings';
import { findFolders } from '../profiles/written-paths';
import { pathInside } from '../support/disk';
import { childOf, parentOf } from '../support/paths';
import type { Place } from './locate';
import { mergeSkeletons } from './workspace';
import type { LoadOptions, Workspace } from './workspace';

/** No hook runs from a folder that is outside the cone. */
const HOOK_FOLDERS = ['.husky', '.githooks'];

export function foldersWorkspace(root: string): Workspace {
  return {
    graph: new ProjectGraph({ kind: 'folders', root, projects: [] }),
    skeleton: { whole: [], topLevel: [] },
    inputsOf: () => Promise.resolve(new Map()),
    changedProjects: () => Promise.resolve([]),
  };
}

async function loadByKind(
  repo: Repository,
  revision: Revision,
  place: Place,
  options: LoadOptions,
): Promise<Workspace> {
  if (place.kind === 'rush') return (await import('./rush/workspace')).loadRush(repo, revision, place.root, options);
  if (place.kind === 'nx') return (await import('./nx/workspace')).loadNx(repo, revision, place.root, options);
  return foldersWorkspace(place.root);
}

export async function loadWorkspace(
  repo: Repository,
  revision: Revision,
  place: Place,
  options: LoadOptions & { warnings: string[] },
): Promise<Workspace> {
  const workspace = await loadByKind(repo, revision, place, options);
  const optional = place.homes.flatMap((home) =>
    [SPARO_PROFILES_FOLDER, SPARSE_FOLDER, ...HOOK_FOLDERS].map((name) => childOf(home, name)),
  );
  const hooks = pathInside(repo.root, teamHooksDir(repo));
  const scope = { revision, bases: place.homes, warnings: options.warnings };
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
  const markers = ['rush.json', 'nx.json'].flatMap((name) => tree.named(name));
  const homes = new Set(['', ...markers.map((entry) => parentOf(entry.path))]);
  const folders = [SPARSE_FOLDER, SPARO_PROFILES_FOLDER, 'common/config/rush'];
  const isRush = markers.some((entry) => entry.path.endsWith('rush.json'));
  return [
    ...markers,
    ...[...homes]
      .flatMap((home) => folders.flatMap((folder) => tree.entriesUnder(childOf(home, folder))))
      .filter((entry) => /\.(json|txt)$/.test(entry.path)),
    ...['.gitattributes', ...(isRush ? ['package.json', 'rush-project.json', 'rig.json'] : [])].flatMap((name) =>
      tree.named(name),
    ),
  ];
}

const INSTALL_COMMANDS = [
  ['rush.json', 'rush install'],
  ['pnpm-lock.yaml', 'pnpm install --frozen-lockfile'],
  ['yarn.lock', 'yarn install'],
  ['bun.lock', 'bun install'],
  ['bun.lockb', 'bun install'],
  ['package-lock.json', 'npm ci'],
  ['package.json', 'npm install'],
] as const;

export function installCommand(tree: FileTree, root: string): string | undefined {
  return INSTALL_COMMANDS.find(([file]) => tree.isFile(childOf(root, file)))?.[1];
}
