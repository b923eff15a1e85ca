import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { locateCommit } from '../../core/git/history';
import { prefetchTrees } from '../../core/git/objects';
import { headCommit, isPopulated, type Repository } from '../../core/git/repository';
import type { Git } from '../../core/git/run';
import type { Session } from '../../core/git/session';
import { editedFiles } from '../../core/git/status';
import { readTree } from '../../core/git/trees';
import { namesSelection } from '../../core/model/amend-selection';
import type { AskedSelection, Selection, SelectionOptions } from '../../core/model/selection';
import { workOutPlan } from '../../core/plan/work-out';
import { revisionOf, type Revision } from '../../core/revision/revision';
import { select } from '../../core/selection/select';
import { exists, remove } from '../../core/support/disk';
import { badInput, contradiction } from '../../core/support/errors';
import { interruption } from '../../core/support/interruption';
import { inlineList, unique } from '../../core/support/text';
import { workspaceOf } from '../../core/workspace/open-workspace';
import { enterAndRecover, open, withGit, type CommonOptions, type Outcome } from '../../core/worktree/enter';
import { readSelection } from '../../core/worktree/state';
import { contentsOf, type Contents } from './contents';
import { openDestination, STANDARD_OUTPUT, type Destination } from './destination';
import { digestOf, stage } from './stage';

export interface ExportOptions extends CommonOptions, SelectionOptions {
  /** A new or empty folder; a new file that ends in `.tar`, `.tar.gz` or `.tgz`; or `-` for a tar archive on standard output. */
  out: string;
  /** The commit to export. The default is HEAD's. */
  ref?: string;
  /** Write `json/` for the install layer of an image, and `full/` for the rest. */
  docker?: boolean;
  /** False exports LFS files as pointers. */
  lfs?: boolean;
}

export interface ExportResult extends Outcome {
  /** An absolute path, or `-`. */
  out: string;
  commit: string;
  selection: AskedSelection;
  /** The selected projects, and those that come with them unasked. */
  projects: string[];
  files: number;
  /** Changes only when a path, a mode or a content in the export does. */
  digest: string;
  /** Null where there is none. */
  lockfile: { path: string; isPruned: boolean } | null;
}

/** A bare repository is lent an empty folder as its worktree. */
async function enterEvenIfBare(git: Git, temp: string): Promise<Session> {
  try {
    return await enterAndRecover(git);
  } catch (error) {
    if (!exists(git.context.cwd)) throw error;
    const { stdout } = await git.attempt(['rev-parse', '--is-bare-repository', '--absolute-git-dir']);
    const [isBare, gitDir] = String(stdout).split('\n');
    if (isBare !== 'true') throw error;
    const cwd = fs.mkdtempSync(path.join(temp, 'worktree-'));
    return { repo: await open(git.with({ cwd, env: { GIT_DIR: gitDir, GIT_WORK_TREE: cwd } })), warnings: [] };
  }
}

/** Flags that name projects or folders start afresh, so that the same command gives the same export in any clone. */
async function selectionToExport(session: Session, options: ExportOptions, revision: Revision): Promise<Selection> {
  const amendments = { drop: [], removeProfile: [], shard: undefined, addProfile: [] };
  const recorded = namesSelection({ ...options, ...amendments }) ? undefined : readSelection(session);
  const selection = await select(recorded && { asked: recorded.asked }, options, revision);
  if (!selection) throw badInput('There is no selection to export.', 'Name one, as with --to or --profile.');
  return { asked: selection.asked, lean: options.lean, standsAlone: true };
}

async function warningsOf(repo: Repository, contents: Contents, { ref, docker }: ExportOptions): Promise<string[]> {
  const { entries, builders = [] } = contents;
  const paths = new Set(entries.map((entry) => entry.path));
  const edited = ref === undefined && isPopulated(repo) ? await editedFiles(repo) : [];
  const unsaved = edited.filter((file) => paths.has(file));
  const lacksSources = Boolean(docker) && builders.length > 0;
  return [
    unsaved.length > 0 && `The export has the commit's version of ${inlineList(unsaved)}, and not your edits.`,
    lacksSources &&
      `An install script of ${inlineList(builders)} builds from sources, which json/ lacks. Install there with --ignore-scripts, and again once full/ is copied.`,
  ].filter((warning) => warning !== false);
}

async function exportTo(
  session: Session,
  destination: Destination,
  temp: string,
  options: ExportOptions,
): Promise<ExportResult> {
  const { repo } = session;
  const { signal } = repo.git.context;
  const commit = options.ref === undefined ? headCommit(repo) : (await locateCommit(repo, options.ref)).commit;
  await prefetchTrees(repo, [commit]);
  const revision = { ...revisionOf(session, commit, await readTree(repo, commit)), fetchesAhead: true };
  const selection = await selectionToExport(session, options, revision);

  const plan = await workOutPlan(selection, revision);
  const contents = await contentsOf(await workspaceOf(revision), plan);
  const { entries } = contents;
  const source = { repo, tree: revision.tree, entries, narrowed: plan.narrowed, temp, lfs: options.lfs !== false };
  const files = await stage(source, contents, destination.folder, options.docker);

  const digest = await digestOf(destination.folder, files);
  const warnings = unique(session.warnings, plan.warnings, await warningsOf(repo, contents, options));
  // Nothing may fail after this, since a folder that is in place is not taken back.
  if (signal?.aborted) throw interruption(signal.reason);
  await destination.finish(files, signal).catch((error: unknown) => {
    throw signal?.aborted ? interruption(signal.reason) : error;
  });
  return {
    out: destination.name,
    commit,
    selection: selection.asked,
    projects: plan.held.map(({ name }) => name).sort(),
    files: files.length,
    digest,
    lockfile: contents.lockfile ?? null,
    warnings,
  };
}

/** Writes a selection at a commit as a tree that installs and builds alone. It leaves the checkout as it is. */
export function exportSelection(options: ExportOptions & { json?: boolean }): Promise<ExportResult> {
  return withGit(options, async (git) => {
    if (!options.out) throw badInput('"export" needs --out.', 'Name a folder, a .tar file, or - for standard output.');
    if (options.json && options.out === STANDARD_OUTPUT) throw contradiction('--json and --out -');
    const temp = fs.mkdtempSync(path.join(os.tmpdir(), 'monosparse-export-'));
    let destination: Destination | undefined;
    try {
      const session = await enterEvenIfBare(git, temp);
      destination = openDestination(options.out, git.context.cwd, temp);
      return await exportTo(session, destination, temp, options);
    } catch (error) {
      destination?.abandon();
      throw error;
    } finally {
      remove(temp);
    }
  });
}
