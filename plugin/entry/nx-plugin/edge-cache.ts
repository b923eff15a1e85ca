// Nx caches an edge with the file that it hangs on, and keeps it for as long as that file is unchanged. Ours change
// with the cone and the graph file instead, so Nx has to be made to drop its cache.
import * as fs from 'node:fs';
import * as path from 'node:path';
import type { CreateDependenciesContext, ProjectGraphExternalNode } from '@nx/devkit';
import { readRecord, remove, writeRecord } from '../../core/support/disk';
import { hashOf } from '../../core/support/hash';
import type { AbsentProjects } from '../../tools/nx/absent-projects';
import { nxDataFolder } from '../../tools/nx/installed';
import { anchorOf, isScannedByNx } from './feed';

type AddedEdges = Record<string, string>;

const RESET_POLL_MS = 10;
const RESET_PATIENCE_MS = 120_000;

function addedEdgesOf({ projects }: AbsentProjects): AddedEdges {
  return Object.fromEntries(
    [...projects].flatMap(([name, { edges, undeclared }]) =>
      edges || undeclared ? [[name, JSON.stringify([edges, undeclared])]] : [],
    ),
  );
}

function fingerprint(fed: AddedEdges): string {
  return hashOf(JSON.stringify(Object.entries(fed).sort()));
}

/** Recent Nx drops its cache when an external node's version changes. Task hashes take `hash`, which is constant. */
export function cacheKeyNode(absent: AbsentProjects): Record<string, ProjectGraphExternalNode> {
  const name = 'monosparse:checkout';
  return {
    [name]: {
      type: 'monosparse',
      name,
      data: { packageName: name, version: fingerprint(addedEdgesOf(absent)), hash: name },
    },
  };
}

function recordFile(workspace: string): string {
  return path.join(nxDataFolder(workspace), 'monosparse-fed.json');
}

/** Our edges that Nx's cache may hold. */
function cachedEdges(workspace: string): AddedEdges {
  return readRecord<{ fed: AddedEdges }>(recordFile(workspace))?.fed ?? {};
}

/** Older Nx reads its cache from disk after `createNodes`, so removing it there is enough without the daemon. */
export function dropStaleCache(workspace: string, absent: AbsentProjects): void {
  if (fingerprint(cachedEdges(workspace)) !== fingerprint(addedEdgesOf(absent))) {
    remove(path.join(nxDataFolder(workspace), 'file-map.json'));
  }
}

/** An older daemon forgets all it holds when a request finds its graph file gone. It writes that file once more first. */
function resetDaemon(workspace: string): void {
  const [graph = '', fileMap = ''] = ['project-graph.json', 'file-map.json'].map((name) =>
    path.join(nxDataFolder(workspace), name),
  );
  const deadline = Date.now() + RESET_PATIENCE_MS;
  [graph, fileMap].forEach(remove);
  const poll = setInterval(() => {
    if (!fs.existsSync(graph) && Date.now() < deadline) return;
    clearInterval(poll);
    [graph, fileMap].forEach(remove);
  }, RESET_POLL_MS).unref();
}

/** Throws where an older daemon is about to answer with stale edges. */
export function checkCache(absent: AbsentProjects, context: CreateDependenciesContext): void {
  const { workspaceRoot: workspace, fileMap, filesToProcess } = context;
  const [cached, fed] = [cachedEdges(workspace), addedEdgesOf(absent)];
  if (fingerprint(cached) === fingerprint(fed)) return;
  const isFresh = (project: string): boolean =>
    filesToProcess.projectFileMap[project]?.length === fileMap.projectFileMap[project]?.length;
  const stale = Object.keys({ ...cached, ...fed }).filter(
    (project) => !isFresh(project) && cached[project] !== fed[project],
  );
  const overridden = stale.filter(
    (project) => fed[project] && (cached[project] || isScannedByNx(anchorOf(project, context) ?? '')),
  );
  // Edges of a project that has come back are right for now, but would outlive the imports behind them.
  const lingering = stale.flatMap((project) => (cached[project] ? [[project, cached[project]] as const] : []));
  if (overridden.length + lingering.length > 0) resetDaemon(workspace);
  if (overridden.length > 0) {
    throw new Error(
      'The Nx daemon held edges from before the sparse checkout changed, and has been reset. Run the command again.',
    );
  }
  writeRecord(recordFile(workspace), { fed: { ...fed, ...Object.fromEntries(lingering) } });
}
