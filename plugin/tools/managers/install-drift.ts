// Where the manifests and the lockfile disagree, for the managers whose frozen install lets that pass. Pure.
import { parse } from 'jsonc-parser';
import satisfies from 'semver/functions/satisfies';
import validRange from 'semver/ranges/valid';
import { unique } from '../../core/support/text';
import { asObject, asText } from '../../core/support/values';
import type { ManagerName } from './detect';
import type { Package } from './edges';
import { declared, outline } from './lockfile';

/** A package's folder, from the workspace, and the dependency that is not locked as it is declared. */
export interface Drift {
  folder: string;
  name: string;
}

/** A name may stand in several fields, of which a manager locks one. */
function specsOf(entry: unknown): Map<string, string[]> {
  const specs = new Map<string, string[]>();
  for (const [name, spec] of declared(entry)) specs.set(name, [...(specs.get(name) ?? []), asText(spec) ?? '']);
  return specs;
}

/** npm and Bun copy each manifest's dependencies. They may respell a path or a URL, so only ranges are compared. */
function driftFromCopies(copies: unknown, packages: readonly Package[]): Drift[] {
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

/** Yarn 1 has a key for each range that no member satisfies. */
function driftFromKeys(text: string, packages: readonly Package[]): Drift[] {
  const keys = new Set(Object.keys(outline(text)).flatMap((key) => key.split(', ')));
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

/** `packages` are the root and the members, with folders that start at the workspace. */
export function lockfileDrift(manager: ManagerName, text: string, packages: readonly Package[]): Drift[] {
  // A conflict is for the manager to report.
  if (/^<{7}/m.test(text)) return [];
  if (manager === 'yarn') return driftFromKeys(text, packages);
  if (manager !== 'npm' && manager !== 'bun') return [];
  return driftFromCopies(asObject(parse(text))[manager === 'npm' ? 'packages' : 'workspaces'], packages);
}
