// Runs one command again and again, each time in a fresh tree at the same path, since outputs often hold that path.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { SKIP_LFS } from '../../core/git/lfs';
import { privatePath } from '../../core/git/repository';
import { CLEAN_GIT_ENV } from '../../core/git/run';
import { sayAtOnce, withoutTools } from '../../core/git/session';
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
import { unique } from '../../core/support/text';
import { remembered } from '../../core/support/values';
import { UNGUARDED } from '../../core/support/variables';
import { openWorkspace } from '../../core/workspace/open-workspace';
import type { Wanted, Workspace } from '../../core/workspace/tool';
import { enterReadOnly } from '../../core/worktree/enter';
import { stateFile } from '../../core/worktree/journal';
import { renderState } from '../../core/worktree/state';
import { installFor } from '../install';
import { watchMisses } from '../run';
import type { Trial } from './compare';
import { examine, type Examination, type Install, type Verdict } from './examine';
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

/** An experiment with its temporary folder, `base`, and the scratch tree in there, `folder`. */
type Scratch = Experiment & { base: string; folder: string };

/** The exit code with which a shell reports a missing program. */
const NOT_FOUND = 127;

/** A stamp for each file, which changes when the file is written. `records` matches the tool's logs, which are left out. */
function stampsUnder(root: string, records: RegExp | undefined, folder = ''): [string, string][] {
  return listFolder(path.join(root, folder)).flatMap((name): [string, string][] => {
    const file = childOf(folder, name);
    if (name === '.git' || name === 'node_modules' || records?.test(file)) return [];
    const stats = lstat(path.join(root, file));
    if (stats?.isDirectory()) return stampsUnder(root, records, file);
    return stats ? [[file, `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.mode}`]] : [];
  });
}

function fingerprintOf(file: string): string {
  const stats = lstat(file);
  if (stats?.isSymbolicLink()) return `link to ${decodeNames(readLink(file))}`;
  if (!stats?.isFile()) return stats ? 'special' : 'deleted';
  const content = fs.readFileSync(raw(file));
  return `${stats.mode & 0o100}:${createHash('sha256').update(content).digest('hex')}`;
}

async function makeTree({ workspace, selection, folder }: Scratch, layout: Layout): Promise<void> {
  const tree = { repo: workspace.repo, revision: workspace.revision, folder, layout };
  remove(folder);
  await writeScratchFiles(tree, selection.lfs === false ? SKIP_LFS : {});
  await makeScratchRepository(tree);
  if (layout.mode !== 'full') writeAtomically(stateFile({ gitDir: path.join(folder, '.git') }), renderState(selection));
}

async function runIn(scratch: Scratch, packages: InstalledPackages, layout: Layout): Promise<Trial> {
  const { workspace, base, folder } = scratch;
  const { repo, workspaceRoot, tool } = workspace;
  const temp = path.join(base, 'tmp');
  remove(temp);
  fs.mkdirSync(temp);
  await makeTree(scratch, layout);
  const gitDir = path.join(folder, '.git');
  const watch = await watchMisses({ ...workspace, repo: { ...repo, root: folder, gitDir, layout } });

  const moved = (text: string): string => rerooted(text, repo.root, folder);
  const [program = '', ...args] = scratch.words.map(moved);
  const cwd = moved(scratch.cwd);
  const programs = [
    path.join(folder, workspaceRoot, 'node_modules', '.bin'),
    ...(process.env.PATH ?? '').split(path.delimiter).map(moved),
  ];
  const env = {
    ...CLEAN_GIT_ENV,
    // The guard is off, since the audit asks what the command does without the absent files.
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
  const stamps = (): Map<string, string> => new Map(stampsUnder(folder, FRESH_RUNS[tool.kind]?.records));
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
  const written = unique(before.keys(), after.keys()).filter((file) => before.get(file) !== after.get(file));
  return {
    exitCode,
    missed,
    written: new Map(written.map((file) => [file, fingerprintOf(path.join(folder, file))])),
    output: `${stdout.toString()}${stderr}`.replaceAll(folder + path.sep, ''),
  };
}

/** Copies the user's own packages where a fresh install would give the same, and installs otherwise. */
async function packagesFor(scratch: Scratch, layout: Layout, install: Install | 'copied'): Promise<InstalledPackages> {
  const { workspace, wanted, base, folder } = scratch;
  const { repo, tool } = workspace;
  const shelf = path.join(base, install);
  const { projects } = (await workspace.projects()).graph;
  if (install === 'copied' || (install === 'whole' && !(await tool.installer.isMissing(workspace, projects)))) {
    repo.git.step('Copying the installed packages');
    return new InstalledPackages(workspace, folder, shelf, repo.root);
  }
  await makeTree(scratch, layout);
  const opened = await openWorkspace(withoutTools(await enterReadOnly(repo.git.with({ cwd: folder }))));
  await installFor(opened, install === 'whole' ? { projects, isWhole: true } : wanted).catch((error: unknown) => {
    if (!isFailedStep(error)) throw error;
    const log = privatePath(repo, 'install.log');
    const written = privatePath(opened.repo, 'install.log');
    writeAtomically(log, readText(written) ?? '');
    const hint = install === 'whole' ? 'Mend that, then audit again.' : 'The selection needs: monosparse install --all';
    throw failure(`In a scratch tree, ${error.message.replace(written, log)}`, hint);
  });
  return new InstalledPackages(workspace, folder, shelf, folder);
}

/** The scratch tree lies outside the user's, so that no search for a package or a config can climb into that one. */
export function runExperiment(experiment: Experiment, layout: Layout): Promise<Verdict> {
  const { workspace } = experiment;
  const { repo, revision, tool } = workspace;
  return inTemporaryFolder(async (base) => {
    // The tree has the repository's own name, which some tools read.
    const scratch = { ...experiment, base, folder: path.join(base, 'w', path.basename(repo.root)) };
    const hasNarrowInstall = tool.installer.isInstalled(workspace) && (await tool.installer.canNarrow(workspace));
    const installs = new Map<string, Promise<InstalledPackages>>();
    const run: Examination['run'] = async (what, held, install) => {
      const kind = hasNarrowInstall ? install : 'copied';
      const packages = await remembered(installs, kind, () => packagesFor(scratch, held, kind));
      repo.git.step(what);
      return runIn(scratch, packages, held);
    };
    return examine({ tree: revision.tree, layout, hasNarrowInstall, run, say: (text) => sayAtOnce(workspace, text) });
  });
}
