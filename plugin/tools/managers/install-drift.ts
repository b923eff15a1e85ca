// Where the manifests and the lockfile disagree, for the managers whose frozen install lets that pass. Pure.
import { parse } from 'jsonc-parser';
import validRange from 'semver/ranges/valid';
import { unique } from '../../core/support/text';
import { asObject, asText } from '../../core/support/values';
import { dependenciesIn } from './lockfile';
import type { LockfileDrift, Package } from './manager';

/** A name may stand in several fields, of which a manager locks one. */
export function specsOf(entry: unknown): Map<string, string[]> {
  const specs = new Map<string, string[]>();
  for (const [name, spec] of dependenciesIn(entry)) specs.set(name, [...(specs.get(name) ?? []), asText(spec) ?? '']);
  return specs;
}

/** npm and Bun copy each manifest's dependencies into a section of the lockfile. They may respell a path or a URL, so only ranges are compared. */
export function driftFromCopies(section: string, text: string, packages: readonly Package[]): LockfileDrift[] {
  const copies = asObject(parse(text))[section];
  if (copies === undefined) return [];
  return packages.flatMap(({ folder, manifest }) => {
    const [wanted, locked] = [specsOf(manifest), specsOf(asObject(copies)[folder])];
    const agrees = (name: string): boolean =>
      (wanted.get(name) ?? []).some((spec) =>
        locked.get(name)?.some((other) => !validRange(spec) || validRange(spec) === validRange(other)),
      );
    return unique(wanted.keys(), locked.keys()).flatMap((name) => (agrees(name) ? [] : { folder, name }));
  });
}
