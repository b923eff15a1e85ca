import type { ManagerKind } from '../manager';
import { literalGlob } from '../membership';
import { hasOwnShell } from '../scripts';
import { PNPM_WORKSPACE, readPnpmLockfile, withoutRegistryPackages } from './lockfile';

export const pnpm: ManagerKind = {
  program: 'pnpm',
  launcher: 'pnpx',
  settingsFile: PNPM_WORKSPACE,
  linksRanges({ settings, npmrc, major }) {
    const setting = settings.linkWorkspacePackages ?? npmrc['link-workspace-packages'];
    return setting === undefined ? major < 9 : setting !== false && setting !== 'false';
  },
  hasCorepack: true,
  members: { manifests: ['package.json', 'package.json5', 'package.yaml'], listFile: PNPM_WORKSPACE },
  edges: {
    fields: ['peerDependencies', 'devDependencies', 'optionalDependencies', 'dependencies'],
    starTakes: 'prereleases',
    seesPaths: true,
    linksAliases: true,
  },
  lockfile: {
    names: ['pnpm-lock.yaml'],
    needsMembersFor: 'a plain install',
    read: readPnpmLockfile,
    partWithMembers: withoutRegistryPackages,
    prune: async (...args) => (await import('./prune')).pruneForPnpm(...args),
  },
  install: {
    locked: ['install', '--frozen-lockfile'],
    unlocked: ['install', '--no-lockfile'],
    add: ['add', '--save-dev', '--ignore-workspace-root-check'],
    alone: ['--ignore-workspace'],
    filtered: (whole, { outermost, folderOf }) => [
      ...whole,
      '--filter=.',
      ...outermost.map((member) => `--filter={./${literalGlob(folderOf(member)).replace(/\[[{}]\]/g, '?')}}...`),
    ],
    skipsBareMembers: true,
  },
  scripts: {
    front: 'path',
    looksUpShell: (manager) => manager.major < 12 && !hasOwnShell(manager),
    shellVariable: 'pnpm_config_script_shell',
    loader: { file: '.pnpmfile.cjs' },
  },
  readCommand: async (...args) => (await import('./command')).pnpmCommand(...args),
};
