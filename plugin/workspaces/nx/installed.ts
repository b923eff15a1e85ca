// The workspace's own Nx. We never bring one: a graph is only right if that Nx wrote it.
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import * as path from 'node:path';
import type * as Devkit from '@nx/devkit';

/** The part of Nx's answer that the graph file is made from. */
export interface NxFacts {
  graph: Pick<Devkit.ProjectGraph, 'nodes' | 'dependencies'>;
  nxJson: Devkit.NxJsonConfiguration;
}

/** The folder that Nx is installed from. `.nx/installation` serves workspaces with no package.json. */
export function nxInstallFolder(workspace: string): string | undefined {
  const folders = [path.join(workspace, '.nx', 'installation')];
  for (let folder = workspace; !folders.includes(folder); folder = path.dirname(folder)) folders.push(folder);
  return folders.find((folder) => fs.existsSync(path.join(folder, 'node_modules', 'nx', 'package.json')));
}

function loadFromNx(workspace: string, module: string): unknown {
  return createRequire(path.join(nxInstallFolder(workspace) ?? workspace, 'package.json'))(module);
}

/** What @nx/devkit re-exports. That package fits only three majors of Nx, and many workspaces lack it. */
function loadDevkit(workspace: string): typeof Devkit {
  return loadFromNx(workspace, 'nx/src/devkit-exports') as typeof Devkit;
}

/** Where Nx keeps its cached graph. */
export function nxDataFolder(workspace: string): string {
  return (loadFromNx(workspace, 'nx/src/utils/cache-directory') as { workspaceDataDirectory: string })
    .workspaceDataDirectory;
}

/** With its `extends` resolved. */
function readNxJson(workspace: string): Devkit.NxJsonConfiguration {
  return (
    loadFromNx(workspace, 'nx/src/config/nx-json') as { readNxJson(root: string): Devkit.NxJsonConfiguration }
  ).readNxJson(workspace);
}

/** Throws rather than give a partial graph, which `nx graph --file` would. */
export async function computeNxFacts(workspace: string): Promise<NxFacts> {
  const { nodes, dependencies } = await loadDevkit(workspace).createProjectGraphAsync({ exitOnError: false });
  return { graph: { nodes, dependencies }, nxJson: readNxJson(workspace) };
}
