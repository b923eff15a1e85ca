// The graph as Nx sees it in the sparse tree, with the graph file filling in for the projects that are not on disk.
import * as path from 'node:path';
import { currentLayout } from '../../git/sparse';
import { partialProjects } from '../../planning/partial';
import type { MonosparseError } from '../../support/errors';
import type { Site } from '../tool';
import { describeGraph } from './describe';
import type { GraphFile } from './graph-facts';
import { GRAPH_FILE, graphDifferences, readStoredGraph, toProjectGraph } from './graph-file';
import type { NxFacts } from './installed';
import { readLocalGraph, writeLocalGraph } from './local-graph';
import { brokenGraph, runNx } from './run-nx';

export function mergeLiveGraph({ repo, revision, place }: Site, facts: NxFacts, known: GraphFile): Promise<GraphFile> {
  const partial = partialProjects(toProjectGraph(known, place.root), revision.tree, currentLayout(repo));
  return describeGraph(
    repo,
    facts,
    revision,
    place.root,
    known.version,
    Object.fromEntries(Object.entries(known.projects).filter(([name]) => partial.has(name))),
  );
}

export async function learnLiveGraph(site: Site): Promise<MonosparseError | undefined> {
  const { repo, revision, place } = site;
  const stored = await readStoredGraph(revision, place.root);
  const local = readLocalGraph(repo, stored);
  const known = stored ?? (local?.commit === revision.commit ? local.graph : undefined);
  // With nothing to fill in from, planning itself runs Nx in a scratch tree.
  if (!known) return undefined;
  const facts = await runNx(repo, path.join(repo.root, place.root));
  if (typeof facts === 'string') return brokenGraph(facts, { repo, tree: revision.tree, root: place.root });
  const graph = await mergeLiveGraph(site, facts, known);
  writeLocalGraph(repo, revision.commit, stored, graph);
  if (stored && graphDifferences(stored, graph).length > 0) {
    site.warnings.push(`${GRAPH_FILE} is out of date. Run "nx sync" or "monosparse graph --update", and commit it.`);
  }
  return undefined;
}
