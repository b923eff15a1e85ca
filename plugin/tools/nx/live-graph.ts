// The graph as Nx sees it in the sparse tree, with the graph file filling in for the projects that are not on disk.
import { partialOnDisk } from '../../core/presence/missing-files';
import type { MonosparseError } from '../../core/support/errors';
import type { Workspace } from '../../core/workspace/tool';
import { describeGraph } from './describe';
import type { GraphFile } from './graph-facts';
import { GRAPH_FILE, graphDifferences, readStoredGraph, toProjectGraph } from './graph-file';
import type { NxFacts } from './installed';
import { readLocalGraph, writeLocalGraph } from './local-graph';
import { brokenGraph, runNx } from './run-nx';

export async function mergeLiveGraph(workspace: Workspace, facts: NxFacts, known: GraphFile): Promise<GraphFile> {
  const partial = partialOnDisk(toProjectGraph(known, workspace.workspaceRoot), workspace);
  const kept = Object.entries(known.projects).filter(([name]) => partial.has(name));
  const graph = await describeGraph(workspace, facts, Object.fromEntries(kept));
  // What is kept lacks whatever its format lacks.
  return kept.length > 0 ? { ...graph, version: known.version } : graph;
}

export async function learnLiveGraph(workspace: Workspace): Promise<MonosparseError | undefined> {
  const { repo, revision, workspaceRoot } = workspace;
  const stored = await readStoredGraph(revision, workspaceRoot);
  const local = readLocalGraph(repo, stored);
  const known = stored ?? (local?.commit === revision.commit ? local.graph : undefined);
  // With nothing to fill in from, planning itself runs Nx in a scratch tree.
  if (!known) return undefined;
  const facts = await runNx(repo, workspace.pathTo());
  if (typeof facts === 'string') return brokenGraph(facts, workspace);
  const graph = await mergeLiveGraph(workspace, facts, known);
  writeLocalGraph(repo, revision.commit, stored, graph);
  if (stored && graphDifferences(stored, graph).length > 0) {
    workspace.warnings.push(
      `${GRAPH_FILE} is out of date. Run "nx sync" or "monosparse graph --update", and commit it.`,
    );
  }
  return undefined;
}
