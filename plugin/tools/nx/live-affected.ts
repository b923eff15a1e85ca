// What a change affects, by the graph that the installed Nx computes now.
import { reachFrom } from '../../core/model/selectors';
import { exists } from '../../core/support/disk';
import { textsIn } from '../../core/support/values';
import type { Affected, ChangeSet } from '../../core/workspace/projects';
import type { Workspace } from '../../core/workspace/tool';
import { runTool } from '../common/run-tool';
import { changeContext, nxChangedProjects, withHashingProjects, type NxChangeContext } from './changes';
import type { GraphFile } from './graph-facts';
import { GRAPH_FILE } from './graph-file';
import { nxInstallFolder, nxScript } from './installed';
import { mergeLiveGraph } from './live-graph';
import { hasOurPlugin } from './nx-json';
import { brokenGraph, ownNxProcess, runNx } from './run-nx';

/** Nx's own list. Undefined where it would be wrong, or Nx gives none. */
async function listedByNx(
  workspace: Workspace,
  changes: ChangeSet,
  context: NxChangeContext,
): Promise<string[] | undefined> {
  const { repo, pathTo } = workspace;
  const { layout } = repo;
  // Without the plugin Nx lacks edges, and it takes a changed file that is absent for a deleted one.
  const seesAll =
    hasOurPlugin(context.nxJson) && changes.files.every((file) => file.isDeleted || layout?.holds(file.path));
  if (layout?.mode !== 'full' && !seesAll) return undefined;
  const folder = pathTo();
  const range = [`--base=${changes.base}`, ...(changes.isWorkingTree ? [] : [`--head=${changes.head}`])];
  const words = [process.execPath, nxScript(folder), 'show', 'projects', '--affected', '--json', ...range];
  const env = { ...ownNxProcess(folder), NX_BASE: undefined, NX_HEAD: undefined };
  const { exitCode, stdout } = await runTool(repo, words, folder, env);
  // Plugins print too.
  const list = /^\[.*\]$/m.exec(stdout.toString())?.[0];
  return exitCode === 0 && list ? textsIn(JSON.parse(list)).filter((name) => context.graph.get(name)) : undefined;
}

export async function liveAffected(
  workspace: Workspace,
  known: GraphFile,
  changes: ChangeSet,
): Promise<Affected | undefined> {
  const { repo, revision, pathTo, warnings } = workspace;
  const folder = pathTo();
  if (!revision.isWorkingTree || !nxInstallFolder(folder) || !exists(pathTo('nx.json'))) return undefined;
  const facts = await runNx(repo, folder);
  if (typeof facts === 'string') {
    warnings.push(`${brokenGraph(facts).message}\nSo this answer comes from ${GRAPH_FILE}.`);
    return undefined;
  }
  const context = await changeContext(workspace, await mergeLiveGraph(workspace, facts, known));
  const { graph } = context;
  const changed = await nxChangedProjects(changes, context);
  const listed = await listedByNx(workspace, changes, context);
  const reached = listed ? await withHashingProjects(listed, changes, context) : changed;
  const projects = reachFrom(graph, reached, 'consumer');
  return { graph, changed: changed.filter((name) => projects.has(name)), projects: [...projects.keys()] };
}
