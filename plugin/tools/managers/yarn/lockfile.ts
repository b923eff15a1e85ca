import satisfies from 'semver/functions/satisfies';
import { groupBy } from '../../../core/support/paths';
import { asObject, asText } from '../../../core/support/values';
import { specsOf } from '../install-drift';
import { dependenciesIn, readIndentedMaps } from '../lockfile';
import type { LockedPackage, LockfileDrift, Package } from '../manager';

/** Yarn's entries for these members, and for all that lead to them. */
export function entriesAbove(text: string, packages: readonly Package[]): string {
  const members = packages.flatMap(({ manifest }) => asText(manifest.name) ?? []);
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

/** Yarn 1 locks no member. A range that it has not locked is one that a member satisfies. */
export function readYarnLockfile(text: string, members: readonly Package[], isClassic: boolean): LockedPackage[] {
  const entries = Object.entries(readIndentedMaps(text)).map(([key, entry]) => ({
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
    needs: dependenciesIn(entry).flatMap(find),
  }));
}

/** Yarn 1 has a key for each range that no member satisfies. */
export function driftFromKeys(text: string, packages: readonly Package[]): LockfileDrift[] {
  const keys = new Set(Object.keys(readIndentedMaps(text)).flatMap((key) => key.split(', ')));
  const versions = new Map(packages.map(({ manifest }) => [manifest.name, asText(manifest.version) ?? '']));
  const resolutions = Object.keys(asObject(packages.find(({ folder }) => folder === '')?.manifest.resolutions));
  const isServed = (name: string, spec: string): boolean =>
    keys.has(`${name}@${spec}`) ||
    // Yarn respells these in its keys.
    /^($|file:|link:|\.|\/)/.test(spec) ||
    satisfies(versions.get(name) ?? '', spec, { loose: true, includePrerelease: true }) ||
    resolutions.some((pattern) => `/${pattern}`.endsWith(`/${name}`));
  return packages.flatMap(({ folder, manifest }) =>
    [...specsOf(manifest)].flatMap(([name, specs]) =>
      specs.some((spec) => isServed(name, spec)) ? [] : { folder, name },
    ),
  );
}
