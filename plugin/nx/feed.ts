// The absent projects' edges, in the form that Nx takes them.
import type { CreateDependenciesContext, RawProjectGraphDependency } from '@nx/devkit';
import { baseName } from '../support/paths';
import type { AbsentProjects } from '../workspaces/nx/absent-projects';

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

export function edgesToFeed(
  { projects }: AbsentProjects,
  context: CreateDependenciesContext,
): RawProjectGraphDependency[] {
  const exists = (name: string): boolean =>
    Object.hasOwn(context.projects, name) || Object.hasOwn(context.externalNodes ?? {}, name);
  return [...projects].flatMap(([source, { edges = {} }]) => {
    const sourceFile = anchorOf(source, context);
    const typed = Object.entries(edges).flatMap(([target, types]) =>
      types.split(' ').map((type) => ({ source, target, type })),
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
