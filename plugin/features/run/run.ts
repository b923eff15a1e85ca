import * as path from 'node:path';
import { borrow } from '../../core/change/borrow';
import { reopen } from '../../core/git/repository';
import { sayAtOnce, type Session } from '../../core/git/session';
import { filesToBorrow } from '../../core/plan/borrowed-files';
import { workOutPlan } from '../../core/plan/work-out';
import { hidesProjects, partialOnDisk } from '../../core/presence/missing-files';
import { presenceOf } from '../../core/presence/presence';
import { selectIn } from '../../core/selection/evaluate';
import { exists } from '../../core/support/disk';
import { badInput, contradiction } from '../../core/support/errors';
import { runInForeground } from '../../core/support/foreground';
import { count, inlineList, sortedUnique, unique } from '../../core/support/text';
import { HINT_VARIABLE, RUNNER_ALLOWED } from '../../core/support/variables';
import { openWorkspace, requireGraph } from '../../core/workspace/open-workspace';
import type { ToolCommand, Wanted, Workspace } from '../../core/workspace/tool';
import { exclusively, type CommonOptions, type Outcome } from '../../core/worktree/enter';
import { markRunner, readLoan } from '../../core/worktree/loan';
import { readSelection } from '../../core/worktree/state';
import { checkSkipBits } from '../../core/worktree/worktree';
import { cannotLeaveOut } from '../../tools/common/launchers';
import { withOwnProgram } from '../../tools/common/own-program';
import { allowing, commandVariables, readGuard, repairGuard } from '../guard';
import { guardedInstall, installFolders, linkedPackages } from '../install';
import { missWarning, packageWarnings, watchMisses } from './watch-misses';

export interface RunOptions extends CommonOptions {
  /** The program and its arguments. No shell reads them. */
  command: readonly string[];
  /** Borrow the whole tree, whatever the command is. */
  everything?: boolean;
  /** Borrow nothing, and leave out the tasks of projects that are not on disk. */
  onlyPresent?: boolean;
}

export interface RunResult extends Outcome {
  /** The command's own, or 128 and the number of the signal that ended it. */
  exitCode: number;
  /** The projects that were brought in for it. */
  borrowed: string[];
  /** The projects whose tasks `onlyPresent` left out. */
  skipped: string[];
  /** The tracked files and folders that its Node processes looked for, and that are not checked out. */
  missed: string[];
}

/** `words` is the command line, or undefined if nothing is left to run. */
type Prepared = Pick<RunResult, 'borrowed' | 'skipped'> & { words?: readonly string[]; workspace: Workspace };

async function install(workspace: Workspace, wanted: Wanted): Promise<void> {
  const links = linkedPackages(workspace.repo, await installFolders(workspace));
  if (links.length > 0) {
    return sayAtOnce(workspace, `Nothing is installed, since a link leads out of this worktree: ${inlineList(links)}`);
  }
  sayAtOnce(workspace, 'Packages are missing, so they are installed first.');
  await guardedInstall(workspace, wanted);
}

async function withoutAbsent(workspace: Workspace, command: ToolCommand): Promise<Prepared> {
  const graph = await requireGraph(workspace);
  const { repo, revision } = workspace;
  const presence = repo.layout
    ? presenceOf(graph, revision.tree, repo.layout, (await repairGuard(workspace))?.record.held ?? [])
    : [];
  // A dependency without its fixtures still has to be built. The guard stops its other tasks.
  const absent = [...presence.values()].flatMap(({ name, state }) => (state === 'absent' ? name : []));
  return { ...(await command.without(new Set(absent), graph, selectIn(workspace))), borrowed: [], workspace };
}

async function prepare(start: Session, options: RunOptions): Promise<Prepared> {
  const selection = readSelection(start);
  let workspace = await openWorkspace(start);
  await checkSkipBits(workspace.revision);
  const { tool, marker = '' } = workspace;
  const command = await tool.readCommand?.(workspace, options.command);
  if (options.onlyPresent && !command) throw cannotLeaveOut(options.command);
  const words = (): readonly string[] => command?.words() ?? withOwnProgram(workspace, options.command);
  // Finding the program may fail, which must happen before anything is borrowed.
  if (!command) words();
  const isSparse = start.repo.patterns !== undefined;
  if (isSparse && !selection) {
    throw badInput(
      'This worktree is sparse, but has no selection to borrow beside.',
      'Name one with "monosparse checkout", or run "monosparse disable".',
    );
  }
  const wasPartial = partialOnDisk((await workspace.projects()).graph, workspace);
  const bringIn = async (touched: string[] | 'everything'): Promise<boolean> => {
    const changed =
      selection !== undefined &&
      (touched === 'everything'
        ? workspace.repo.layout?.mode !== 'full'
        : (await filesToBorrow(workspace, selection, touched)).length > 0) &&
      (await borrow({ ...start, repo: workspace.repo }, selection, touched));
    if (changed) workspace = await openWorkspace({ ...start, repo: await reopen(start.repo) });
    return changed;
  };
  // A selection of single files may lack nx.json or rush.json, and then the tool cannot start.
  const canAsk = command && !options.everything && exists(path.join(start.repo.root, marker));
  if (!canAsk && !options.onlyPresent) await bringIn('everything');
  // The tool reads from the manifests which projects a command takes.
  const { layout } = workspace.repo;
  if (canAsk && !options.onlyPresent && layout && hidesProjects(await workspace.projects(), layout)) await bringIn([]);
  if (command?.lacksTool) {
    await install(workspace, { projects: [] });
    workspace = await openWorkspace({ ...start, repo: workspace.repo });
  }
  if (command && options.onlyPresent) return withoutAbsent(workspace, command);
  let touched: string[] | 'everything' = 'everything';
  // Files that have just come may define more targets, and those more tasks.
  while (canAsk && isSparse) {
    const tasks = await command.touched(await requireGraph(workspace), selectIn(workspace));
    touched = tasks === 'everything' ? tasks : sortedUnique(tasks.map(({ project }) => project));
    if (!(await bringIn(touched)) || touched === 'everything' || !tool.graphFile) break;
  }
  const { graph } = await workspace.projects();
  const stillPartial = partialOnDisk(graph, workspace);
  const borrowed = [...wasPartial].filter((name) => !stillPartial.has(name)).sort();
  if (borrowed.length > 0) {
    const projects = count(borrowed.length, 'project');
    sayAtOnce(workspace, `Borrowed ${projects} until the next "monosparse sync": ${inlineList(borrowed)}`);
  }
  const held = graph.projects.filter(({ name }) => !stillPartial.has(name));
  const needing = held.filter(
    ({ name }) => borrowed.includes(name) || (touched !== 'everything' && touched.includes(name)),
  );
  // Whoever has installed nothing does not expect an install for a command that may need none.
  const mayInstall = command?.needsPackages ?? (needing.length > 0 && tool.installer.isInstalled(workspace));
  if (mayInstall && (await tool.installer.isMissing(workspace, needing))) {
    // A project with only top-level files is whole in every checkout, so the plan says which to install.
    const plan = selection && (await workOutPlan({ ...selection, loan: readLoan(workspace.repo) }, workspace.revision));
    const unplanned = needing.filter(({ name }) => !plan?.held.some((one) => one.name === name));
    await install(workspace, { projects: plan ? [...plan.held, ...unplanned] : held, uses: plan?.uses });
  }
  return { words: words(), borrowed, skipped: [], workspace };
}

/** Nothing that was borrowed is taken away until `release`. The lock is given back, since the command may call Git, and so our hooks. */
export function prepareRun(options: RunOptions): Promise<Prepared & Outcome & { release(this: void): void }> {
  return exclusively(options, 'run', async (session) => ({
    ...(await prepare(session, options)),
    release: markRunner(session.repo),
    warnings: session.warnings,
  }));
}

/** Borrows the projects that a command would touch, and runs it with the terminal. */
export async function run(options: RunOptions): Promise<RunResult> {
  if (options.command.length === 0) {
    throw badInput('"run" needs a command.', 'Write it after --, as in "monosparse run -- nx affected -t test".');
  }
  if (options.everything && options.onlyPresent) throw contradiction('--everything and --only-present');
  const { words, workspace, release, ...result } = await prepareRun(options);
  if (result.skipped.length > 0) {
    const notice = `Left out, for want of a project that is not checked out: ${result.skipped.join(', ')}`;
    sayAtOnce({ ...workspace, warnings: result.warnings }, notice);
  }
  const watch = await watchMisses(workspace).catch((error: unknown) => {
    release();
    throw error;
  });
  options.onEvent?.({ type: 'progress', text: '' });
  const env = {
    ...watch?.env,
    ...commandVariables(readGuard(workspace.repo)),
    // The guard need not judge the command again, and `run` itself reports what the command misses.
    ...allowing(workspace.pathTo(), RUNNER_ALLOWED),
    ...(!options.onlyPresent && { [HINT_VARIABLE]: '1' }),
  };
  const cwd = path.resolve(options.cwd ?? '.');
  const running = words ? runInForeground(words, { cwd, env, signal: options.signal }) : Promise.resolve(0);
  const exitCode = await running.finally(release);
  const { missed = [], packages = [] } = watch?.end(exitCode !== 0) ?? {};
  const warnings = unique(
    result.warnings,
    missed.length > 0 ? [await missWarning(workspace, missed)] : [],
    await packageWarnings(workspace, exitCode === 0 ? [] : packages),
  );
  return { exitCode, ...result, missed, warnings };
}
