// Splits projects into parts of about equal weight that need as little of each other as they can. Pure, and the same
// on every machine.
import { badInput } from '../support/errors';
import { sortedUnique } from '../support/text';
import type { ProjectGraph } from './graph';
import type { Shard } from './selection';
import { reachFrom } from './selectors';

export interface ShardResult extends Shard {
  /** The part's own projects, which no other part has as its own. */
  projects: string[];
}

const MOST_PARTS = 1000;

export function parseShard(text: string): Shard {
  const [index = 0, total = 0] = /^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= total && total <= MOST_PARTS) return { index, total };
  throw badInput(`"${text}" is not a shard.`, `Write I/N, as in 2/4. I counts from 1, and N is at most ${MOST_PARTS}.`);
}

interface Candidate {
  name: string;
  weight: number;
  needs: string[];
  /** The weight of all that it needs, and of that which the part being filled holds. */
  needed: number;
  shared: number;
}

/** What a part holds already comes first. Among equals, one that needs more goes before what it needs. */
function isBetter(one: Candidate, other: Candidate): boolean {
  return (one.shared * other.needed - other.shared * one.needed || one.needed - other.needed) > 0;
}

export function splitProjects(
  graph: ProjectGraph,
  names: readonly string[],
  total: number,
  weightOf: (name: string) => number,
): string[][] {
  const weights = new Map(graph.names.map((name) => [name, Math.max(1, weightOf(name))]));
  const sum = (some: Iterable<string>): number => [...some].reduce((all, name) => all + (weights.get(name) ?? 0), 0);
  const needers = new Map<string, Candidate[]>(graph.names.map((name) => [name, []]));
  const left = new Set(
    sortedUnique(names).map((name) => {
      const needs = [...reachFrom(graph, [name], 'dependency').keys()];
      const candidate = { name, weight: sum([name]), needs, needed: sum(needs), shared: 0 };
      needs.forEach((need) => needers.get(need)?.push(candidate));
      return candidate;
    }),
  );
  return Array.from({ length: total }, (_, index) => {
    const [part, held, later] = [[] as string[], new Set<string>(), total - index - 1];
    let room = sum(Array.from(left, ({ name }) => name)) / (later + 1);
    left.forEach((candidate) => (candidate.shared = 0));
    const take = (candidate: Candidate): void => {
      left.delete(candidate);
      part.push(candidate.name);
      room -= candidate.weight;
      for (const need of candidate.needs.filter((name) => !held.has(name))) {
        held.add(need);
        needers.get(need)?.forEach((needer) => (needer.shared += weights.get(need) ?? 0));
      }
    };
    // Left for later, a heavy project would fit nowhere but in the last part.
    const heaviest = [...left].reduce<Candidate | undefined>(
      (most, one) => (most && most.weight >= one.weight ? most : one),
      undefined,
    );
    if (heaviest && heaviest.weight * 2 >= room) take(heaviest);
    while (left.size > later) {
      let best: Candidate | undefined;
      for (const candidate of left) {
        if ((later === 0 || candidate.weight < room * 2) && (!best || isBetter(candidate, best))) best = candidate;
      }
      if (!best) break;
      take(best);
    }
    const [next] = left;
    if (part.length === 0 && next) take(next);
    return part.sort();
  });
}
