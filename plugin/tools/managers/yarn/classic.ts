import type { ManagerKind } from '../manager';
import { driftFromKeys, entriesAbove, readYarnLockfile } from './lockfile';

export const yarnClassic: ManagerKind = {
  program: 'yarn',
  hasCorepack: true,
  members: { manifests: ['package.json'], exclusions: 'ignored', needsNameAndVersion: true },
  edges: { fields: ['devDependencies', 'dependencies', 'optionalDependencies'] },
  lockfile: {
    names: ['yarn.lock'],
    // What it hoists depends on all members.
    needsMembersFor: 'every command',
    locksMembers: false,
    read: (text, members) => readYarnLockfile(text, members, true),
    partWithMembers: entriesAbove,
    drift: driftFromKeys,
  },
  install: {
    locked: ['install', '--frozen-lockfile'],
    unlocked: ['install', '--no-lockfile'],
    add: ['add', '--dev', '-W'],
    unfiltered: 'Yarn 1',
    runScripts: async (...args) => (await import('./install-scripts')).runWantedScripts(...args),
  },
  scripts: { front: 'metadata', loader: { file: 'package.json', script: 'postinstall' } },
  readCommand: async (...args) => (await import('./command')).yarnCommand(...args),
};
