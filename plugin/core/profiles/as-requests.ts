// Profiles, with all they extend, as the planner's requests.
import type { Request } from '../model/assemble';
import { findFolders, findPath, normalizeTypedPath, type PathScope } from '../revision/written-paths';
import { badInput } from '../support/errors';
import { LIMITS } from '../support/limits';
import { closestIn, resolveInside } from '../support/paths';
import { sortedUnique, unique } from '../support/text';
import type { Profile, ProfileCatalog } from './catalog';
import { listedFiles } from './file-lists';

function submodulesOf(profile: Profile, scope: PathScope): Map<string, string[]> {
  const where = `${profile.file}: submodules`;
  const submodules = new Map<string, string[]>();
  for (const [written, folders] of Object.entries(profile.submodules ?? {})) {
    const [path] = findFolders([written], where, scope);
    if (path === undefined) continue;
    if (!scope.revision.tree.isSubmodule(path)) {
      throw badInput(`${where}: "${written}" is not a submodule.`, 'List a plain folder under includeFolders.');
    }
    const outside = folders.find((folder) => resolveInside('', normalizeTypedPath(folder)) === undefined);
    if (outside) {
      throw badInput(`${where}: "${outside}" leaves the submodule.`, 'Write the path from the root of the submodule.');
    }
    submodules.set(path, folders);
  }
  return submodules;
}

/** `chain` leads from the selected profile to this one, and includes both. */
async function requestOf(
  chain: readonly Profile[],
  profile: Profile,
  inherited: readonly string[],
  shared: PathScope,
): Promise<Request> {
  const scope = { ...shared, bases: unique([profile.home], shared.bases) };
  const { file, selections = [] } = profile;
  const foldersIn = (key: 'includeFolders' | 'excludeFolders'): string[] =>
    findFolders(profile[key], `${file}: ${key}`, scope);
  const manifests = (profile.manifests ?? []).map((written) => findPath(written, `${file}: manifests`, scope).path);
  return {
    origin: `profile ${chain.map((link) => link.name).join(', which extends ')}`,
    selectors: selections.map(({ selector, argument }) => ({ selector, argument: argument.trim(), file })),
    includeFolders: foldersIn('includeFolders'),
    excludeFolders: sortedUnique([...inherited, ...foldersIn('excludeFolders')]),
    listed: await listedFiles(manifests, scope, profile),
    profileFiles: chain.map((link) => link.file),
    submodules: submodulesOf(profile, scope),
  };
}

function checkChain(chain: readonly Profile[], name: string): void {
  const names = [...chain.map((link) => link.name), name];
  const at = chain.at(-1)?.file;
  if (names.indexOf(name) < chain.length) {
    throw badInput(`${at}: "extends" forms a cycle: ${names.join(' -> ')}.`, 'Remove one of those links.');
  }
  if (chain.length > LIMITS.extendsDepth) {
    throw badInput(`${at}: "extends" goes deeper than the limit of ${LIMITS.extendsDepth}.`, 'Shorten the chain.');
  }
}

const basesOf = (profile: Profile): string[] => [profile.extends ?? []].flat().map((name) => name.trim());

/** Each profile once, with the first chain that leads to it. In `basesFirst`, each profile comes after those that it extends. */
async function withBases(
  names: readonly string[],
  catalog: ProfileCatalog,
): Promise<{ chains: Map<Profile, readonly Profile[]>; basesFirst: Profile[] }> {
  const chains = new Map<Profile, readonly Profile[]>();
  const basesFirst: Profile[] = [];
  const visit = async (name: string, chain: readonly Profile[]): Promise<void> => {
    checkChain(chain, name);
    const profile = await catalog.read(name, chain.at(-1)?.file);
    if (chains.has(profile)) return;
    chains.set(profile, [...chain, profile]);
    for (const base of basesOf(profile)) await visit(base, [...chain, profile]);
    basesFirst.push(profile);
  };
  for (const name of names) await visit(name, []);
  return { chains, basesFirst };
}

/** The folders that both lists cover. */
function sharedFolders(one: readonly string[], other: readonly string[]): string[] {
  const within = (folders: readonly string[], outer: ReadonlySet<string>): string[] =>
    folders.filter((folder) => closestIn(outer, folder) !== undefined);
  return unique(within(one, new Set(other)), within(other, new Set(one)));
}

/**
 * A profile's exclusions also apply to what it extends, but not to a profile that extends it. So a base that is reached in
 * several ways loses only what all of those exclude.
 */
export async function profileRequests(
  names: readonly string[],
  catalog: ProfileCatalog,
  scope: PathScope,
): Promise<Request[]> {
  const { chains, basesFirst } = await withBases(names, catalog);
  const inherited = new Map<string, readonly string[]>(names.map((name) => [name, []]));
  const requests = new Map<Profile, Request>();
  for (const profile of basesFirst.toReversed()) {
    const request = await requestOf(chains.get(profile) ?? [], profile, inherited.get(profile.name) ?? [], scope);
    const { excludeFolders } = request;
    requests.set(profile, request);
    for (const base of basesOf(profile)) {
      inherited.set(base, sharedFolders(inherited.get(base) ?? excludeFolders, excludeFolders));
    }
  }
  return [...chains.keys()].flatMap((profile) => requests.get(profile) ?? []);
}

/** The profile's own `lean`, or else that of the first of its bases that sets it. */
export async function profileIsLean(name: string, catalog: ProfileCatalog): Promise<boolean | undefined> {
  const { chains } = await withBases([name], catalog);
  return [...chains.keys()].find(({ lean }) => lean !== undefined)?.lean;
}
