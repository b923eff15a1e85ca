// One part of what a selection chooses.
import { chooseProjects, NO_REQUEST, type Choice, type Request } from '../model/assemble';
import type { ProjectGraph } from '../model/graph';
import type { Shard } from '../model/selection';
import { reachFrom } from '../model/selectors';
import { splitProjects } from '../model/shards';
import type { FileTree } from '../model/tree';

const NEEDED_BY_SHARD = 'what the shard needs';

/** The chosen projects, less those that `--affected` takes only so that the rest builds. */
export function targetProjects(graph: ProjectGraph, choices: readonly Choice[]): string[] {
  return choices.flatMap(({ request: { changed }, projects }) => {
    const affected = changed && reachFrom(graph, changed.projects, 'consumer');
    return [...projects].flatMap(([name, { selector }]) =>
      selector !== changed?.label || affected?.has(name) ? name : [],
    );
  });
}

/** Gives every part's own projects, and the choices cut down to one part. A project weighs as many files as it has. */
export function applyShard(
  { index, total }: Shard,
  graph: ProjectGraph,
  tree: FileTree,
  choices: readonly Choice[],
): { parts: string[][]; choices: Choice[] } {
  const weightOf = (name: string): number => tree.countUnder(graph.rootOf(name));
  const parts = splitProjects(graph, targetProjects(graph, choices), total, weightOf);
  const reach = reachFrom(graph, parts[index - 1] ?? [], 'dependency');
  const kept = choices.map(({ request, projects }) => ({
    request,
    projects: new Map([...projects].filter(([name]) => reach.has(name))),
    aims: new Set(parts[index - 1]),
  }));
  const unchosen = [...reach.keys()].filter((name) => !kept.some(({ projects }) => projects.has(name)));
  const request: Request = {
    ...NO_REQUEST,
    origin: NEEDED_BY_SHARD,
    selectors: unchosen.map((argument) => ({ selector: '--only', argument })),
    excludeFolders: choices.flatMap((choice) => choice.request.excludeFolders),
    without: choices[0]?.request.without,
  };
  const needed = chooseProjects(request, { graph, changedSince: new Map() });
  return { parts, choices: [...kept, { ...needed, aims: undefined }] };
}
