import * as fs from 'node:fs';
import * as path from 'node:path';
import { parseObject } from '../../profiles/json';
import type { PackageSpec, SetUpEdits } from '../set-up-edits';
import type { Diagnosis, Site } from '../tool';
import { computeGraph } from './compute-graph';
import { GRAPH_FILE } from './graph-file';
import { inheritedNxJson, nxInstallFolder } from './installed';
import { hasOurPlugin, readNxJsonAt } from './nx-json';
import { keysHidingInherited, nxSetUpEdits, pluginProjectName, releaseListsToAmend } from './set-up';

/** By lockfile. The last is the default. */
const ADD_COMMANDS = [
  ['pnpm-lock.yaml', ['pnpm', 'add', '--save-dev', '--ignore-workspace-root-check']],
  ['yarn.lock', ['yarn', 'add', '--dev']],
  ['bun.lock', ['bun', 'add', '--dev']],
  ['package-lock.json', ['npm', 'install', '--save-dev']],
] as const;

async function addPackage(edits: SetUpEdits, { spec, tarball }: PackageSpec): Promise<void> {
  const [lockfile, command] = ADD_COMMANDS.find(([file]) => edits.read(file) !== undefined) ?? ADD_COMMANDS[3];
  // A tarball is kept in the skeleton, so that every clone can install it.
  const kept = tarball && `.sparse/${path.basename(tarball)}`;
  if (tarball && kept) {
    edits.write(kept, fs.readFileSync(tarball));
    if (edits.read('.sparse/.gitignore') === undefined) edits.write('.sparse/.gitignore', '!*.tgz\n');
  }
  ['package.json', lockfile].forEach((file) => edits.watch(file));
  const isClassicYarn = edits.read('yarn.lock')?.includes('# yarn lockfile v1') && command[0] === 'yarn';
  await edits.run(
    [...command, ...(isClassicYarn ? ['-W'] : []), `monosparse@${kept ? `file:${kept}` : spec}`],
    `${command[0]} ${command[1]}`,
  );
}

export async function setUpNx(site: Site, edits: SetUpEdits, source: PackageSpec): Promise<void> {
  if (source.isExplicit || !fs.existsSync(path.join(edits.folder, 'node_modules', 'monosparse'))) {
    await addPackage(edits, source);
  }
  // The install has changed files that the revision has looked at.
  site.revision.stamps.clear();
  const read = (name: string): string | undefined => edits.read(name);
  const inherited = inheritedNxJson(edits.folder);
  const hidesPlugins =
    keysHidingInherited(parseObject('nx.json', Buffer.from(read('nx.json') ?? '{}')), inherited).length > 0;
  const write = (projects: readonly string[]): void =>
    nxSetUpEdits(read, inherited, projects).forEach((content, file) => edits.write(file, content));
  // The graph is right only once the hidden plugins are back.
  if (hidesPlugins) write([]);
  const graph = await computeGraph(site);
  write(graph.projects);
  if (graph.changed || graph.isOlderFormat) edits.write(GRAPH_FILE, graph.text);
}

export async function checkNxSetUp({ repo, revision, place }: Site): Promise<Diagnosis | undefined> {
  const nxJson = await readNxJsonAt(revision, place.root);
  const folder = path.join(repo.root, place.root);
  if (!hasOurPlugin(nxJson)) return undefined;
  const cure = 'monosparse init';
  const hidden = nxInstallFolder(folder) ? keysHidingInherited(nxJson, inheritedNxJson(folder)) : [];
  if (hidden.length > 0) return { message: `"${hidden.join('" and "')}" in nx.json hides what it inherits.`, cure };
  const name = pluginProjectName(nxJson);
  const [list] = releaseListsToAmend(nxJson, name);
  return list && { message: `${list.location.join('.')} in nx.json takes the plugin's project, ${name}.`, cure };
}
