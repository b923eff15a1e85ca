// Rush's selection algebra. Each result remembers how a project was reached, for `why`.
import { MonosparseError } from '../support/errors';
import { projectsNamedBy, type ArgumentContext } from './arguments';
import type { ProjectGraph } from './graph';
import { describeSelector, type Selector } from './selection';

export interface Step {
  project: string;
  /** How this project relates to the one before it. The first step has none. */
  relation?: 'dependency' | 'consumer';
  previous?: Step;
}

export type Reach = ReadonlyMap<string, Step>;
type Relation = NonNullable<Step['relation']>;

export function startAt(names: Iterable<string>): Reach {
  return new Map(Array.from(names, (project) => [project, { project }]));
}

function neighbours(graph: ProjectGraph, previous: Step, relation: Relation): Step[] {
  const names =
    relation === 'dependency' ? graph.dependenciesOf(previous.project) : graph.consumersOf(previous.project);
  return names.map((project) => ({ project, relation, previous }));
}

function direct(graph: ProjectGraph, from: Reach, relation: Relation): Reach {
  const steps = [...from.values()].flatMap((step) => neighbours(graph, step, relation));
  return new Map(steps.map((step) => [step.project, step]));
}

/** Breadth first, so that each chain is a shortest one. */
export function expand(graph: ProjectGraph, from: Reach, relation: Relation): Reach {
  const reached = new Map(from);
  for (const step of reached.values()) {
    for (const next of neighbours(graph, step, relation)) {
      if (!reached.has(next.project)) reached.set(next.project, next);
    }
  }
  return reached;
}

/** These projects, and all their dependencies or all their consumers. */
export function reachFrom(graph: ProjectGraph, names: Iterable<string>, relation: Relation): Reach {
  return expand(graph, startAt(names), relation);
}

/** What `--from` and `--affected` select: the projects, their consumers, and all that those need. */
export function withConsumersAndNeeds(graph: ProjectGraph, from: Reach): Reach {
  return expand(graph, expand(graph, from, 'consumer'), 'dependency');
}

function reachOf({ selector, argument }: Selector, context: ArgumentContext): Reach {
  const { graph } = context;
  const named = (prefix = ''): Reach => startAt(projectsNamedBy(prefix + argument, context));
  switch (selector) {
    case '--to':
      return expand(graph, named(), 'dependency');
    case '--to-version-policy':
      return expand(graph, named('version-policy:'), 'dependency');
    case '--to-except':
      return expand(graph, direct(graph, named(), 'dependency'), 'dependency');
    case '--from':
      return withConsumersAndNeeds(graph, named());
    case '--from-version-policy':
      return withConsumersAndNeeds(graph, named('version-policy:'));
    case '--impacted-by':
      return expand(graph, named(), 'consumer');
    case '--impacted-by-except':
      return expand(graph, direct(graph, named(), 'consumer'), 'consumer');
    case '--only':
      return named();
    case '--subspace':
      return named('subspace:');
  }
}

/** `file` is the profile that holds the selector, for errors. */
export function evaluateSelector(selector: Selector, context: ArgumentContext, file?: string): Reach {
  try {
    return reachOf(selector, context);
  } catch (error) {
    if (!(error instanceof MonosparseError)) throw error;
    const place = `${file ? `${file}: ` : ''}${describeSelector(selector)}`;
    throw new MonosparseError(error.exitCode, `${place}: ${error.message}`, error.hint);
  }
}

export function chainTo(step: Step): Step[] {
  const chain: Step[] = [];
  for (let current: Step | undefined = step; current; current = current.previous) chain.push(current);
  return chain.reverse();
}
