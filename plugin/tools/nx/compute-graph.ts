import { readOne } from '../../core/revision/revision';
import { readText } from '../../core/support/disk';
import { failure, MonosparseError } from '../../core/support/errors';
import { childOf } from '../../core/support/paths';
import type { GraphFileDraft, Workspace } from '../../core/workspace/tool';
import { describeGraph } from './describe';
import { LATEST_FORMAT, renderGraphFile, type GraphFile } from './graph-facts';
import { graphDifferences, graphFilePath, isNewerGraphFile, mergeRuleEdit, readStoredGraph } from './graph-file';
import { nxInstallFolder, type NxFacts } from './installed';
import { mergeLiveGraph } from './live-graph';
import { brokenGraph, runNx } from './run-nx';
import { nxFactsInScratch } from './scratch-graph';

async function exactFacts(workspace: Workspace, facts: NxFacts | undefined): Promise<NxFacts> {
  const { repo, revision } = workspace;
  const folder = workspace.pathTo();
  if (!nxInstallFolder(folder)) {
    throw failure(`Nx is not installed in ${folder}.`, "Install the workspace's packages, then try again.");
  }
  const isFull = revision.isWorkingTree && repo.layout?.mode === 'full';
  const found = isFull ? (facts ?? (await runNx(repo, folder))) : await nxFactsInScratch(workspace);
  if (typeof found === 'string') throw brokenGraph(found);
  return found;
}

/** A file that does not parse, as after a merge conflict, counts as absent. */
async function usableStoredGraph({ revision, workspaceRoot }: Workspace): Promise<GraphFile | undefined> {
  try {
    return await readStoredGraph(revision, workspaceRoot);
  } catch (error) {
    const file = graphFilePath(workspaceRoot);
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
export async function computeGraph(workspace: Workspace, facts?: NxFacts): Promise<GraphFileDraft> {
  const stored = await usableStoredGraph(workspace);
  const graph =
    facts && stored?.version === LATEST_FORMAT
      ? await mergeLiveGraph(workspace, facts, stored)
      : await describeGraph(workspace, await exactFacts(workspace, facts));
  const differences = graphDifferences(stored, graph);
  const edges = Object.values(graph.projects)
    .flatMap((project) => Object.keys(project.edges ?? {}))
    .filter((target) => Object.hasOwn(graph.projects, target));
  return {
    file: graphFilePath(workspace.workspaceRoot),
    text: renderGraphFile(graph),
    projects: Object.keys(graph.projects).sort(),
    edges: edges.length,
    changed: !stored || differences.length > 0,
    differences,
    companions: mergeRuleEdit((file) => readText(workspace.pathTo(file))).map(([file, text]) => [
      childOf(workspace.workspaceRoot, file),
      text,
    ]),
    isOlderFormat: stored !== undefined && stored.version < graph.version,
  };
}
