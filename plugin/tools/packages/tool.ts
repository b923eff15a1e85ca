// pnpm, Yarn, npm and Bun workspaces, with or without Turborepo or Lerna.
import type { Tool } from '../../core/workspace/tool';
import { foldersTool } from '../folders/tool';
import { listsMembers } from '../managers/detect';
import { PNPM_WORKSPACE } from '../managers/pnpm/lockfile';
import { forgetTurboResults } from './results';

export const packagesTool: Tool = {
  ...foldersTool,
  kind: 'packages',
  markers: ['package.json', PNPM_WORKSPACE],
  confirm: listsMembers,
  manifests: ['turbo.json', 'turbo.jsonc'],
  skeletonFolders: ['.yarn', 'patches'],
  load: async (workspace) => (await import('./workspace')).loadPackages(workspace),
  readCommand: async (workspace, words) => (await import('./command')).readPackagesCommand(workspace, words),
  forgetResults: (workspace, files) => Promise.resolve(forgetTurboResults(workspace, files)),
};
