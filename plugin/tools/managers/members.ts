// The packages that a manager installs together, read from their manifests at any revision.
import { globFrom } from '../../core/model/globs';
import { jsonData, yamlData } from '../../core/needs/parse';
import { decodeText } from '../../core/profiles/decode';
import { MEMBERS } from '../../core/revision/inputs';
import { readOne, type Revision } from '../../core/revision/revision';
import { hashOf } from '../../core/support/hash';
import { LIMITS } from '../../core/support/limits';
import { childOf, parentOf, relativeTo, resolveInside } from '../../core/support/paths';
import { asObject, type Json } from '../../core/support/values';
import { listedPatterns, MANIFESTS, readManager } from './detect';
import { EdgeRules } from './edges';
import { dependenciesIn, Lockfile } from './lockfile';
import type { Edges, Manager, Member, Packages } from './manager';
import { matchMembers } from './membership';

/** The first manifest of each folder. A package that is not committed yet is looked for beside those that are. */
function manifestsUnder(revision: Revision, root: string, { kind, patterns }: Manager): Map<string, string> {
  const parents = patterns.flatMap((pattern) => globFrom(root, pattern)?.base ?? []);
  const fresh = [...new Set(parents)].flatMap((base) => [base, ...revision.newFoldersIn(base)]);
  const files = kind.members.manifests.flatMap((file) => [
    ...revision.tree.named(file).map((entry) => entry.path),
    ...fresh.map((folder) => childOf(folder, file)).filter((path) => revision.isFile(path)),
  ]);
  const others = files.filter((file) => parentOf(file) !== root);
  return new Map(others.reverse().map((file) => [parentOf(file), file]));
}

async function readManifests(revision: Revision, files: readonly string[]): Promise<Omit<Member, keyof Edges>[]> {
  const read: Omit<Member, keyof Edges>[] = [];
  for (const [file, bytes] of await revision.readManifests(files)) {
    const data = file.endsWith('.yaml') ? await yamlData(file, bytes) : jsonData(file, bytes);
    read.push({ folder: parentOf(file), file, data, manifest: asObject(data.value) });
  }
  return read;
}

/** The manifest of each of these folders that has one, member or not. */
export async function readManifestsIn(revision: Revision, folders: readonly string[]): Promise<Map<string, Json>> {
  const files = folders.flatMap(
    (folder) => MANIFESTS.map((name) => childOf(folder, name)).find((file) => revision.isFile(file)) ?? [],
  );
  return new Map((await readManifests(revision, files)).map(({ folder, manifest }) => [folder, manifest]));
}

async function readMembers(revision: Revision, root: string, manager: Manager): ReturnType<typeof readManifests> {
  const members: Awaited<ReturnType<typeof readManifests>> = [];
  const unread = manager.patterns.length > 0 ? manifestsUnder(revision, root, manager) : new Map<string, string>();
  const { nests, needsNameAndVersion } = manager.kind.members;
  const lists = [{ home: root, patterns: manager.patterns }];
  for (const { home, patterns } of lists) {
    // A pattern may lead out of a workspace that lies in a subfolder.
    const folders = [...unread.keys()].map((folder) => (home === '' ? folder : relativeTo(home, folder)));
    const taken = matchMembers(manager.kind, patterns, folders).flatMap((folder) => resolveInside(home, folder) ?? []);
    for (const member of await readManifests(
      revision,
      taken.flatMap((folder) => unread.get(folder) ?? []),
    )) {
      const nested = nests ? listedPatterns(member.manifest) : [];
      if (nested.length > 0) lists.push({ home: member.folder, patterns: nested });
      if (!needsNameAndVersion || (member.manifest.name && member.manifest.version)) members.push(member);
    }
    taken.forEach((folder) => unread.delete(folder));
  }
  return members;
}

/** Undefined past the limit of size. `packages` start with the root. */
function parseLockfile(
  { kind }: Manager,
  bytes: Buffer,
  packages: readonly Member[],
  only?: 'links',
): Lockfile | undefined {
  if (bytes.length > LIMITS.lockfileBytes) return undefined;
  const whole = decodeText(bytes);
  const text = (only && kind.lockfile.partWithMembers?.(whole, packages)) ?? whole;
  return new Lockfile(kind, text, packages[0]?.folder ?? '', packages);
}

/** Adds to each package's `links` what only the lockfile shows. Gives the members that an install copies. */
async function addLockedLinks(
  revision: Revision,
  manager: Manager,
  root: Member,
  members: readonly Member[],
): Promise<string[]> {
  const { kind, lockfile: file } = manager;
  if (file === undefined || members.length === 0) return [];
  const basis = [root, ...members].map(({ folder, manifest }) => [
    folder,
    kind.lockfile.locksMembers === false && [manifest.name, dependenciesIn(manifest)],
  ]);
  const role = hashOf(JSON.stringify([kind.program, basis]));
  const facts = await revision.derived([file], {
    name: MEMBERS,
    roleOf: () => role,
    derive(_, bytes) {
      const lockfile = parseLockfile(manager, bytes, [root, ...members], 'links');
      const users = members.map(({ folder }) => lockfile?.usersOf(folder) ?? []);
      return Promise.resolve(lockfile && { users, injected: [...lockfile.injected], digest: '' });
    },
  });
  const { users, injected = [] } = facts.get(file) ?? {};
  if (facts.has(file) && !users) {
    revision.session.warnings.push(
      `${file} is over ${LIMITS.lockfileBytes >> 20} MiB, and was not read. A member that only a package from the registry links may be missing: select it with --to.`,
    );
  }
  const byFolder = new Map([root, ...members].map((member) => [member.folder, member]));
  for (const [index, { folder }] of members.entries()) {
    for (const { folder: own, dependencies, links } of users?.[index]?.flatMap((user) => byFolder.get(user) ?? []) ??
      []) {
      if (own !== folder && !dependencies.includes(folder) && !links.includes(folder)) links.push(folder);
    }
  }
  return injected;
}

async function readAnew(revision: Revision, folder: string): Promise<Packages | undefined> {
  const manager = await readManager(revision, folder);
  if (!manager) return undefined;
  const file = childOf(folder, 'package.json');
  const [own = { folder, file, manifest: {}, data: { value: {}, lineOf: (): number => 1 } }] = await readManifests(
    revision,
    [file],
  );
  const found = await readMembers(revision, folder, manager);
  const rules = new EdgeRules(manager, folder, [own, ...found]);
  const root = { ...own, ...rules.edgesOf(own) };
  const members = found.map((member) => ({ ...member, ...rules.edgesOf(member) }));
  const injected = await addLockedLinks(revision, manager, root, members);
  const byFolder = new Map(members.map((member) => [member.folder, member]));
  return {
    manager,
    root,
    members,
    injected,
    async readLockfile() {
      const bytes = manager.lockfile === undefined ? undefined : await readOne(revision, manager.lockfile);
      return bytes && parseLockfile(manager, bytes, [root, ...members]);
    },
    closure(folders) {
      const reached = new Set([...folders].flatMap((start) => byFolder.get(start) ?? []));
      for (const { dependencies, links } of reached) {
        [...dependencies, ...links].flatMap((next) => byFolder.get(next) ?? []).forEach((next) => reached.add(next));
      }
      return [...reached];
    },
  };
}

const known = new WeakMap<Revision, Map<string, Promise<Packages | undefined>>>();

/** Undefined where the folder has no package.json. A single package has no members. Read once for each revision. */
export function readPackages(revision: Revision, folder: string): Promise<Packages | undefined> {
  const byFolder = known.get(revision) ?? new Map<string, Promise<Packages | undefined>>();
  const packages = byFolder.get(folder) ?? readAnew(revision, folder);
  known.set(revision, byFolder.set(folder, packages));
  return packages;
}
