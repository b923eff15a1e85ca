import * as path from 'node:path';
import { readOne } from '../../git/revision';
import { currentLayout } from '../../git/sparse';
import { badInput, failure, MonosparseError } from '../../support/errors';
import { describeGraph } from '../../workspaces/nx/describe';
import { graphDifferences, graphFilePath, isNewerGraphFile, renderGraphFile } from '../../workspaces/nx/graph-file';
import type { GraphFile } from '../../workspaces/nx/graph-file';
import { nxInstallFolder } from '../../workspaces/nx/installed';
import type { NxFacts } from '../../workspaces/nx/installed';
import { brokenGraph, runNx } from '../../workspaces/nx/run-nx';
import { nxFactsInScratch } from '../../workspaces/nx/scratch';
import { readStoredGraph } from '../../workspaces/nx/workspace';
import { inspect, withGit } from '../context/session';
import type { CommonOptions } from '../context/session';
import { openView } from '../context/view';
import type { View } from '../context/view';
import type { GraphResult } from './graph-result';
import { mergeLiveGraph } from './live-graph';

async function exactGraph(view: View, facts: NxFacts | undefined): Promise<GraphFile> {
  const { repo, revision, place } = view;
  const folder = path.join(repo.root, place.root);
  if (!nxInstallFolder(folder)) {
    throw failure(`Nx is not installed in ${folder}.`, "Install the workspace's packages, then try again.");
  }
  const isFull = revision.isWorkingTree && currentLayout(repo)?.mode === 'full';
  const found = isFull ? (facts ?? (await runNx(repo, folder))) : await nxFactsInScratch(repo, revision, place.root);
  if (typeof found === 'string') throw brokenGraph(found);
  return describeGraph(repo, found, revision, place.root);
}

/** A file that does not parse, as after a merge conflict, counts as absent. */
async function usableStoredGraph({ revision, place }: View): Promise<GraphFile | undefined> {
  try {
    return await readStoredGraph(revision, place.root);
  } catch (error) {
    const file = graphFilePath(place.root);
    if (
      !(error instanceof MonosparseError) ||
      isNewerGraphFile(file, (await readOne(revision, file)) ?? Buffer.alloc(0))
    ) {
      throw error;
    }
    return undefined;
  }
}

/**
 * Compares the graph file with Nx's graph, and gives the text it should have. With `facts`, which a running Nx has
 * at hand, a sparse checkout trusts the file for absent projects rather than fetch them all.
 */
export function computeGraph(
  options: CommonOptions,
  facts?: NxFacts,
): Promise<{ result: GraphResult; text: string; absolutePath: string }> {
  return withGit(options, async (git) => {
    const view = await openView(await inspect(git), { mayRunTools: false });
    if (view.place.kind !== 'nx') {
      throw badInput(
        'Only an Nx workspace has a graph file, and there is no nx.json here.',
        'Rush and plain folders need none.',
      );
    }
    const stored = await usableStoredGraph(view);
    const graph = facts && stored ? await mergeLiveGraph(view, facts, stored) : await exactGraph(view, facts);
    const differences = graphDifferences(stored, graph);
    const file = graphFilePath(view.place.root);
    const edges = Object.values(graph.projects)
      .flatMap((project) => Object.keys(project.edges ?? {}))
      .filter((target) => Object.hasOwn(graph.projects, target));
    const result = {
      file,
      projects: Object.keys(graph.projects).sort(),
      edges: edges.length,
      changed: !stored || differences.length > 0,
      differences,
      warnings: view.warnings,
    };
    return { result, text: renderGraphFile(graph), absolutePath: path.join(view.repo.root, file) };
  });
}
