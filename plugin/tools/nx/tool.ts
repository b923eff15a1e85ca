import { remove } from '../../core/support/disk';
import { childOf } from '../../core/support/paths';
import type { Tool, Workspace } from '../../core/workspace/tool';
import { foldersTool } from '../folders/tool';
import { managerInstaller } from '../managers/installer';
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
  installer: {
    ...managerInstaller,
    isInstalled,
    isMissing: async (workspace, projects) =>
      (!isInstalled(workspace) && workspace.revision.isFile(childOf(workspace.workspaceRoot, '.nx/nxw.js'))) ||
      managerInstaller.isMissing(workspace, projects),
    install: installForNx,
  },
  rangeVariables: { base: 'NX_BASE', head: 'NX_HEAD' },
  async readCommand(workspace, words) {
    const command = await readNxCommand(workspace, words);
    if (command || (await workspace.projects()).unknownGraph) return command;
    return (await import('../packages/command')).readPackagesCommand(workspace, words);
  },
  graphFile: {
    canAsk: isInstalled,
    draft: async (workspace) => (await import('./compute-graph')).computeGraph(workspace),
    learn: async (workspace) => (await import('./live-graph')).learnLiveGraph(workspace),
    forget: async (repo) => remove((await import('./local-graph')).localGraphFile(repo)),
  },
};
