// `.sparse/graph.json`: the Nx graph, committed like a lockfile. Its paths start at the workspace.
import { ProjectGraph } from '../../core/model/graph';
import { parseChecked, parseJson } from '../../core/profiles/json';
import { SPARSE_FOLDER } from '../../core/profiles/settings';
import * as validators from '../../core/profiles/validators';
import { readOne, type Revision } from '../../core/revision/revision';
import { badInput, MonosparseError } from '../../core/support/errors';
import { childOf, resolveInside } from '../../core/support/paths';
import { asObject } from '../../core/support/values';
import { fromFacts, lacksTargets, LATEST_FORMAT, type GraphFile } from './graph-facts';

export const GRAPH_FILE = `${SPARSE_FOLDER}/graph.json`;
const ATTRIBUTES_FILE = `${SPARSE_FOLDER}/.gitattributes`;

/** The file that has Git merge the facts by taking both sides' lines, unless it does so already. */
export function mergeRuleEdit(read: (file: string) => string | undefined): [string, string][] {
  const text = read(ATTRIBUTES_FILE) ?? '';
  return /graph\.json\s.*merge/.test(text)
    ? []
    : [[ATTRIBUTES_FILE, `${text.replace(/(?<=[^\n])$/, '\n')}/graph.json merge=union\n`]];
}

export function graphFilePath(workspaceRoot: string): string {
  return childOf(workspaceRoot, GRAPH_FILE);
}

export function isNewerGraphFile(file: string, bytes: Buffer): boolean {
  try {
    return Number(asObject(parseJson(file, bytes)).version) > LATEST_FORMAT;
  } catch {
    return false;
  }
}

export function parseGraphFile(file: string, bytes: Buffer): GraphFile {
  try {
    const stored = parseChecked<GraphFile | { version: 2 | 3 | 4; facts: string[] }>(
      file,
      bytes,
      validators.graph,
      false,
    );
    return 'facts' in stored ? fromFacts(stored.facts, stored.version) : stored;
  } catch (error) {
    if (isNewerGraphFile(file, bytes)) {
      throw badInput(`${file} was written by a newer monosparse.`, 'Upgrade monosparse.');
    }
    if (!(error instanceof MonosparseError)) throw error;
    throw badInput(error.message, 'Write the file anew with "monosparse graph --update".');
  }
}

function factsOf(graph: GraphFile | undefined): Set<string> {
  const projects = Object.entries(graph?.projects ?? {}).flatMap(([name, project]) => [
    `project ${name} at ${project.root}`,
    ...(project.tags ?? []).map((tag) => `${name}: tag ${tag}`),
    ...Object.entries(project.edges ?? {}).map(([target, types]) => `${name} -> ${target} (${types})`),
    ...Object.entries(project.targets ?? {}).map(([target, executor]) => `${name}: target ${target} (${executor})`),
    ...Object.entries(project.targetSettings ?? {}).map(([target, json]) => `${name}: target ${target} has ${json}`),
    ...(project.inputs ?? []).map((glob) => `${name}: input ${glob}`),
    ...(project.loads ?? []).map((glob) => `${name}: loads ${glob}`),
    ...(project.follows ?? []).map((other) => `${name}: follows ${other}`),
    ...(project.awaits ?? []).map((other) => `${name}: awaits ${other}`),
  ]);
  return new Set([
    ...projects,
    ...(graph?.skeleton ?? []).map((glob) => `skeleton ${glob}`),
    ...(graph?.projectFiles ?? []).map((glob) => `projects from ${glob}`),
    ...(graph?.affectsByHash ? ['affected goes by hashes'] : []),
  ]);
}

/** Compares facts, not text, so that a formatter or a line ending makes no difference. */
export function graphDifferences(stored: GraphFile | undefined, actual: GraphFile): string[] {
  // Format 3 is still good without the settings, which only refine its targets.
  const counts = (fact: string): boolean => stored?.version !== 3 || !/: target .* has \{/.test(fact);
  const [before = new Set<string>(), after = new Set<string>()] = [stored, actual].map(
    (graph) => new Set([...factsOf(graph)].filter(counts)),
  );
  return [
    ...(stored && lacksTargets(stored) ? [`- format ${stored.version}, which has no targets`] : []),
    ...[...before].filter((fact) => !after.has(fact)).map((fact) => `- ${fact}`),
    ...[...after].filter((fact) => !before.has(fact)).map((fact) => `+ ${fact}`),
  ];
}

export function toProjectGraph(graph: GraphFile, workspaceRoot: string): ProjectGraph {
  const projects = Object.entries(graph.projects).map(([name, project]) => {
    const root = resolveInside(workspaceRoot, project.root);
    if (root === undefined) {
      throw badInput(`${GRAPH_FILE}: the root of ${name} leaves the repository.`, 'Run "monosparse graph --update".');
    }
    const dependencies = Object.keys(project.edges ?? {}).filter((target) => Object.hasOwn(graph.projects, target));
    const awaits = project.awaits?.filter((other) => Object.hasOwn(graph.projects, other));
    return { name, root, tags: project.tags ?? [], dependencies, awaits };
  });
  return new ProjectGraph({ kind: 'nx', root: workspaceRoot, projects });
}

export async function readStoredGraph(revision: Revision, root: string): Promise<GraphFile | undefined> {
  const bytes = await readOne(revision, graphFilePath(root));
  return bytes && parseGraphFile(graphFilePath(root), bytes);
}
