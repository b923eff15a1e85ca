import * as path from 'node:path';
import { readOne } from '../../git/revision';
import { currentLayout } from '../../git/sparse';
import { readText } from '../../support/disk';
import { failure, MonosparseError } from '../../support/errors';
import { childOf } from '../../support/paths';
import type { GraphFileDraft, Site } from '../tool';
import { describeGraph } from './describe';
import type { GraphFile } from './graph-facts';
import {
  graphDifferences,
  graphFilePath,
  isNewerGraphFile,
  mergeRuleEdit,
  readStoredGraph,
  renderGraphFile,
} from './graph-file';
import { nxInstallFolder } from './installed';
import type { NxFacts } from './installed';
import { mergeLiveGraph } from './live-graph';
import { brokenGraph, runNx } from './run-nx';
import { nxFactsInScratch } from './scratch';

async function exactFacts(site: Site, facts: NxFacts | undefined): Promise<NxFacts> {
  const { repo, revision, place } = site;
  const folder = path.join(repo.root, place.root);
  if (!nxInstallFolder(folder)) {
    throw failure(`Nx is not installed in ${folder}.`, "Install the workspace's packages, then try again.");
  }
  const isFull = revision.isWorkingTree && currentLayout(repo)?.mode === 'full';
  const found = isFull ? (facts ?? (await runNx(repo, folder))) : await nxFactsInScratch(repo, revision, place.root);
  if (typeof found === 'string') throw brokenGraph(found);
  return found;
}

/** A file that does not parse, as after a merge conflict, counts as absent. */
async function usableStoredGraph({ revision, place }: Site): Promise<GraphFile | undefined> {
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

/** A file is judged in its own format, so that an upgrade of monosparse fails no check. */
async function freshGraphs(
  site: Site,
  stored: GraphFile | undefined,
  facts: NxFacts | undefined,
): Promise<Record<'graph' | 'inStoredFormat', GraphFile>> {
  if (facts && stored) {
    const graph = await mergeLiveGraph(site, facts, stored);
    return { graph, inStoredFormat: graph };
  }
  const exact = await exactFacts(site, facts);
  const describe = (version: GraphFile['version']): Promise<GraphFile> =>
    describeGraph(site.repo, exact, site.revision, site.place.root, version);
  const graph = await describe(2);
  return { graph, inStoredFormat: stored?.version === 1 ? await describe(1) : graph };
}

/**
 * Compares the graph file with Nx's graph, and gives the text it should have. With `facts`, which a running Nx has
 * at hand, a sparse checkout trusts the file for absent projects rather than fetch them all.
 */
export async function computeGraph(site: Site, facts?: NxFacts): Promise<GraphFileDraft> {
  const stored = await usableStoredGraph(site);
  const { graph, inStoredFormat } = await freshGraphs(site, stored, facts);
  const differences = graphDifferences(stored, inStoredFormat);
  const edges = Object.values(graph.projects)
    .flatMap((project) => Object.keys(project.edges ?? {}))
    .filter((target) => Object.hasOwn(graph.projects, target));
  return {
    file: graphFilePath(site.place.root),
    text: renderGraphFile(graph),
    projects: Object.keys(graph.projects).sort(),
    edges: edges.length,
    changed: !stored || differences.length > 0,
    differences,
    companions: (graph.version === 1
      ? []
      : mergeRuleEdit((file) => readText(path.join(site.repo.root, site.place.root, file)))
    ).map(([file, text]) => [childOf(site.place.root, file), text]),
    isOlderFormat: stored !== undefined && stored.version < graph.version,
  };
}
