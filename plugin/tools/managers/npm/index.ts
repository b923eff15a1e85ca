import { driftFromCopies } from '../install-drift';
import type { ManagerKind } from '../manager';
import { readNpmLockfile } from './lockfile';

export const npm: ManagerKind = {
  program: 'npm',
  launcher: 'npx',
  hasCorepack: true,
  members: {
    manifests: ['package.json'],
    respell(written) {
      const [, marks = '', text = ''] = /^(!*)(?:\.?\/+)?(.*)/s.exec(written.replaceAll('\\', '/')) ?? [];
      return /(^|\/)\.\//.test(text) ? undefined : `${marks.length % 2 === 1 ? '!' : ''}${text}`;
    },
    exclusions: 'revocable',
  },
  edges: {
    fields: ['peerDependencies', 'dependencies', 'optionalDependencies', 'devDependencies'],
    starTakes: 'anything',
    seesPaths: true,
  },
  lockfile: {
    names: ['npm-shrinkwrap.json', 'package-lock.json'],
    needsMembersFor: 'a plain install',
    checksEveryMember: true,
    read: readNpmLockfile,
    drift: (text, packages) => driftFromCopies('packages', text, packages),
    prune: async (...args) => (await import('./prune')).pruneForNpm(...args),
  },
  install: {
    locked: ['ci'],
    unlocked: ['install', '--no-package-lock'],
    add: ['install', '--save-dev'],
    filtered: (whole, { wanted, folderOf }) =>
      wanted.length === 0
        ? [...whole, '--workspaces=false']
        : [...whole, '--include-workspace-root', ...wanted.map((member) => `--workspace=./${folderOf(member)}`)],
  },
  scripts: {
    front: 'path',
    looksUpShell: () => true,
    hidesWords: true,
    isSerial: true,
    wipesPackages: true,
    // A postinstall script would enter the lockfile.
    loader: { file: 'package.json', script: 'dependencies' },
  },
  readCommand: async (...args) => (await import('./command')).npmCommand(...args),
};
