import { SPARO_PROFILES_FOLDER } from '../../core/profiles/catalog';
import { listFolder } from '../../core/support/disk';
import type { Tool } from '../../core/workspace/tool';
import { readRushCommand } from './command';
import { rushInstaller } from './install';
import { RUSH_AUTOINSTALLER } from './plugin-files';
import { forgetRushResults } from './results';

export const rushTool: Tool = {
  kind: 'rush',
  markers: ['rush.json'],
  manifests: ['package.json', 'rush-project.json', 'rig.json', 'rush-plugin-manifest.json'],
  configFolders: ['common/config/rush', 'common/config/subspaces', 'common/git-hooks'],
  // Rush needs the first. Sparo keeps the others, so its users' scripts count on them.
  skeletonFolders: ['common', '.vscode', 'scripts', 'plugins'],
  profilesFolder: SPARO_PROFILES_FOLDER,
  packageFolder: `${RUSH_AUTOINSTALLER}/node_modules/monosparse`,
  load: async (workspace) => (await import('./workspace')).loadRush(workspace),
  installer: rushInstaller,
  readCommand: readRushCommand,
  forgetResults: forgetRushResults,
  installedHooks({ pathTo }) {
    const folder = pathTo('common', 'git-hooks');
    return listFolder(folder).some((name) => !name.endsWith('.sample')) ? folder : undefined;
  },
};
