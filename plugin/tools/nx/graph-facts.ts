// The graph file from format 2 on: a sorted list of facts. Each line stands alone, so any mix of two branches' lines is a
// valid file, and Git's union merge needs no help. Pure.
import { groupBy } from '../../core/support/paths';
import { sortedUnique } from '../../core/support/text';

export interface GraphProject {
  root: string;
  tags?: string[];
  /** Target -> the edge's types, separated by spaces. */
  edges?: Record<string, string>;
  inputs?: string[];
  loads?: string[];
  /** Projects whose files or outputs its tasks hash without an edge. */
  follows?: string[];
  /** Projects whose tasks its own wait for without an edge. */
  awaits?: string[];
  /** Packages that it imports and no manifest of its own or the root's names. Nx sees those only where installed. */
  undeclared?: string[];
  /** The targets that no manifest of its own declares, each with its executor. A plugin may infer them from any file. */
  targets?: Record<string, string>;
  /** For each of those, as JSON, what decides whether and when its task runs, with the target defaults applied. */
  targetSettings?: Record<string, string>;
}

export interface GraphFile {
  /**
   * Only the latest is written. Format 3 lacks `targetSettings`, and format 2 `targets` too. Format 1 also lacks `follows`,
   * `awaits` and the two keys below, and has among `loads` what only tasks hash.
   */
  version: 1 | 2 | 3 | 4;
  /** Whether `nx affected` picks tasks by what they hash. */
  affectsByHash?: boolean;
  /** The globs of the files that plugins make projects from. */
  projectFiles?: string[];
  skeleton: string[];
  projects: Record<string, GraphProject>;
}

export const LATEST_FORMAT = 4;

/** With such a file, Nx does not know the tasks of an absent project, and would pass over them in silence. */
export const lacksTargets = ({ version }: GraphFile): boolean => version < 3;

const SEPARATOR = ' | ';
/** Lets every fact end with a comma. */
const END = 'end';
const LISTS = {
  tag: 'tags',
  input: 'inputs',
  loads: 'loads',
  follows: 'follows',
  awaits: 'awaits',
  undeclared: 'undeclared',
} as const;
const OF_TARGETS = { target: 'targets', settings: 'targetSettings' } as const;

export function factOf(...fields: string[]): string {
  return fields.map((field) => field.replace(/%|(?<=^| )\|(?= |$)/g, encodeURIComponent)).join(SEPARATOR);
}

export function toFacts(graph: GraphFile): string[] {
  const ofProjects = Object.entries(graph.projects).flatMap(([name, project]) => [
    factOf('project', name, project.root),
    ...Object.entries(project.edges ?? {}).flatMap(([target, types]) =>
      types.split(' ').map((type) => factOf('edge', name, target, type)),
    ),
    ...Object.entries(project.targets ?? {}).map(([target, executor]) => factOf('target', name, target, executor)),
    ...Object.entries(project.targetSettings ?? {}).map(([target, json]) => factOf('settings', name, target, json)),
    ...Object.entries(LISTS).flatMap(([kind, key]) => (project[key] ?? []).map((value) => factOf(kind, name, value))),
  ]);
  return sortedUnique([
    ...(graph.affectsByHash ? [factOf('affected', 'by hash')] : []),
    ...(graph.projectFiles ? [factOf('project files', 'known')] : []),
    ...(graph.projectFiles ?? []).map((glob) => factOf('project file', glob)),
    ...graph.skeleton.map((glob) => factOf('skeleton', glob)),
    ...ofProjects,
  ]);
}

/** Sorted, one fact a line, with nothing that changes unless the graph does. */
export function renderGraphFile(graph: GraphFile): string {
  return `${JSON.stringify({ version: graph.version, facts: [...toFacts(graph), END] }, undefined, 2)}\n`;
}

/** A merge may leave facts in any order, twice, or about a project that is gone. */
export function fromFacts(lines: readonly string[], version: GraphFile['version'] = LATEST_FORMAT): GraphFile {
  const facts = lines.map((line) =>
    line.split(SEPARATOR).map((field) => field.replace(/%25|%7C/g, decodeURIComponent)),
  );
  const byKind = groupBy(facts, ([kind = '']) => kind);
  const valuesOf = (kind: string): string[] => (byKind.get(kind) ?? []).map(([, value = '']) => value);
  const projects = new Map(
    (byKind.get('project') ?? []).map(([, name = '', root = '']): [string, GraphProject] => [name, { root }]),
  );
  for (const [, name = '', target = '', type = ''] of byKind.get('edge') ?? []) {
    const project = projects.get(name);
    const edges = project && (project.edges ??= Object.create(null) as Record<string, string>);
    if (edges) edges[target] = sortedUnique([...(edges[target]?.split(' ') ?? []), type]).join(' ');
  }
  for (const [kind, key] of Object.entries(OF_TARGETS)) {
    for (const [, name = '', target = '', value = ''] of byKind.get(kind) ?? []) {
      const project = projects.get(name);
      if (project) project[key] = { ...project[key], [target]: value };
    }
  }
  for (const [kind, key] of Object.entries(LISTS)) {
    for (const [, name = '', value = ''] of byKind.get(kind) ?? []) {
      const project = projects.get(name);
      if (project) (project[key] ??= []).push(value);
    }
  }
  return {
    version,
    affectsByHash: byKind.has('affected'),
    projectFiles: byKind.has('project files') ? valuesOf('project file') : undefined,
    skeleton: valuesOf('skeleton'),
    projects: Object.fromEntries(projects),
  };
}
