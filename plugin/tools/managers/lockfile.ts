// Which package leads to which, by the lockfile. That is the manager's own answer, through aliases, overrides and hooks
// too, and it knows the packages from the registry. Pure.
import { groupBy, relativeTo } from '../../core/support/paths';
import { asObject, type Json } from '../../core/support/values';
import type { LockedPackage, ManagerKind, Package } from './manager';

const FIELDS = ['dependencies', 'devDependencies', 'optionalDependencies'];
const LINE = /^( *)(?:"([^"]*)"(?!,)|'([^']*)'|([^\s#].*?))(?::$|:? +(.*))/;

/** Reads the maps of pnpm's and Yarn's lockfiles. Machines write those, and this is many times faster than a parser. */
export function readIndentedMaps(text: string): Json {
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

export function dependenciesIn(entry: unknown, fields = FIELDS): [string, unknown][] {
  return fields.flatMap((field) => Object.entries(asObject(asObject(entry)[field])));
}

function readLocked({ lockfile }: ManagerKind, text: string, members: readonly Package[]): LockedPackage[] {
  try {
    return lockfile.read?.(text, members) ?? [];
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
    kind: ManagerKind,
    text: string,
    private readonly root: string,
    packages: readonly Package[],
  ) {
    this.folders = new Map(packages.map(({ folder }) => [this.idOf(folder), folder]));
    const members = packages.map(({ folder, manifest }) => ({ folder: this.idOf(folder), manifest }));
    const locked = readLocked(kind, text, members);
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
