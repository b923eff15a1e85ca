// Which members a manifest depends on, by each manager's rules. Pure.
import compareLoose from 'semver/functions/compare-loose';
import satisfies from 'semver/functions/satisfies';
import valid from 'semver/functions/valid';
import intersects from 'semver/ranges/intersects';
import validRange from 'semver/ranges/valid';
import { groupBy, resolveInside } from '../../core/support/paths';
import { asObject, asText, type Json } from '../../core/support/values';
import type { Edges, EdgeSpecs, Manager, Package } from './manager';

function catalogEntry({ settings, manifest }: Manager, catalog: string, name: string): string | undefined {
  const entries = [settings, asObject(manifest.workspaces), manifest].flatMap((home) => [
    ['', 'default'].includes(catalog) ? home.catalog : undefined,
    asObject(home.catalogs)[catalog || 'default'],
  ]);
  return entries.map((entry) => asText(asObject(entry)[name])).find((spec) => spec !== undefined);
}

function overridesOf({ settings, manifest }: Manager): [string, unknown][] {
  const lists = [settings.overrides, asObject(manifest.pnpm).overrides, manifest.overrides, manifest.resolutions];
  // The narrowest wins.
  return lists.flatMap((list) => Object.entries(asObject(list))).sort(([one], [other]) => other.length - one.length);
}

/** A key may narrow the override to a range, or to the package that has the dependency, as `parent>name@1` does. */
function overrideOf(
  overrides: readonly [string, unknown][],
  parent: Json,
  name: string,
  spec: string,
): string | undefined {
  const applies = (key: string): boolean => {
    const [, owner, own, range] = /^(?:\*\*\/|(.+?[^ |@])>)?(@?[^@]+)(?:@(.+))?$/.exec(key) ?? [];
    const isInRange =
      range === undefined || range === spec || (validRange(spec) && validRange(range) && intersects(spec, range));
    return own === name && (owner === undefined || selects(owner, parent)) && Boolean(isInRange);
  };
  return asText(overrides.find(([key]) => key.includes(name) && applies(key))?.[1]);
}

/** Whether `name` or `name@range` means this package. */
function selects(selector: string, { name, version }: Json): boolean {
  const [, own, range] = /^(@?[^@]+)(?:@(.+))?$/.exec(selector) ?? [];
  return own === name && (range === undefined || range === '*' || satisfies(String(version), range));
}

/** The dependencies that the workspace's settings add to a manifest. */
function extensionsOf({ settings, manifest }: Manager, extended: Json): [string, unknown][] {
  return [settings.packageExtensions, asObject(manifest.pnpm).packageExtensions]
    .flatMap((list) => Object.entries(asObject(list)))
    .filter(([selector]) => selects(selector, extended))
    .flatMap(([, fields]) => Object.values(asObject(fields)).flatMap((specs) => Object.entries(asObject(specs))));
}

export class EdgeRules {
  private readonly specs: EdgeSpecs;
  private readonly byName: Map<string, Package[]>;
  private readonly folders: Set<string>;
  private readonly overrides: [string, unknown][];

  /** `packages` are the members and the root. */
  public constructor(
    private readonly manager: Manager,
    private readonly root: string,
    packages: readonly Package[],
  ) {
    this.specs = manager.kind.edges;
    this.byName = groupBy(packages, ({ manifest }) => asText(manifest.name) ?? '');
    // Of several members with one name, pnpm takes the latest that is in range.
    const versionOf = ({ manifest }: Package): string => valid(asText(manifest.version), true) ?? '0.0.0';
    this.byName.forEach((bearers) => bearers.sort((one, other) => compareLoose(versionOf(other), versionOf(one))));
    this.folders = new Set(packages.map(({ folder }) => folder));
    this.overrides = overridesOf(manager);
  }

  public edgesOf({ folder, manifest }: Package): Edges {
    const specs = new Map(this.specs.fields.flatMap((field) => Object.entries(asObject(manifest[field]))));
    const [dependencies, links] = [new Set<string>(), new Set<string>()];
    for (const [name, value] of new Map([...extensionsOf(this.manager, manifest), ...specs])) {
      const spec = asText(value)?.trim() ?? '';
      const override = overrideOf(this.overrides, manifest, name, spec);
      // Most are a plain range of a package from the registry.
      if (override === undefined && !this.byName.has(name) && !/[:/]/.test(spec)) continue;
      const edge = this.edgeOf(folder, name, spec);
      if (edge !== undefined && specs.has(name)) dependencies.add(edge);
      if (edge !== undefined && specs.has(name) && override === undefined) continue;
      const link = override === undefined ? this.linkOf(folder, name, spec) : this.linkOf(this.root, name, override);
      if (link !== undefined) links.add(link);
    }
    return {
      dependencies: [...dependencies].filter((other) => other !== folder),
      links: [...links].filter((other) => other !== folder && !dependencies.has(other)),
    };
  }

  private atPath(from: string, written: string | undefined): string | undefined {
    const folder = written === undefined ? undefined : resolveInside(from, written);
    return folder !== undefined && this.folders.has(folder) ? folder : undefined;
  }

  private inRange(name: string, range: string, isExplicit: boolean): string | undefined {
    const isAny = (isExplicit ? ['', '*', '^', '~'] : ['', '*']).includes(range);
    const takesAny = isAny && (isExplicit || this.specs.starTakes !== undefined);
    return this.byName.get(name)?.find(({ manifest }) => {
      const version = asText(manifest.version);
      if (version === undefined) return isExplicit || (isAny && this.specs.starTakes === 'anything');
      return takesAny || range.replace(/^[\^~]/, '') === version || satisfies(version, range, { loose: true });
    })?.folder;
  }

  private edgeOf(from: string, name: string, spec: string): string | undefined {
    const { hasProtocols, seesPaths } = this.specs;
    const [, alias, range] = /^workspace:(?:([^._/][^@]*)@)?(.*)/.exec(spec) ?? [];
    if (range !== undefined) {
      const byPath = hasProtocols && /\//.test(range) ? this.atPath(this.root, range) : undefined;
      return byPath ?? this.inRange(alias ?? name, range, true);
    }
    const path = /^(?:(?:file|link):|(?=\.\.?\/))(.+)/.exec(spec)?.[1];
    const isUnseen = !seesPaths || spec.startsWith('link:');
    if (path !== undefined) return isUnseen ? undefined : this.atPath(from, path);
    if (!this.manager.linksRanges) return undefined;
    return this.inRange(name, hasProtocols ? spec.replace(/^npm:/, '') : spec, false);
  }

  private linkOf(from: string, name: string, spec: string): string | undefined {
    const catalog = /^catalog:(.*)/.exec(spec)?.[1];
    const entry = catalog === undefined ? undefined : catalogEntry(this.manager, catalog, name);
    if (entry !== undefined && !entry.startsWith('catalog:')) return this.linkOf(this.root, name, entry);
    const [, alias, range = '*'] = /^npm:(@?[a-z][^@]*)(?:@(.+))?$/i.exec(spec) ?? [];
    if (alias !== undefined && this.specs.linksAliases) return this.linkOf(from, alias, range);
    const isLatest = spec === 'latest' && this.specs.linksAliases;
    return (
      this.atPath(from, /^(?:(?:file|link|portal):|workspace:(?=.*\/))(.+)/.exec(spec)?.[1]) ??
      this.edgeOf(from, name, isLatest ? '*' : spec)
    );
  }
}
