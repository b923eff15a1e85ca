// A repository with no tool: folders, and no projects. The tools on top of a package manager take their defaults from it.
import { ProjectGraph, type WorkspaceKind } from '../../core/model/graph';
import { PROFILES_FOLDER } from '../../core/profiles/catalog';
import { settingsFile } from '../../core/profiles/settings';
import { managerInstaller } from '../managers/installer';
import type { Projects } from '../../core/workspace/projects';
import type { Tool } from '../../core/workspace/tool';

export function noProjects(root: string, kind: WorkspaceKind = 'folders'): Projects {
  return {
    graph: new ProjectGraph({ kind, root, projects: [] }),
    skeleton: { whole: [], topLevel: [] },
    inputsOf: () => Promise.resolve(new Map()),
    changedProjects: () => Promise.resolve([]),
  };
}

export const foldersTool: Tool = {
  kind: 'folders',
  markers: [],
  manifests: [],
  configFolders: [],
  skeletonFolders: [],
  profilesFolder: PROFILES_FOLDER,
  packageFolder: 'node_modules/monosparse',
  load: ({ workspaceRoot }) => Promise.resolve(noProjects(workspaceRoot)),
  setUp(_, edits) {
    if (edits.read(settingsFile('')) === undefined) edits.write(settingsFile(''), '{\n  "skeletonFolders": []\n}\n');
    return Promise.resolve();
  },
  installer: managerInstaller,
  exportParts: async (...args) => (await import('../../features/export/tools/packages')).exportMembers(...args),
};
