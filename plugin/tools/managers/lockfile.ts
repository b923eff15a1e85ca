// Which package leads to which, by the lockfile. That is the manager's own answer, through aliases, overrides and hooks
// too, and it knows the packages from the registry. Pure.
import { childOf, groupBy, parentOf, relativeTo, resolveInside } from '../../core/support/paths';
import { asObject, asText, type Json } from '../../core/support/values';
import type { ManagerName } from './detect';
import type { Package } from './edges';

/** A member is called by its folder, from the workspace. No other package's id is a member's folder. */
interface LockedPackage {
  id: string;
  /** The name by which any member can load it, where the manager hoists it. */
  hoistedAs?: string;
  needs: string[];
  /** Set for the copy that pnpm makes of an injected member: that member's folder. */
  copies?: string;
}

const FIELDS = ['dependencies', 'devDependencies', 'optionalDependencies'];
const LINE = /^( *)(?:"([^"]*)"(?!,)|'([^']*)'|([^\s#].*?))(?::$|:? +(.*))/;

/** Reads the maps of pnpm's and Yarn's lockfiles. Machines write those, and this is many times faster than a parser. */
export function outline(text: string): Json {
  const root: Json = Object.create(null) as Json;
  const open = [{ indent: -1, map: root }];
  for (const line of text.split(/\r?\n/)) {
    if (line === '') continue;
    // Yarn's key lists each range that leads to the package.
    const top = /^[^\s#].*:$/.test(line) ? line.slice(0, -1).replaceAll('"', '') : undefined;
    const [, spaces = '', double, single, bare, value] = top === undefined ? (LINE.exec(line) ?? []) : [];
    const key = top ?? double ?? single ?? bare;
    if (key === undefined) continue;
    while ((open.at(-1)?.indent ?? -1) >= spaces.length) open.pop();
    const { map } = open.at(-1) ?? { map: root };
    map[key] = value === undefined ? Object.create(null) : value.replace(/^["']|["']$/g, '');
    if (value === undefined) open.push({ indent: spaces.length, map: map[key] as Json });
  }
  return root;
}

let lastPnpmOutline: { text: string; read: Json } | undefined;

/** Where there are snapshots, the packages are half of the text and have no edge. An export asks twice for one text. */
export function outlinePnpm(text: string): Json {
  const [start, end] = ['\npackages:', '\nsnapshots:'].map((heading) => text.lastIndexOf(heading)) as [number, number];
  if (lastPnpmOutline?.text !== text) {
    lastPnpmOutline = {
      text,
      read: outline(start >= 0 && end > start ? text.slice(0, start) + text.slice(end) : text),
    };
  }
  return lastPnpmOutline.read;
}

/** Yarn's entries for these names, and for all that lead to them. */
function entriesAbove(text: string, members: readonly string[]): string {
  const entries = text.split(/\n\r?\n/).map((entry) => {
    const ranges = /^[^\s#].*/m.exec(entry)?.[0] ?? '';
    return { entry, isOfMember: ranges.includes('@workspace:'), names: ranges.match(/(?<=^"?|, "?)@?[^@"]+/g) ?? [] };
  });
  const wanted = new Set([...members, ...entries.flatMap(({ isOfMember, names }) => (isOfMember ? names : []))]);
  for (let known = 0; known < wanted.size;) {
    const fresh = [...wanted].slice(known).map((name) => name.replace(/[^\w@/-]/g, '\\$&'));
    const needsOne = new RegExp(`\\n {4}"?(?:${fresh.join('|')})[": ]`);
    known = wanted.size;
    for (const { entry, names } of entries) if (needsOne.test(entry)) names.forEach((name) => wanted.add(name));
  }
  return entries.flatMap(({ entry, names }) => (names.some((name) => wanted.has(name)) ? entry : [])).join('\n\n');
}

/** Most of a lockfile is the registry's packages, of which few lead to a member. For the links, the rest will do. */
export function partWithMembers(manager: ManagerName, text: string, members: readonly Package[]): string {
  if (manager === 'yarn' || manager === 'berry') {
    return entriesAbove(
      text,
      members.flatMap(({ manifest }) => asText(manifest.name) ?? []),
    );
  }
  const start = manager === 'pnpm' ? text.lastIndexOf('\npackages:') : -1;
  return start === -1 || /[ @](link|file):/.test(text.slice(start)) ? text : text.slice(0, start);
}

export function declared(entry: unknown, fields = FIELDS): [string, unknown][] {
  return fields.flatMap((field) => Object.entries(asObject(asObject(entry)[field])));
}

function readNpm(text: string): LockedPackage[] {
  const all = asObject(asObject(JSON.parse(text)).packages);
  const find = (from: string, name: string): string[] => {
    const place = childOf(from, `node_modules/${name}`);
    if (Object.hasOwn(all, place)) return [place];
    return from === '' ? [] : find(parentOf(from), name);
  };
  return Object.entries(all).map(([id, entry]) => {
    const { link, resolved, peerDependenciesMeta: meta } = asObject(entry);
    const peers = declared(entry, ['peerDependencies']).filter(([name]) => !asObject(asObject(meta)[name]).optional);
    return {
      id,
      hoistedAs: /^node_modules\/((?:@[^/]+\/)?[^/]+)$/.exec(id)?.[1],
      needs: link ? [asText(resolved) ?? ''] : [...declared(entry), ...peers].flatMap(([name]) => find(id, name)),
    };
  });
}

function readPnpm(text: string): LockedPackage[] {
  const { importers, snapshots, packages } = outlinePnpm(text);
  const registry = new Map(
    Object.entries(asObject(snapshots ?? packages)).map(([key, entry]) => [key.replace(/^\//, ''), entry]),
  );
  const needsOf = (entry: unknown, from: string): string[] =>
    declared(entry).flatMap(([name, value]) => {
      const version = (asText(value) ?? asText(asObject(value).version) ?? '').replace(/^\//, '');
      const [, protocol, path = ''] = /^(link|file):([^(]*)/.exec(version) ?? [];
      if (protocol) return resolveInside(protocol === 'link' ? from : '', path) ?? [];
      return `/${registry.has(version) ? version : `${name}@${version}`}`;
    });
  return [
    ...Object.entries(asObject(importers)).map(([key, entry]) => ({
      id: key === '.' ? '' : key,
      needs: needsOf(entry, key),
    })),
    ...Array.from(registry, ([key, entry]) => ({
      id: `/${key}`,
      hoistedAs: /^@?[^@]+/.exec(key)?.[0],
      needs: needsOf(entry, ''),
      copies: /(?:^|@)file:([^(]*)/.exec(key)?.[1],
    })),
  ];
}

/** Yarn 1 locks no member. A range that it has not locked is one that a member satisfies. */
function readYarn(text: string, members: readonly Package[], isClassic: boolean): LockedPackage[] {
  const entries = Object.entries(outline(text)).map(([key, entry]) => ({
    id: /@workspace:(.*)/.exec(asText(asObject(entry).resolution) ?? '')?.[1]?.replace(/^\.$/, '') ?? `/${key}`,
    name: /^@?[^@]+/.exec(key)?.[0] ?? '',
    ranges: key.split(', '),
    entry,
  }));
  const own = members.map(({ folder: id, manifest }) => ({ id, name: asText(manifest.name) ?? '', entry: manifest }));
  const byRange = new Map(entries.flatMap(({ id, ranges }) => ranges.map((range) => [range, id])));
  const byName = groupBy<{ id: string; name: string }>(isClassic ? own : entries, ({ name }) => name);
  const find = ([name, range]: [string, unknown]): string | never[] => {
    // "resolutions" and catalogs change the range, so that only the name is left to go by.
    const [only, other] = byName.get(name) ?? [];
    const locked = byRange.get(`${name}@${String(range)}`) ?? byRange.get(`${name}@npm:${String(range)}`);
    return locked ?? (other ? undefined : only?.id) ?? [];
  };
  return [...entries, ...(isClassic ? own : [])].map(({ id, name, entry }) => ({
    id,
    hoistedAs: name,
    needs: declared(entry).flatMap(find),
  }));
}

function readLocked(manager: ManagerName, text: string, members: readonly Package[]): LockedPackage[] {
  try {
    if (manager === 'npm') return readNpm(text);
    return manager === 'pnpm' ? readPnpm(text) : manager === 'bun' ? [] : readYarn(text, members, manager === 'yarn');
  } catch {
    // A conflict in it is for the manager to report, and the manifests still give the edges.
    return [];
  }
}

export class Lockfile {
  /** The members whose files an install copies, where it links the others. */
  public readonly injected: ReadonlySet<string>;
  private readonly users = new Map<string, string[]>();
  private readonly hoisted: Map<string, LockedPackage[]>;
  private readonly folders: Map<string, string>;

  /** `packages` are the members and the root. All folders that go in or out start at the repository. */
  public constructor(
    manager: ManagerName,
    text: string,
    private readonly root: string,
    packages: readonly Package[],
  ) {
    this.folders = new Map(packages.map(({ folder }) => [this.idOf(folder), folder]));
    const members = packages.map(({ folder, manifest }) => ({ folder: this.idOf(folder), manifest }));
    const locked = readLocked(manager, text, members);
    const edges = locked.flatMap(({ id, needs }) => needs.map((need) => ({ id, need })));
    groupBy(edges, ({ need }) => need).forEach((group, need) =>
      this.users.set(
        need,
        group.map(({ id }) => id),
      ),
    );
    this.injected = new Set(locked.flatMap(({ copies }) => (copies && this.folders.get(copies)) || []));
    this.hoisted = groupBy(locked, ({ hoistedAs }) => hoistedAs ?? '');
  }

  /** The members whose install links this one, directly or through packages from the registry. */
  public usersOf(folder: string): string[] {
    return this.membersAbove([this.idOf(folder)]);
  }

  /** The members whose install brings this package to where any member can load it. */
  public providersOf(name: string): string[] {
    return this.membersAbove((this.hoisted.get(name) ?? []).map(({ id }) => id));
  }

  private idOf(folder: string): string {
    return this.root === '' ? folder : relativeTo(this.root, folder);
  }

  /** The closest first. */
  private membersAbove(ids: readonly string[]): string[] {
    const reached = new Set(ids.flatMap((id) => this.users.get(id) ?? []));
    for (const id of reached) if (!this.folders.has(id)) this.users.get(id)?.forEach((user) => reached.add(user));
    return [...reached].flatMap((id) => this.folders.get(id) ?? []);
  }
}
