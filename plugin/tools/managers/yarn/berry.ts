// Yarn 2 and later, which shares little but its name with Yarn 1.
import { asText, textsIn } from '../../../core/support/values';
import type { Manager, ManagerKind, Member } from '../manager';
import { entriesAbove, readYarnLockfile } from './lockfile';

/** Yarn names a package that has no name, and its lockfile tells how. */
function berryName({ manifest }: Member, folder: string, lockfile: string): string {
  const line = lockfile
    .split(/\r?\n/)
    .find((text) => text.trim().startsWith('resolution:') && text.endsWith(`@workspace:${folder}"`));
  return asText(manifest.name) ?? /"(.+)@workspace:/.exec(line ?? '')?.[1] ?? folder;
}

const releaseOf = ({ manifest, settings }: Manager): string =>
  `${asText(manifest.packageManager)} ${asText(settings.yarnPath)}`;

function canFocus(manager: Manager): boolean {
  return (
    !/yarn[@-][23]\./.test(releaseOf(manager)) ||
    textsIn(manager.settings.plugins).some((text) => text.includes('workspace-tools'))
  );
}

export const yarnBerry: ManagerKind = {
  program: 'yarn',
  title: 'Yarn 2 or later',
  settingsFile: '.yarnrc.yml',
  linksRanges: ({ settings }) => settings.enableTransparentWorkspaces !== false,
  committedRelease: ({ settings }) => asText(settings.yarnPath),
  isOwnVersion: (printed) => !printed.startsWith('1.'),
  hasCorepack: true,
  members: {
    manifests: ['package.json'],
    respell: (written) => (/^!?\.\/\.\/|^!.*\/\.\.\//.test(written) ? undefined : written),
    nests: true,
  },
  edges: { fields: ['dependencies', 'optionalDependencies', 'devDependencies'], hasProtocols: true },
  lockfile: {
    names: ['yarn.lock'],
    needsMembersFor: 'every command',
    checksEveryMember: true,
    read: (text, members) => readYarnLockfile(text, members, false),
    partWithMembers: entriesAbove,
  },
  install: {
    locked: ['install', '--immutable'],
    unlocked: ['install', '--immutable'],
    add: ['add', '--dev'],
    filtered(_, { packages: { manager, root }, outermost, folderOf, lockfileText }) {
      const lockfile = lockfileText();
      const names = [root, ...outermost].map((member) => berryName(member, folderOf(member), lockfile));
      return canFocus(manager) ? ['workspaces', 'focus', ...names] : undefined;
    },
    unfiltered: 'Without its workspace-tools plugin, this Yarn',
    lockfileCheck: (manager) =>
      /yarn[@-]2\./.test(releaseOf(manager))
        ? ['install', '--immutable', '--skip-builds']
        : ['install', '--mode=update-lockfile'],
  },
  scripts: { front: 'plugin', loader: { file: '.yarnrc.yml' } },
  readCommand: async (...args) => (await import('./command')).yarnCommand(...args),
};
