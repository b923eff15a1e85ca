// The graph as Nx sees it in the sparse tree, with the graph file filling in for the projects that are not on disk.
import * as path from 'node:path';
import { currentLayout } from '../../git/sparse';
import { partialProjects } from '../../model/partial';
import type { MonosparseError } from '../../support/errors';
import type { Workspace } from '../tool';
import { describeGraph } from './describe';
import type { GraphFile } from './graph-facts';
import { GRAPH_FILE, graphDifferences, readStoredGraph, toProjectGraph } from './graph-file';
import type { NxFacts } from './installed';
import { readLocalGraph, writeLocalGraph } from './local-graph';
import { brokenGraph, runNx } from './run-nx';

export function mergeLiveGraph(
  { repo, revision, workspaceRoot }: Workspace,
  facts: NxFacts,
  known: GraphFile,
): Promise<GraphFile> {
  const partial = partialProjects(toProjectGraph(known, workspaceRoot), revision.tree, currentLayout(repo));
  return describeGraph(
    repo,
    facts,
    revision,
    workspaceRoot,
    known.version,
    Object.fromEntries(Object.entries(known.projects).filter(([name]) => partial.has(name))),
  );
}

export async function learnLiveGraph(workspace: Workspace): Promise<MonosparseError | undefined> {
  const { repo, revision, workspaceRoot } = workspace;
  const stored = await readStoredGraph(revision, workspaceRoot);
  const local = readLocalGraph(repo, stored);
  const known = stored ?? (local?.commit === revision.commit ? local.graph : undefined);
  // With nothing to fill in from, planning itself runs Nx in a scratch tree.
  if (!known) return undefined;
  const facts = await runNx(repo, path.join(repo.root, workspaceRoot));
  if (typeof facts === 'string') return brokenGraph(facts, { repo, tree: revision.tree, root: workspaceRoot });
  const graph = await mergeLiveGraph(workspace, facts, known);
  writeLocalGraph(repo, revision.commit, stored, graph);
  if (stored && graphDifferences(stored, graph).length > 0) {
    workspace.warnings.push(
      `${GRAPH_FILE} is out of date. Run "nx sync" or "monosparse graph --update", and commit it.`,
    );
  }
  return undefined;
}
