// The absent projects' edges, in the form that Nx takes them.
import * as path from 'node:path';
import type { CreateDependenciesContext, RawProjectGraphDependency } from '@nx/devkit';
import { objectOnDisk } from '../../core/profiles/json';
import { baseName, groupBy } from '../../core/support/paths';
import type { AbsentProjects } from '../../tools/nx/absent-projects';
import { declaredPackages, nodesOfPackage, packageOfNode } from '../../tools/nx/package-edges';

/** Nx scans these itself, and its cache of what it found would replace the edges that we hang on them. */
export function isScannedByNx(file: string): boolean {
  return /\.([cm]?[jt]sx?|vue)$/.test(file) || baseName(file) === 'package.json';
}

/** A typed edge has to name a file of its source project. */
export function anchorOf(project: string, context: CreateDependenciesContext): string | undefined {
  const files = (context.fileMap.projectFileMap[project] ?? []).map(({ file }) => file);
  return (
    files.find((file) => baseName(file) === 'project.json') ?? files.find((file) => !isScannedByNx(file)) ?? files[0]
  );
}

export function edgesOfAbsent(
  { projects }: AbsentProjects,
  context: CreateDependenciesContext,
): RawProjectGraphDependency[] {
  const exists = (name: string): boolean =>
    Object.hasOwn(context.projects, name) || Object.hasOwn(context.externalNodes ?? {}, name);
  const nodes = groupBy(
    Object.values(context.externalNodes ?? {}).map(({ name, data }) => ({ name, version: data.version ?? '' })),
    ({ name }) => packageOfNode(name) ?? '',
  );
  return [...projects].flatMap(([source, { root, edges = {}, undeclared = [] }]) => {
    const sourceFile = anchorOf(source, context);
    let declared: Map<string, string> | undefined;
    const manifest = path.join(context.workspaceRoot, root, 'package.json');
    const targetsOf = (target: string): string[] => {
      const name = packageOfNode(target);
      // Format 1 names the node itself.
      if (name === undefined || target !== `npm:${name}`) return [target];
      const candidates = nodes.get(name) ?? [];
      if (candidates.length > 1) declared ??= declaredPackages(objectOnDisk(manifest));
      return nodesOfPackage(name, declared?.get(name), candidates);
    };
    const all = [...Object.entries(edges), ...undeclared.map((name) => [`npm:${name}`, 'static'] as const)];
    const typed = all.flatMap(([written, types]) =>
      targetsOf(written).flatMap((target) => types.split(' ').map((type) => ({ source, target, type }))),
    );
    return typed
      .filter(({ target }) => exists(source) && exists(target))
      .map(
        (edge) =>
          (edge.type === 'implicit' || sourceFile === undefined
            ? { ...edge, type: 'implicit' }
            : { ...edge, sourceFile }) as RawProjectGraphDependency,
      );
  });
}
