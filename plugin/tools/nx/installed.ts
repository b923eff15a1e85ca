// The workspace's own Nx. We never bring one: a graph is only right if that Nx wrote it.
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import * as path from 'node:path';
import type * as Devkit from '@nx/devkit';
import { objectOnDisk } from '../../core/profiles/json';
import { failure } from '../../core/support/errors';
import { sortedUnique } from '../../core/support/text';
import { asObject, asText, type Json } from '../../core/support/values';
import { hasOtherPlugins } from './nx-json';
import { packageOfNode } from './package-edges';

/** The part of Nx's answer that the graph file is made from. */
export interface NxFacts {
  graph: Pick<Devkit.ProjectGraph, 'nodes' | 'dependencies'>;
  nxJson: Devkit.NxJsonConfiguration;
  /** The npm packages that the lockfile has. */
  packages: string[];
  /** The globs of the files that plugins make projects from. Undefined where this Nx will not say. */
  projectFiles?: string[];
  /** Whether `nx affected` picks tasks by what they hash, as it does from Nx 24. */
  affectsByHash: boolean;
}

/** The folder that Nx is installed from. `.nx/installation` serves workspaces with no package.json. */
export function nxInstallFolder(workspace: string): string | undefined {
  const folders = [path.join(workspace, '.nx', 'installation')];
  for (let folder = workspace; !folders.includes(folder); folder = path.dirname(folder)) folders.push(folder);
  return folders.find((folder) => fs.existsSync(path.join(folder, 'node_modules', 'nx', 'package.json')));
}

export function loadFromNx(workspace: string, module: string): unknown {
  return createRequire(path.join(nxInstallFolder(workspace) ?? workspace, 'package.json'))(module);
}

/** Many workspaces lack @nx/devkit. There Nx's own exports are the same functions. */
function loadDevkit(workspace: string): typeof Devkit {
  const hasDevkit = fs.existsSync(path.join(nxInstallFolder(workspace) ?? workspace, 'node_modules/@nx/devkit'));
  return loadFromNx(workspace, hasDevkit ? '@nx/devkit' : 'nx/src/devkit-exports') as typeof Devkit;
}

/** What Nx's own migrations format with. It was renamed in the course of Nx 23. */
function formatterOfNx(workspace: string): unknown {
  const load = (module: string): Json => asObject(loadFromNx(workspace, `nx/src/generators/internal-utils/${module}`));
  try {
    return load('format-changed-files').formatChangedFiles;
  } catch {
    return load('format-changed-files-with-prettier-if-available').formatChangedFilesWithPrettierIfAvailable;
  }
}

/** With the workspace's own formatter, also where it lacks the devkit. */
export function formatFiles(tree: Devkit.Tree): Promise<void> {
  const devkit: Partial<typeof Devkit> = loadDevkit(tree.root);
  return (devkit.formatFiles ?? (formatterOfNx(tree.root) as typeof Devkit.formatFiles))(tree);
}

function nxManifest(workspace: string): { version: string; bin: { nx: string } } {
  return loadFromNx(workspace, 'nx/package.json') as ReturnType<typeof nxManifest>;
}

export function nxMajor(workspace: string): number {
  return parseInt(nxManifest(workspace).version);
}

/** An earlier Nx calls no plugin before its tasks, so those of absent projects would run on no code. */
export function checkNxVersion(workspace: string): void {
  const { version } = nxManifest(workspace);
  const [major = 0, minor = 0] = version.split('.').map(Number);
  if (major === 0 || major > 20 || (major === 20 && minor >= 4)) return;
  throw failure(
    `monosparse needs Nx 20.4 or later, and this workspace has Nx ${version}.`,
    'Upgrade Nx with "nx migrate", or run "monosparse disable".',
  );
}

/** The script behind the `nx` command. */
export function nxScript(workspace: string): string {
  return path.join(nxInstallFolder(workspace) ?? workspace, 'node_modules', 'nx', nxManifest(workspace).bin.nx);
}

/** The file that nx.json extends, found as Nx finds it. */
export function inheritedNxJson(workspace: string): Json {
  const own = path.join(workspace, 'nx.json');
  const base = asText(objectOnDisk(own).extends);
  const file = base === undefined ? undefined : createRequire(own).resolve(base);
  return file === undefined ? {} : objectOnDisk(file);
}

/** Where Nx keeps its cached graph. */
export function nxDataFolder(workspace: string): string {
  return (loadFromNx(workspace, 'nx/src/utils/cache-directory') as { workspaceDataDirectory: string })
    .workspaceDataDirectory;
}

/** The graph that the running command has just computed. Loading the whole devkit would take longer than the rest. */
export function readCachedGraph(workspace: string): Devkit.ProjectGraph {
  return (loadFromNx(workspace, 'nx/src/project-graph/project-graph') as typeof Devkit).readCachedProjectGraph();
}

/** With its `extends` resolved. */
export function readNxJson(workspace: string): Devkit.NxJsonConfiguration {
  return (
    loadFromNx(workspace, 'nx/src/config/nx-json') as { readNxJson(root: string): Devkit.NxJsonConfiguration }
  ).readNxJson(workspace);
}

type GetPlugins = (...args: unknown[]) => Promise<{ name: string; createNodes?: [string, unknown] }[]>;

/** Nx has no public function for the plugins' globs. Where they cannot be had, any deleted config counts as a deleted project. */
async function projectFileGlobs(workspace: string, nxJson: Devkit.NxJsonConfiguration): Promise<string[] | undefined> {
  try {
    const { getPlugins } = loadFromNx(workspace, 'nx/src/project-graph/plugins/get-plugins') as {
      getPlugins: GetPlugins;
    };
    const plugins = await (getPlugins.length === 0 ? getPlugins(workspace) : getPlugins(nxJson, workspace));
    return plugins
      .filter(({ name }) => !/^nx\/|monosparse/.test(name))
      .flatMap(({ createNodes }) => createNodes?.[0] ?? []);
  } catch {
    return undefined;
  }
}

/** Throws rather than give a partial graph, which `nx graph --file` would. */
export async function computeNxFacts(workspace: string): Promise<NxFacts> {
  const {
    nodes,
    dependencies,
    externalNodes = {},
  } = await loadDevkit(workspace).createProjectGraphAsync({ exitOnError: false });
  const nxJson = readNxJson(workspace);
  return {
    graph: { nodes, dependencies },
    nxJson,
    packages: sortedUnique(Object.keys(externalNodes).flatMap((node) => packageOfNode(node) ?? [])),
    projectFiles: hasOtherPlugins({ ...nxJson }) ? await projectFileGlobs(workspace, nxJson) : [],
    affectsByHash: nxMajor(workspace) >= 24 && !asObject(nxJson.affected).legacy,
  };
}
