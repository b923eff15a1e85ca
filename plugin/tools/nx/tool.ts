import * as path from 'node:path';
import { remove } from '../../core/support/disk';
import { childOf } from '../../core/support/paths';
import { foldersTool } from '../folders/tool';
import { managerInstaller } from '../managers/installer';
import type { Tool, Workspace } from '../../core/workspace/tool';
import { readNxCommand } from './command';
import { installForNx } from './install';
import { nxInstallFolder } from './installed';

function isInstalled({ pathTo }: Workspace): boolean {
  return nxInstallFolder(pathTo()) !== undefined;
}

export const nxTool: Tool = {
  ...foldersTool,
  kind: 'nx',
  markers: ['nx.json'],
  skeletonFolders: ['tools', '.yarn', '.nx', 'patches'],
  load: async (workspace) => (await import('./workspace')).loadNx(workspace),
  setUp: async (...args) => (await import('../../features/init/nx')).setUpNx(...args),
  installer: {
    ...managerInstaller,
    isInstalled,
    isMissing: async (workspace, projects) =>
      (!isInstalled(workspace) && workspace.revision.isFile(childOf(workspace.workspaceRoot, '.nx/nxw.js'))) ||
      managerInstaller.isMissing(workspace, projects),
    install: installForNx,
  },
  exportParts: async (...args) => (await import('../../features/export/tools/nx')).exportNx(...args),
  rangeVariables: { base: 'NX_BASE', head: 'NX_HEAD' },
  async readCommand(workspace, words) {
    const command = await readNxCommand(workspace, words);
    if (command || (await workspace.projects()).unknownGraph) return command;
    return (await import('../packages/command')).readPackagesCommand(workspace, words);
  },
  checkSetUp: async (workspace) => (await import('../../features/init/nx')).checkNxSetUp(workspace),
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
    draft: async (workspace) => (await import('./compute-graph')).computeGraph(workspace),
    learn: async (workspace) => (await import('./live-graph')).learnLiveGraph(workspace),
    forget: async (repo) => remove((await import('./local-graph')).localGraphFile(repo)),
  },
};
