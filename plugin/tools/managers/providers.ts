// A whole install hoists every member's packages, so code can load one that it never declared. A narrow install serves
// such code by taking in a member that brings the package. Pure.
import { declares, type PackageUse } from '../../core/needs/packages';
import { closestIn, groupBy } from '../../core/support/paths';
import type { Member, Packages } from './manager';

export interface Provision {
  /** The further members to install. */
  folders: string[];
  /** The uses that a whole install serves, so that this one should too. */
  expected: PackageUse[];
}

/** `canInstall` is false for a member that has an install script and lacks its files. */
export async function findProviders(
  packages: Packages,
  wanted: readonly Member[],
  uses: readonly PackageUse[],
  canInstall: (member: Member) => boolean,
): Promise<Provision> {
  const { members, root } = packages;
  const lockfile = uses.length > 0 ? await packages.readLockfile() : undefined;
  const byFolder = new Map(members.map((member) => [member.folder, member]));
  const installed = new Set([root.folder, ...wanted.map(({ folder }) => folder)]);
  const provision: Provision = { folders: [], expected: [] };
  for (const [use] of groupBy(uses, ({ name, declaredIn, isSure }) => `${name} ${declaredIn} ${isSure}`).values()) {
    if (!use) continue;
    const declaring = members.filter(({ manifest }) => declares(manifest, use.name)).map(({ folder }) => folder);
    const own = closestIn(byFolder, use.file);
    const locked = lockfile?.providersOf(use.name) ?? [];
    const hoisting = locked.length > 0 ? locked : declaring;
    const providers = own !== undefined && declaring.includes(own) ? [own] : hoisting;
    // A word that no member declares is taken for just a word.
    if (providers.length === 0 || (!use.isSure && declaring.length === 0)) continue;
    if (use.isSure) provision.expected.push(use);
    if (providers.some((folder) => installed.has(folder))) continue;
    const direct = providers.filter((folder) => declaring.includes(folder));
    const [cheapest = []] = [direct, providers]
      .flatMap((folders) =>
        folders
          .map((folder) => packages.closure([folder]).filter((member) => !installed.has(member.folder)))
          .sort((one, other) => one.length - other.length),
      )
      .filter((added) => added.every(canInstall));
    cheapest.forEach(({ folder }) => installed.add(folder));
    provision.folders.push(...cheapest.map(({ folder }) => folder));
  }
  return provision;
}
