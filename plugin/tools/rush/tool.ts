import { SPARO_PROFILES_FOLDER } from '../../core/profiles/catalog';
import { listFolder } from '../../core/support/disk';
import type { Tool } from '../../core/workspace/tool';
import { readRushCommand } from './command';
import { setUpRush } from '../../features/init/rush';
import { rushInstaller } from './install';
import { forgetRushResults } from './results';
import { RUSH_AUTOINSTALLER } from './plugin-files';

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
  setUp: setUpRush,
  installer: rushInstaller,
  exportParts: async (...args) => (await import('../../features/export/tools/rush')).exportRush(...args),
  readCommand: readRushCommand,
  forgetResults: forgetRushResults,
  scratch: {
    installed: ['common/temp', '.rush/temp/shrinkwrap-deps.json'],
    records: /(^|\/)(\.rush|rush-logs|common\/temp)$/,
    uncached: () => ({ RUSH_BUILD_CACHE_ENABLED: '0', RUSH_TEMP_FOLDER: undefined }),
  },
  installedHooks({ pathTo }) {
    const folder = pathTo('common', 'git-hooks');
    return listFolder(folder).some((name) => !name.endsWith('.sample')) ? folder : undefined;
  },
};
