// Each manager's words for an install that leaves the lockfile alone. Pure.
import { topsOf } from '../../core/model/graph';
import { relativeTo } from '../../core/support/paths';
import { asText, textsIn } from '../../core/support/values';
import type { Manager, ManagerName } from './detect';
import type { Member, Packages } from './members';

/** With no lockfile, none is written. */
const WHOLE: Record<ManagerName, { locked: string[]; unlocked: string[] }> = {
  pnpm: { locked: ['install', '--frozen-lockfile'], unlocked: ['install', '--no-lockfile'] },
  npm: { locked: ['ci'], unlocked: ['install', '--no-package-lock'] },
  yarn: { locked: ['install', '--frozen-lockfile'], unlocked: ['install', '--no-lockfile'] },
  berry: { locked: ['install', '--immutable'], unlocked: ['install', '--immutable'] },
  bun: { locked: ['install', '--frozen-lockfile'], unlocked: ['install', '--no-save'] },
};

export function wholeInstall({ name, lockfile }: Manager): string[] {
  return WHOLE[name][lockfile === undefined ? 'unlocked' : 'locked'];
}

/** A manager takes each member with its dependencies, and a short command line suits Windows. */
function outermost(wanted: readonly Member[]): Member[] {
  const folders = new Set(topsOf(new Map(wanted.map(({ folder, dependencies }) => [folder, dependencies]))));
  return wanted.filter(({ folder }) => folders.has(folder));
}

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

/** Yarn's filtered install ignores a stale lockfile. This command then rewrites it or fails, and runs no script. */
export function lockfileUpdate(manager: Manager): string[] | undefined {
  if (manager.name !== 'berry' || manager.lockfile === undefined) return undefined;
  return /yarn[@-]2\./.test(releaseOf(manager))
    ? ['install', '--immutable', '--skip-builds']
    : ['install', '--mode=update-lockfile'];
}

/** The install of the root and these members alone. Undefined where the manager has none. */
export function filteredInstall(
  { manager, root }: Packages,
  wanted: readonly Member[],
  lockfile: string,
): string[] | undefined {
  const inside = (member: Member): string => relativeTo(root.folder, member.folder) || '.';
  const asGlob = (member: Member): string =>
    `./${inside(member)
      .replace(/[*?[\]()!+@{}]/g, '[$&]')
      .replaceAll('[!]', '?')}`;
  const whole = wholeInstall(manager);
  switch (manager.name) {
    case 'pnpm':
      return [
        ...whole,
        '--filter=.',
        ...outermost(wanted).map((member) => `--filter={${asGlob(member).replace(/\[[{}]\]/g, '?')}}...`),
      ];
    case 'bun':
      return [...whole, '--filter=./', ...wanted.map((member) => `--filter=${asGlob(member)}`)];
    case 'npm':
      return wanted.length === 0
        ? [...whole, '--workspaces=false']
        : [...whole, '--include-workspace-root', ...wanted.map((member) => `--workspace=./${inside(member)}`)];
    case 'berry':
      return canFocus(manager)
        ? [
            'workspaces',
            'focus',
            ...[root, ...outermost(wanted)].map((member) => berryName(member, inside(member), lockfile)),
          ]
        : undefined;
    case 'yarn':
      return undefined;
  }
}
