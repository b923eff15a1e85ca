// Runs one command again and again, each time in a fresh tree at the same path, since outputs often hold that path.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { SKIP_LFS } from '../../core/git/lfs';
import { privatePath } from '../../core/git/repository';
import { CLEAN_GIT_ENV } from '../../core/git/run';
import { withoutTools } from '../../core/git/session';
import type { Layout } from '../../core/model/layout';
import type { Selection } from '../../core/model/selection';
import { makeScratchRepository, writeScratchFiles } from '../../core/revision/scratch';
import { runChild } from '../../core/support/child';
import {
  exists,
  inTemporaryFolder,
  listFolder,
  lstat,
  readLink,
  readText,
  remove,
  writeAtomically,
} from '../../core/support/disk';
import { failure, isFailedStep } from '../../core/support/errors';
import { decodeNames, raw } from '../../core/support/names';
import { childOf } from '../../core/support/paths';
import { UNGUARDED } from '../../core/support/variables';
import { openWorkspace } from '../../core/workspace/open-workspace';
import type { Wanted, Workspace } from '../../core/workspace/tool';
import { inspect } from '../../core/worktree/enter';
import { stateFile } from '../../core/worktree/journal';
import { renderState } from '../../core/worktree/state';
import { installFor } from '../install';
import { watchMisses } from '../run';
import type { Trial } from './compare';
import type { Examination, Install } from './examine';
import { FRESH_RUNS } from './fresh-runs';
import { InstalledPackages, rerooted } from './movable-packages';

export interface Experiment {
  workspace: Workspace;
  selection: Selection;
  /** What the selection's install serves. */
  wanted: Wanted;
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
  if (stats?.isSymbolicLink()) return `link to ${decodeNames(readLink(file))}`;
  if (!stats?.isFile()) return stats ? 'special' : 'deleted';
  return `${stats.mode & 0o100}:${createHash('sha256')
    .update(fs.readFileSync(raw(file)))
    .digest('hex')}`;
}

async function makeTree(folder: string, { workspace, selection }: Experiment, layout: Layout): Promise<void> {
  const scratch = { repo: workspace.repo, revision: workspace.revision, folder, layout };
  remove(folder);
  await writeScratchFiles(scratch, selection.lfs === false ? SKIP_LFS : {});
  await makeScratchRepository(scratch);
  if (layout.mode !== 'full') writeAtomically(stateFile({ gitDir: path.join(folder, '.git') }), renderState(selection));
}

async function runIn(
  base: string,
  packages: InstalledPackages,
  experiment: Experiment,
  layout: Layout,
): Promise<Trial> {
  const { repo, workspaceRoot, tool } = experiment.workspace;
  const [folder, temp] = [treeIn(base, experiment), path.join(base, 'tmp')];
  remove(temp);
  fs.mkdirSync(temp);
  await makeTree(folder, experiment, layout);
  const gitDir = path.join(folder, '.git');
  const watch = await watchMisses({ ...experiment.workspace, repo: { ...repo, root: folder, gitDir, layout } });

  const moved = (text: string): string => rerooted(text, repo.root, folder);
  const [program = '', ...args] = experiment.words.map(moved);
  const cwd = moved(experiment.cwd);
  const programs = [
    path.join(folder, workspaceRoot, 'node_modules', '.bin'),
    ...(process.env.PATH ?? '').split(path.delimiter).map(moved),
  ];
  const env = {
    ...CLEAN_GIT_ENV,
    // What the command does without the absent files is the very question.
    ...UNGUARDED,
    // Jest and others keep their caches among the temporary files.
    ...Object.fromEntries(['TMPDIR', 'TEMP', 'TMP'].map((name) => [name, temp])),
    ...FRESH_RUNS[tool.kind]?.uncached(temp),
    ...watch?.env,
    TURBO_FORCE: 'true',
    // The manifests are newer than the install, so pnpm 11 would install every member before the script.
    pnpm_config_verify_deps_before_run: 'false',
    PATH: programs.join(path.delimiter),
    PWD: cwd,
    INIT_CWD: cwd,
  };
  const stamps = (): Map<string, string> =>
    stampsUnder(folder, (file) => FRESH_RUNS[tool.kind]?.records.test(file) ?? false);
  const before = stamps();
  packages.moveIn();
  const { signal, onEvent } = repo.git.context;
  const { exitCode, stdout, stderr } =
    exists(cwd) && exists(program)
      ? await runChild(program, args, { cwd, env, signal, onEvent, writesFiles: true })
      : { exitCode: NOT_FOUND, stdout: '', stderr: `${exists(cwd) ? program : cwd} is not there.` };
  const missed = watch?.end(exitCode !== 0).missed ?? [];
  packages.moveOut();
  const after = stamps();
  const written = [...new Set([...before.keys(), ...after.keys()])].filter(
    (file) => before.get(file) !== after.get(file),
  );
  return {
    exitCode,
    missed,
    written: new Map(written.map((file) => [file, digestOf(path.join(folder, file))])),
    output: `${stdout.toString()}${stderr}`.replaceAll(folder + path.sep, ''),
  };
}

/** Under the repository's own name, which some tools read. */
function treeIn(base: string, { workspace }: Experiment): string {
  return path.join(base, 'w', path.basename(workspace.repo.root));
}

/** The user's own packages serve where they are what a fresh install would give. */
async function packagesFor(
  base: string,
  experiment: Experiment,
  layout: Layout,
  install: Install | 'copied',
): Promise<InstalledPackages> {
  const { workspace, wanted } = experiment;
  const { repo, tool } = workspace;
  const [folder, shelf] = [treeIn(base, experiment), path.join(base, install)];
  const { projects } = (await workspace.projects()).graph;
  if (install === 'copied' || (install === 'whole' && !(await tool.installer.isMissing(workspace, projects)))) {
    repo.git.step('Copying the installed packages');
    return new InstalledPackages(workspace, folder, shelf, repo.root);
  }
  await makeTree(folder, experiment, layout);
  const scratch = await openWorkspace(withoutTools(await inspect(repo.git.with({ cwd: folder }))));
  await installFor(scratch, install === 'whole' ? { projects, isWhole: true } : wanted).catch((error: unknown) => {
    if (!isFailedStep(error)) throw error;
    const log = privatePath(repo, 'install.log');
    const written = privatePath(scratch.repo, 'install.log');
    writeAtomically(log, readText(written) ?? '');
    const hint = install === 'whole' ? 'Mend that, then audit again.' : 'The selection needs: monosparse install --all';
    throw failure(`In a scratch tree, ${error.message.replace(written, log)}`, hint);
  });
  return new InstalledPackages(workspace, folder, shelf, folder);
}

/** Outside the user's tree, where no search for a package or a config can climb into it. */
export function withBench<T>(
  experiment: Experiment,
  use: (bench: Pick<Examination, 'run' | 'hasNarrowInstall'>) => Promise<T>,
): Promise<T> {
  const { workspace } = experiment;
  const { installer } = workspace.tool;
  return inTemporaryFolder(async (base) => {
    const hasNarrowInstall = installer.isInstalled(workspace) && (await installer.canNarrow(workspace));
    const shelves = new Map<string, InstalledPackages>();
    const run: Examination['run'] = async (what, layout, install) => {
      const kind = hasNarrowInstall ? install : 'copied';
      const packages = shelves.get(kind) ?? (await packagesFor(base, experiment, layout, kind));
      shelves.set(kind, packages);
      workspace.repo.git.step(what);
      return runIn(base, packages, experiment, layout);
    };
    return use({ run, hasNarrowInstall });
  });
}
