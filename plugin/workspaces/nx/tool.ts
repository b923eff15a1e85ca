import * as path from 'node:path';
import { PROFILES_FOLDER } from '../../profiles/catalog';
import { remove } from '../../support/disk';
import { childOf } from '../../support/paths';
import { managerInstaller } from '../managers/installer';
import type { Site, Tool } from '../tool';
import { readNxCommand } from './command';
import { installForNx } from './install';
import { nxInstallFolder } from './installed';

function isInstalled({ repo, place }: Site): boolean {
  return nxInstallFolder(path.join(repo.root, place.root)) !== undefined;
}

export const nxTool: Tool = {
  kind: 'nx',
  markers: ['nx.json'],
  manifests: [],
  configFolders: [],
  profilesFolder: PROFILES_FOLDER,
  packageFolder: 'node_modules/monosparse',
  load: async (site, options) => (await import('./workspace')).loadNx(site, options),
  setUp: async (...args) => (await import('./init')).setUpNx(...args),
  installer: {
    ...managerInstaller,
    isInstalled,
    isMissing: async (site, projects) =>
      (!isInstalled(site) && site.revision.isFile(childOf(site.place.root, '.nx/nxw.js'))) ||
      managerInstaller.isMissing(site, projects),
    install: installForNx,
  },
  rangeVariables: { base: 'NX_BASE', head: 'NX_HEAD' },
  readCommand: (site, words) => Promise.resolve(readNxCommand(site, words)),
  checkSetUp: async (site) => (await import('./init')).checkNxSetUp(site),
  scratch: {
    installed: ['.nx/installation'],
    records: /(^|\/)\.(nx|angular)$/,
    uncached: (temp) => ({
      NX_SKIP_NX_CACHE: 'true',
      NX_SKIP_REMOTE_CACHE: 'true',
      NX_NO_CLOUD: 'true',
      NX_DAEMON: 'false',
      NX_WORKSPACE_ROOT_PATH: undefined,
      NX_WORKSPACE_DATA_DIRECTORY: path.join(temp, 'nx'),
      NX_CACHE_DIRECTORY: path.join(temp, 'nx', 'cache'),
    }),
  },
  graphFile: {
    canAsk: isInstalled,
    draft: async (site) => (await import('./compute-graph')).computeGraph(site),
    learn: async (site) => (await import('./live-graph')).learnLiveGraph(site),
    forget: async (repo) => remove((await import('./local-graph')).localGraphFile(repo)),
  },
};
