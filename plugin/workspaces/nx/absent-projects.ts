// What the Nx plugin needs to know of the checkout: the edges that Nx cannot see, and which projects are absent.
import * as path from 'node:path';
import { readTree } from '../../git/objects';
import { openRepository } from '../../git/repository';
import type { Repository } from '../../git/repository';
import { Git } from '../../git/run';
import { activePatterns, currentLayout } from '../../git/sparse';
import { presentFiles } from '../../git/status';
import { Layout } from '../../planning/layout';
import { partialProjects } from '../../planning/partial';
import { readBytes } from '../../support/disk';
import { failure, MonosparseError } from '../../support/errors';
import { GRAPH_FILE, parseGraphFile, toProjectGraph } from './graph-file';
import type { GraphFile, GraphProject } from './graph-file';
import { readLocalGraph } from './local-graph';

export interface AbsentProjects {
  /** Projects with files outside the checkout. Empty in a full one. */
  projects: ReadonlyMap<string, GraphProject>;
  /** Those of which nothing below the top level is here. */
  skeletal: ReadonlySet<string>;
  /** Set when the checkout is sparse but there is no graph to feed from. */
  lacksGraph?: boolean;
}

const NONE: AbsentProjects = { projects: new Map(), skeletal: new Set() };

async function sparseRepository(workspace: string): Promise<Repository | undefined> {
  try {
    const repo = await openRepository(new Git({ cwd: workspace, config: [] }));
    return repo.head.commit && activePatterns(repo) !== undefined ? repo : undefined;
  } catch (error) {
    // Without Git, as in a container image, there is no sparse checkout either.
    if (error instanceof MonosparseError) return undefined;
    throw error;
  }
}

function graphOnDisk(repo: Repository, workspace: string): GraphFile | undefined {
  const bytes = readBytes(path.join(workspace, GRAPH_FILE));
  try {
    return bytes ? parseGraphFile(GRAPH_FILE, bytes) : readLocalGraph(repo, undefined)?.graph;
  } catch (error) {
    // Nx shows only the message.
    throw error instanceof MonosparseError ? failure(`${error.message} ${error.hint}`, '') : error;
  }
}

/** Goes by the patterns, which change before any file does, so that the daemon never sees a newer disk than this. */
export async function absentProjects(workspace: string): Promise<AbsentProjects> {
  const repo = await sparseRepository(workspace);
  if (!repo?.head.commit) return NONE;
  const file = graphOnDisk(repo, workspace);
  if (!file) return { ...NONE, lacksGraph: true };
  const tree = await readTree(repo, repo.head.commit);
  const layout = currentLayout(repo) ?? new Layout('files', { files: await presentFiles(repo.git) });
  const graph = toProjectGraph(file, repo.prefix);
  const partial = partialProjects(graph, tree, layout);
  const hasOwnFolder = (name: string, root: string): boolean =>
    tree.children(root).folders.some((folder) => layout.holdsWhole(folder) && graph.ownerOf(folder)?.name === name);
  return {
    projects: new Map(Object.entries(file.projects).filter(([name]) => partial.has(name))),
    skeletal: new Set(graph.where(({ name, root }) => partial.has(name) && !hasOwnFolder(name, root))),
  };
}
