// Runs one command again and again, each time in a fresh tree at the same path, since outputs often hold that path.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { SKIP_LFS } from '../git/lfs';
import { CLEAN_GIT_ENV } from '../git/run';
import type { Layout } from '../model/layout';
import type { Selection } from '../model/selection';
import { makeScratchRepository, writeScratchFiles } from '../revision/scratch';
import { runChild } from '../support/child';
import { exists, inTemporaryFolder, listFolder, lstat, remove, writeAtomically } from '../support/disk';
import { childOf } from '../support/paths';
import type { Workspace } from '../workspaces/tool';
import { stateFile } from '../worktree/journal';
import { renderState } from '../worktree/state';
import type { Trial } from './compare';
import { InstalledPackages, rerooted } from './installed';

export interface Experiment {
  workspace: Workspace;
  selection: Selection;
  /** The command, and the folder to run it in, as they would be in the user's tree. */
  words: readonly string[];
  cwd: string;
}

/** As a shell reports a program that is not there. */
const NOT_FOUND = 127;

function stampsUnder(
  root: string,
  isRecord: (file: string) => boolean,
  folder = '',
  stamps = new Map<string, string>(),
): Map<string, string> {
  for (const name of listFolder(path.join(root, folder))) {
    const file = childOf(folder, name);
    if (name === '.git' || name === 'node_modules' || isRecord(file)) continue;
    const stats = lstat(path.join(root, file));
    if (stats?.isDirectory()) stampsUnder(root, isRecord, file, stamps);
    else if (stats) stamps.set(file, `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.mode}`);
  }
  return stamps;
}

function digestOf(file: string): string {
  const stats = lstat(file);
  if (stats?.isSymbolicLink()) return `link to ${fs.readlinkSync(file)}`;
  if (!stats?.isFile()) return stats ? 'special' : 'deleted';
  return `${stats.mode & 0o100}:${createHash('sha256').update(fs.readFileSync(file)).digest('hex')}`;
}

async function runIn(
  base: string,
  packages: InstalledPackages,
  experiment: Experiment,
  layout: Layout,
): Promise<Trial> {
  const { repo, revision, workspaceRoot, tool } = experiment.workspace;
  const [folder, temp] = [treeIn(base, experiment), path.join(base, 'tmp')];
  [folder, temp].forEach(remove);
  fs.mkdirSync(temp);
  const scratch = { repo, revision, folder, layout };
  await writeScratchFiles(scratch, experiment.selection.lfs === false ? SKIP_LFS : {});
  await makeScratchRepository(scratch);
  if (layout.mode !== 'full') {
    writeAtomically(stateFile({ gitDir: path.join(folder, '.git') }), renderState(experiment.selection));
  }

  const moved = (text: string): string => rerooted(text, repo.root, folder);
  const [program = '', ...args] = experiment.words.map(moved);
  const cwd = moved(experiment.cwd);
  const programs = [
    path.join(folder, workspaceRoot, 'node_modules', '.bin'),
    ...(process.env.PATH ?? '').split(path.delimiter).map(moved),
  ];
  const env = {
    ...CLEAN_GIT_ENV,
    // Jest and others keep their caches among the temporary files.
    ...Object.fromEntries(['TMPDIR', 'TEMP', 'TMP'].map((name) => [name, temp])),
    ...tool.scratch?.uncached(temp),
    TURBO_FORCE: 'true',
    PATH: programs.join(path.delimiter),
    PWD: cwd,
    INIT_CWD: cwd,
  };
  const stamps = (): Map<string, string> => stampsUnder(folder, (file) => tool.scratch?.records.test(file) ?? false);
  const before = stamps();
  packages.moveIn();
  const { signal, onEvent } = repo.git.context;
  const { exitCode, stdout, stderr } =
    exists(cwd) && exists(program)
      ? await runChild(program, args, { cwd, env, signal, onEvent, writesFiles: true })
      : { exitCode: NOT_FOUND, stdout: '', stderr: `${exists(cwd) ? program : cwd} is not there.` };
  packages.moveOut();
  const after = stamps();
  const written = [...new Set([...before.keys(), ...after.keys()])].filter(
    (file) => before.get(file) !== after.get(file),
  );
  return {
    exitCode,
    written: new Map(written.map((file) => [file, digestOf(path.join(folder, file))])),
    output: `${stdout.toString()}${stderr}`.replaceAll(folder + path.sep, ''),
  };
}

/** Under the repository's own name, which some tools read. */
function treeIn(base: string, { workspace }: Experiment): string {
  return path.join(base, 'w', path.basename(workspace.repo.root));
}

/** Outside the user's tree, where no search for a package or a config can climb into it. */
export function withBench<T>(
  experiment: Experiment,
  use: (run: (layout: Layout) => Promise<Trial>) => Promise<T>,
): Promise<T> {
  return inTemporaryFolder(async (base) => {
    experiment.workspace.repo.git.step('Copying the installed packages');
    const packages = new InstalledPackages(experiment.workspace, treeIn(base, experiment), base);
    return use((layout) => runIn(base, packages, experiment, layout));
  });
}
