import * as path from 'node:path';
import type { Session } from '../change/session';
import { carriedOver } from '../context/carried';
import { markRunner, NO_LOAN, readLoan, writeLoan } from '../context/loan';
import { planIn, selectIn } from '../context/planned';
import { requireGraph } from '../context/resolve';
import { exclusively } from '../context/session';
import type { CommonOptions, Outcome } from '../context/session';
import { readState } from '../context/state';
import type { State } from '../context/state';
import { openView } from '../context/view';
import type { View } from '../context/view';
import { reopen, sayAtOnce } from '../git/repository';
import { activePatterns, currentLayout } from '../git/sparse';
import { checkNothingUnfinished } from '../git/unfinished';
import type { Project } from '../planning/graph';
import { partialProjects } from '../planning/partial';
import { emptySelection } from '../planning/selection';
import { exists } from '../support/disk';
import { badInput } from '../support/errors';
import { runInForeground } from '../support/foreground';
import { count, inlineList, sortedUnique } from '../support/text';
import { cannotLeaveOut } from '../workspaces/launchers';
import type { ToolCommand } from '../workspaces/tool';
import { judgeAbsence } from './absent';
import { withOwnProgram } from './steps/own-program';
import { heldProjects, installFor } from './steps/packages';
import { realign } from './steps/realign';
import { checkNothingStranded } from './steps/stranded';
import { completed } from './steps/summary';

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
}

/** No words if nothing is left to run. */
type Prepared = Pick<RunResult, 'borrowed' | 'skipped'> & { words?: readonly string[] };

async function install(view: View, projects: readonly Project[]): Promise<void> {
  sayAtOnce(view, 'Packages are missing, so they are installed first.');
  await installFor(view, projects);
}

/** The loan is noted first, so that no crash can leave borrowed files that count as selected. */
async function borrow(session: Session, state: State, touched: string[] | 'everything'): Promise<boolean> {
  const before = readLoan(session.repo);
  const { everything, projects, folders } = before ?? NO_LOAN;
  writeLoan(session.repo, {
    version: 1,
    everything: everything || touched === 'everything',
    projects: sortedUnique([...projects, ...(touched === 'everything' ? [] : touched)]),
    folders,
  });
  try {
    await checkNothingUnfinished(session.repo);
    const { changed } = completed(
      await realign(session, { command: 'run', state, select: () => state.selection, keepsWork: true }),
    );
    return changed;
  } catch (error) {
    writeLoan(session.repo, before);
    throw error;
  }
}

/** Whether a plan with these projects holds anything that is not on disk. */
async function lacksAny(view: View, touched: string[] | 'everything'): Promise<boolean> {
  const layout = currentLayout(view.repo);
  if (touched === 'everything' || layout?.mode === 'full') return layout?.mode !== 'full';
  const { plan } = await planIn({ ...view, warnings: [] }, emptySelection(), {
    loan: { ...NO_LOAN, projects: touched },
  });
  return plan.layout.entriesIn(view.revision.tree).some((entry) => !layout?.holds(entry.path));
}

async function withoutAbsent(view: View, command: ToolCommand): Promise<Prepared> {
  const graph = await requireGraph(view);
  const partial = partialProjects(graph, view.revision.tree, currentLayout(view.repo));
  const { absent } = await judgeAbsence(() => Promise.resolve(view), graph, partial, graph.names);
  return { ...(await command.without(new Set(absent), graph, selectIn(view))), borrowed: [] };
}

async function prepare(start: Session, options: RunOptions): Promise<Prepared> {
  const state = readState(start);
  let view = await openView(start);
  await checkNothingStranded(view);
  const { tool, marker = '' } = view.place;
  const command = await tool.readCommand?.(view, options.command);
  if (options.onlyPresent && !command) throw cannotLeaveOut(options.command);
  const words = (): readonly string[] => command?.words() ?? withOwnProgram(view, options.command);
  if (!command) words();
  const isSparse = activePatterns(start.repo) !== undefined;
  if (isSparse && !state) {
    throw badInput(
      'This worktree is sparse, but has no selection to borrow beside.',
      'Name one with "monosparse checkout", or run "monosparse disable".',
    );
  }
  const wasPartial = partialProjects((await view.workspace()).graph, view.revision.tree, currentLayout(start.repo));
  const bringIn = async (touched: string[] | 'everything'): Promise<boolean> => {
    const changed =
      state !== undefined &&
      (await lacksAny(view, touched)) &&
      (await borrow({ ...start, repo: view.repo }, state, touched));
    if (changed) view = await openView({ ...start, repo: await reopen(start.repo) });
    return changed;
  };
  // The tool cannot be asked where a list of files has left its own out.
  const canAsk = command && !options.everything && exists(path.join(start.repo.root, marker));
  if (!canAsk && !options.onlyPresent) await bringIn('everything');
  if (command?.lacksTool) {
    await install(view, []);
    view = await openView({ ...start, repo: view.repo });
  }
  if (command && options.onlyPresent) return withoutAbsent(view, command);
  let touched: string[] | 'everything' = 'everything';
  // Files that have just come may define more targets, and those more tasks.
  while (canAsk && isSparse) {
    touched = await command.touched(await requireGraph(view), selectIn(view));
    if (!(await bringIn(touched)) || touched === 'everything' || !tool.graphFile) break;
  }
  const { graph } = await view.workspace();
  const stillPartial = partialProjects(graph, view.revision.tree, currentLayout(view.repo));
  const borrowed = [...wasPartial].filter((name) => !stillPartial.has(name)).sort();
  if (borrowed.length > 0) {
    sayAtOnce(
      view,
      `Borrowed ${count(borrowed.length, 'project')} until the next "monosparse sync": ${inlineList(borrowed)}`,
    );
  }
  const held = graph.projects.filter(({ name }) => !stillPartial.has(name));
  const needing = held.filter(
    ({ name }) => borrowed.includes(name) || (touched !== 'everything' && touched.includes(name)),
  );
  // Whoever has installed nothing does not expect an install for a command that may need none.
  const mayInstall = command?.needsPackages ?? (borrowed.length > 0 && tool.installer.isInstalled(view));
  if (mayInstall && (await tool.installer.isMissing(view, needing))) {
    // What has no files beyond its top level is on disk without being wanted.
    const planned =
      state && (await planIn(view, state.selection, { ...carriedOver(state), loan: readLoan(view.repo) }));
    await install(view, planned ? [...new Set([...heldProjects(planned), ...needing])] : held);
  }
  return { words: words(), borrowed, skipped: [] };
}

/** Borrows the projects that a command would touch, and runs it with the terminal. */
export async function run(options: RunOptions): Promise<RunResult> {
  if (options.command.length === 0) {
    throw badInput('"run" needs a command.', 'Write it after --, as in "monosparse run -- nx affected -t test".');
  }
  if (options.everything && options.onlyPresent) {
    throw badInput('--everything and --only-present contradict each other.', 'Pass one of them.');
  }
  let leave: (() => void) | undefined;
  // The lock is given back first, since the command may call Git, and so our hooks.
  const { words, ...result } = await exclusively(options, 'run', async (session) => {
    const prepared = await prepare(session, options);
    if (prepared.skipped.length > 0) {
      sayAtOnce(session, `Left out, for want of a project that is not checked out: ${prepared.skipped.join(', ')}`);
    }
    leave = markRunner(session.repo);
    return { ...prepared, warnings: session.warnings };
  });
  options.onEvent?.({ type: 'progress', text: '' });
  try {
    const exitCode = words
      ? await runInForeground(words, { cwd: path.resolve(options.cwd ?? '.'), signal: options.signal })
      : 0;
    return { exitCode, ...result, warnings: [...new Set(result.warnings)] };
  } finally {
    leave?.();
  }
}
