// What the Nx plugin needs to know of the checkout: the projects, targets and edges that Nx cannot see.
import * as path from 'node:path';
import type { ProjectConfiguration } from '@nx/devkit';
import { sparseCheckoutAt } from '../../core/git/checkout-at';
import type { Repository } from '../../core/git/repository';
import { PROJECT_MANIFESTS } from '../../core/model/graph';
import { partialProjects } from '../../core/presence/missing-files';
import { exists, readBytes } from '../../core/support/disk';
import { failure, MonosparseError } from '../../core/support/errors';
import { resolveInside } from '../../core/support/paths';
import { lacksTargets, type GraphFile, type GraphProject } from './graph-facts';
import { GRAPH_FILE, parseGraphFile, toProjectGraph } from './graph-file';
import { standInTargets } from './inferred-targets';
import { readLocalGraph } from './local-graph';

export interface AbsentProjects {
  /** Projects with files outside the checkout. Empty in a full one. */
  projects: ReadonlyMap<string, GraphProject>;
  /** By its root, what a plugin may have failed to infer of each of them, in the form that Nx takes. */
  inferred: Record<string, ProjectConfiguration>;
  /** The folders of all projects that are on disk, absent or not. */
  roots: readonly string[];
  /** Set when the checkout is sparse but there is no graph to feed from. */
  lacksGraph?: boolean;
  lacksTargets?: boolean;
}

const NONE: AbsentProjects = { projects: new Map(), inferred: {}, roots: [] };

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
  const projects = Object.entries(file.projects).filter(([name]) => partial.has(name));
  const inferred = projects.flatMap(([name, project]): [string, ProjectConfiguration][] => {
    const { root, tags } = project;
    const manifests = ['project.json', 'package.json'].filter((one) =>
      tree.isFile(resolveInside(repo.prefix, `${root}/${one}`) ?? ''),
    );
    const isOnDisk = ['.', ...manifests].every((one) => exists(path.join(workspace, root, one)));
    return isOnDisk
      ? [[root, { name, root, targets: standInTargets(project), ...(manifests.length === 0 && { tags }) }]]
      : [];
  });
  const hasManifest = (root: string): boolean =>
    PROJECT_MANIFESTS.some((name) => exists(path.join(workspace, root, name)));
  const roots = Object.values(file.projects).flatMap(({ root }) => (hasManifest(root) ? root : []));
  return {
    projects: new Map(projects),
    inferred: Object.fromEntries(inferred),
    roots,
    lacksTargets: lacksTargets(file),
  };
}
