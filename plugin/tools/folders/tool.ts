// A repository with no tool: folders, and no projects. The tools on top of a package manager take their defaults from it.
import { PROFILES_FOLDER } from '../../core/profiles/catalog';
import { noProjects } from '../../core/workspace/projects';
import type { Tool } from '../../core/workspace/tool';
import { managerInstaller } from '../managers/installer';

export const foldersTool: Tool = {
  kind: 'folders',
  markers: [],
  manifests: [],
  configFolders: [],
  skeletonFolders: [],
  profilesFolder: PROFILES_FOLDER,
  packageFolder: 'node_modules/monosparse',
  load: ({ workspaceRoot }) => Promise.resolve(noProjects(workspaceRoot)),
  installer: managerInstaller,
};
