import { driftFromCopies } from '../install-drift';
import type { ManagerKind } from '../manager';
import { literalGlob } from '../membership';
import { npm } from '../npm';

export const bun: ManagerKind = {
  program: 'bun',
  launcher: 'bunx',
  hasCorepack: false,
  hasOwnBuildAndTest: true,
  members: { manifests: ['package.json'] },
  edges: npm.edges,
  lockfile: {
    names: ['bun.lock', 'bun.lockb'],
    needsMembersFor: 'every command',
    checksEveryMember: true,
    // bun.lockb is binary, and starts with a line for the shell.
    drift: (text, packages) => (text.startsWith('#!') ? [] : driftFromCopies('workspaces', text, packages)),
  },
  install: {
    locked: ['install', '--frozen-lockfile'],
    unlocked: ['install', '--no-save'],
    add: ['add', '--dev'],
    filtered: (whole, { wanted, folderOf }) => [
      ...whole,
      '--filter=./',
      ...wanted.map((member) => `--filter=./${literalGlob(folderOf(member))}`),
    ],
  },
  scripts: { front: 'path', ownFolder: 'node_modules/.bun/', loader: { file: 'package.json', script: 'postinstall' } },
  readCommand: async (...args) => (await import('./command')).bunCommand(...args),
};
