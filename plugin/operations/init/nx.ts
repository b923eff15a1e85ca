import * as fs from 'node:fs';
import * as path from 'node:path';
import { GRAPH_FILE } from '../../workspaces/nx/graph-file';
import { nxSetUpEdits } from '../../workspaces/nx/set-up';
import type { CommonOptions } from '../context/session';
import { computeGraph } from '../nx/compute-graph';
import type { PackageSpec, SetUpEdits } from './edits';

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

export async function setUpNx(
  edits: SetUpEdits,
  source: PackageSpec,
  isExplicit: boolean,
  options: CommonOptions,
): Promise<void> {
  if (isExplicit || !fs.existsSync(path.join(edits.folder, 'node_modules', 'monosparse'))) {
    await addPackage(edits, source);
  }
  const { result, text } = await computeGraph(options);
  for (const [file, content] of nxSetUpEdits((name) => edits.read(name), result.projects)) edits.write(file, content);
  if (result.changed) edits.write(GRAPH_FILE, text);
}
