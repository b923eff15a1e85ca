import * as fs from 'node:fs';
import * as path from 'node:path';
import type { PackageSpec, SetUpEdits } from '../set-up-edits';
import type { Site } from '../tool';
import { computeGraph } from './compute-graph';
import { GRAPH_FILE } from './graph-file';
import { nxSetUpEdits } from './set-up';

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
  const graph = await computeGraph(site);
  for (const [file, content] of nxSetUpEdits((name) => edits.read(name), graph.projects)) edits.write(file, content);
  if (graph.changed) edits.write(GRAPH_FILE, graph.text);
}
