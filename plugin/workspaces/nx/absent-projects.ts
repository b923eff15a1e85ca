// What the Nx plugin needs to know of the checkout: the edges that Nx cannot see.
import * as path from 'node:path';
import { sparseCheckoutAt } from '../../git/checkout-at';
import type { Repository } from '../../git/repository';
import { partialProjects } from '../../model/partial';
import { readBytes } from '../../support/disk';
import { failure, MonosparseError } from '../../support/errors';
import type { GraphFile, GraphProject } from './graph-facts';
import { GRAPH_FILE, parseGraphFile, toProjectGraph } from './graph-file';
import { readLocalGraph } from './local-graph';

export interface AbsentProjects {
  /** Projects with files outside the checkout. Empty in a full one. */
  projects: ReadonlyMap<string, GraphProject>;
  /** Set when the checkout is sparse but there is no graph to feed from. */
  lacksGraph?: boolean;
}

const NONE: AbsentProjects = { projects: new Map() };

function graphOnDisk(repo: Repository, workspace: string): GraphFile | undefined {
  const bytes = readBytes(path.join(workspace, GRAPH_FILE));
  try {
    return bytes ? parseGraphFile(GRAPH_FILE, bytes) : readLocalGraph(repo, undefined)?.graph;
  } catch (error) {
    // Nx shows only the message.
    throw error instanceof MonosparseError ? failure(`${error.message} ${error.hint}`, '') : error;
  }
}

export async function absentProjects(workspace: string): Promise<AbsentProjects> {
  const checkout = await sparseCheckoutAt(workspace);
  if (!checkout) return NONE;
  const { repo, tree, layout } = checkout;
  const file = graphOnDisk(repo, workspace);
  if (!file) return { ...NONE, lacksGraph: true };
  const partial = partialProjects(toProjectGraph(file, repo.prefix), tree, layout);
  return { projects: new Map(Object.entries(file.projects).filter(([name]) => partial.has(name))) };
}
