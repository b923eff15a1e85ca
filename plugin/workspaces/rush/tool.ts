import * as path from 'node:path';
import { SPARO_PROFILES_FOLDER } from '../../profiles/catalog';
import { listFolder } from '../../support/disk';
import type { Tool } from '../tool';
import { rushInstaller } from './install';
import { RUSH_AUTOINSTALLER } from './set-up';

export const rushTool: Tool = {
  kind: 'rush',
  markers: ['rush.json'],
  manifests: ['package.json', 'rush-project.json', 'rig.json', 'rush-plugin-manifest.json'],
  configFolders: ['common/config/rush', 'common/config/subspaces', 'common/git-hooks'],
  profilesFolder: SPARO_PROFILES_FOLDER,
  packageFolder: `${RUSH_AUTOINSTALLER}/node_modules/monosparse`,
  load: async (site, options) => (await import('./workspace')).loadRush(site, options),
  setUp: async (...args) => (await import('./init')).setUpRush(...args),
  installer: rushInstaller,
  readCommand: async (site, words) => (await import('./command')).readRushCommand(site, words),
  forgetResults: async (...args) => (await import('./results')).forgetRushResults(...args),
  scratch: {
    installed: ['common/temp', '.rush/temp/shrinkwrap-deps.json'],
    records: /(^|\/)(\.rush|rush-logs|common\/temp)$/,
    uncached: () => ({ RUSH_BUILD_CACHE_ENABLED: '0', RUSH_TEMP_FOLDER: undefined }),
  },
  installedHooks({ repo, place }) {
    const folder = path.join(repo.root, place.root, 'common', 'git-hooks');
    return listFolder(folder).some((name) => !name.endsWith('.sample')) ? folder : undefined;
  },
};
