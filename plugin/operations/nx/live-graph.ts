// The graph as Nx sees it in the sparse tree, with the graph file filling in for the projects that are not on disk.
import * as path from 'node:path';
import { currentLayout } from '../../git/sparse';
import { partialProjects } from '../../planning/partial';
import type { MonosparseError } from '../../support/errors';
import { describeGraph } from '../../workspaces/nx/describe';
import { GRAPH_FILE, graphDifferences, toProjectGraph } from '../../workspaces/nx/graph-file';
import type { GraphFile } from '../../workspaces/nx/graph-file';
import type { NxFacts } from '../../workspaces/nx/installed';
import { readLocalGraph, writeLocalGraph } from '../../workspaces/nx/local-graph';
import { brokenGraph, runNx } from '../../workspaces/nx/run-nx';
import { readStoredGraph } from '../../workspaces/nx/workspace';
import type { View } from '../context/view';

export function mergeLiveGraph({ repo, revision, place }: View, facts: NxFacts, known: GraphFile): Promise<GraphFile> {
  const partial = partialProjects(toProjectGraph(known, place.root), revision.tree, currentLayout(repo));
  return describeGraph(
    repo,
    facts,
    revision,
    place.root,
    Object.fromEntries(Object.entries(known.projects).filter(([name]) => partial.has(name))),
  );
}

/** Records what Nx says for later plans. A broken graph is given back, not thrown, since a sync may mend it. */
export async function learnLiveGraph(view: View): Promise<true | MonosparseError> {
  const { repo, revision, place } = view;
  const stored = await readStoredGraph(revision, place.root);
  const local = readLocalGraph(repo, stored);
  const known = stored ?? (local?.commit === revision.commit ? local.graph : undefined);
  // With nothing to fill in from, planning itself runs Nx in a scratch tree.
  if (!known) return true;
  const facts = await runNx(repo, path.join(repo.root, place.root));
  if (typeof facts === 'string') return brokenGraph(facts, { repo, tree: revision.tree, root: place.root });
  const graph = await mergeLiveGraph(view, facts, known);
  writeLocalGraph(repo, revision.commit, stored, graph);
  if (stored && graphDifferences(stored, graph).length > 0) {
    view.warnings.push(`${GRAPH_FILE} is out of date. Run "nx sync" or "monosparse graph --update", and commit it.`);
  }
  return true;
}
