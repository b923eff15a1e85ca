// What Nx last said in this worktree, kept so that hooks and `checkout` know it without loading Nx.
import { privatePath, type Repository } from '../../core/git/repository';
import { readRecord, remove, writeRecord } from '../../core/support/disk';
import { hashOf } from '../../core/support/hash';
import { renderGraphFile, type GraphFile } from './graph-facts';
import { graphDifferences } from './graph-file';

export interface LocalGraph {
  commit: string;
  /** Identifies the committed graph that this one corrects. */
  basis: string;
  graph: GraphFile;
}

export function localGraphFile(repo: Pick<Repository, 'gitDir'>): string {
  return privatePath(repo, 'nx-graph.json');
}

function basisOf(stored: GraphFile | undefined): string {
  return stored ? hashOf(renderGraphFile(stored)) : '';
}

export function readLocalGraph(
  repo: Pick<Repository, 'gitDir'>,
  stored: GraphFile | undefined,
): LocalGraph | undefined {
  const local = readRecord<LocalGraph>(localGraphFile(repo));
  return local && local.basis === basisOf(stored) ? local : undefined;
}

export function writeLocalGraph(
  repo: Repository,
  commit: string,
  stored: GraphFile | undefined,
  graph: GraphFile,
): void {
  if (stored && graphDifferences(stored, graph).length === 0) remove(localGraphFile(repo));
  else writeRecord<LocalGraph>(localGraphFile(repo), { commit, basis: basisOf(stored), graph });
}

/** At another commit the local graph may be out of date, so there it can only add to the committed one. */
export function correctedGraph(
  stored: GraphFile,
  local: LocalGraph,
  commit: string,
  exists: (root: string) => boolean,
): GraphFile {
  if (local.commit === commit) return local.graph;
  const projects = { ...stored.projects };
  for (const [name, project] of Object.entries(local.graph.projects)) {
    const known = projects[name];
    if (known) projects[name] = { ...known, edges: { ...project.edges, ...known.edges } };
    else if (exists(project.root)) projects[name] = project;
  }
  return { ...stored, projects };
}
