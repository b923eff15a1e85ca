// Nx names a package's node by where it is hoisted, and finds an edge to it only if it is installed. So the graph file
// has packages by name, and takes them from the manifests. Pure.
import satisfies from 'semver/functions/satisfies';
import { sortedUnique } from '../../core/support/text';
import { asObject, type Json } from '../../core/support/values';
import type { GraphProject } from './graph-facts';

const FIELDS = ['peerDependencies', 'optionalDependencies', 'devDependencies', 'dependencies'];

/** Undefined for a node that is no npm package. */
export function packageOfNode(node: string): string | undefined {
  return /^npm:(.[^@]*)/.exec(node)?.[1];
}

export function declaredPackages(manifest: Json): Map<string, string> {
  return new Map(
    FIELDS.flatMap((field) =>
      Object.entries(asObject(manifest[field])).map(([name, spec]) => [name, String(spec)] as const),
    ),
  );
}

export interface PackageContext {
  /** The packages that the lockfile has. */
  locked: ReadonlySet<string>;
  /** Those of the root, which every install has. */
  shared: ReadonlyMap<string, string>;
}

/** `declared` are the packages of the project's own manifest, where Nx reads that. */
export function withStablePackages(
  edges: Record<string, string>,
  declared: ReadonlyMap<string, string>,
  { locked, shared }: PackageContext,
): Pick<GraphProject, 'edges' | 'undeclared'> {
  const found = Object.keys(edges).flatMap((target) => packageOfNode(target) ?? []);
  const isDeclared = (name: string): boolean => declared.has(name) || shared.has(name);
  const names = [...found.filter(isDeclared), ...declared.keys()].filter(
    (name) => locked.has(name) && !declared.get(name)?.startsWith('workspace:'),
  );
  return {
    edges: Object.fromEntries([
      ...Object.entries(edges).filter(([target]) => packageOfNode(target) === undefined),
      ...names.map((name): [string, string] => [`npm:${name}`, 'static']),
    ]),
    undeclared: sortedUnique(found.filter((name) => !isDeclared(name))),
  };
}

/** The nodes that an edge to a package stands for: those in the declared range, or else the hoisted one. */
export function nodesOfPackage(
  name: string,
  range: string | undefined,
  nodes: readonly { name: string; version: string }[],
): string[] {
  const inRange = nodes.filter(({ version }) => range !== undefined && satisfies(version, range, { loose: true }));
  const hoisted = nodes.filter((node) => node.name === `npm:${name}`);
  return (inRange.length > 0 ? inRange : hoisted.length > 0 ? hoisted : nodes).map((node) => node.name);
}
