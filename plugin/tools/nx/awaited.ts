// The projects whose tasks a project's own wait for or start, which makes no edge.
import type { ProjectConfiguration } from '@nx/devkit';
import { isGlob } from '../../core/model/globs';
import { textsIn } from '../../core/support/values';
import type { NxFacts } from './installed';
import { namedTask } from './nx-arguments';

/** A list that starts with an exclusion means all the others. */
export function projectPatterns(lists: readonly unknown[]): string[] {
  return lists.flatMap((list) => {
    const patterns = textsIn(list).filter((pattern) => !/^\{?(self|dependencies)\}?$/.test(pattern));
    return patterns[0]?.startsWith('!') ? '*' : patterns.filter((pattern) => !pattern.startsWith('!'));
  });
}

/** `matching` gives the projects that one of Nx's patterns names. */
export function awaitedProjects(
  project: ProjectConfiguration,
  { graph: { nodes } }: NxFacts,
  matching: (pattern: string) => string[],
): string[] {
  const hasTarget = (name: string, target: string): boolean => nodes[name]?.data.targets?.[target] !== undefined;
  const named = (args: readonly string[]): string[] => [namedTask(args, hasTarget)?.project ?? []].flat();
  return Object.values(project.targets ?? {}).flatMap(({ dependsOn = [], options, configurations }) => [
    ...dependsOn.flatMap((need) => {
      if (typeof need === 'string') return named(['run', need]);
      const candidates = projectPatterns([need.projects]).flatMap(matching);
      return isGlob(need.target) ? candidates : candidates.filter((name) => hasTarget(name, need.target));
    }),
    // As in "buildTarget": "web:build", or a command that calls Nx.
    ...textsIn([options, configurations]).flatMap((text) => {
      const words = text.split(/\s+/);
      return words.flatMap((word, index) =>
        words.length === 1 ? named(['run', word]) : word === 'nx' ? named(words.slice(index + 1, index + 3)) : [],
      );
    }),
  ]);
}
