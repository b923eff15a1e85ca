import * as path from 'node:path';
import { withBench } from '../audit/bench';
import { compareTrials, type Trial } from '../audit/compare';
import { findCulprits } from '../audit/culprits';
import { recordFolders } from '../audit/fix';
import { sayAtOnce } from '../git/session';
import { Layout } from '../model/layout';
import { withoutLoan, type SelectionOptions } from '../model/selection';
import { workOutPlan } from '../plan/work-out';
import { select } from '../selection/select';
import { badInput, failure } from '../support/errors';
import { inlineList } from '../support/text';
import { openWorkspace, withWorkspace } from '../workspaces/open';
import { withOwnProgram } from '../workspaces/own-program';
import type { Workspace } from '../workspaces/tool';
import { inspect, withGit, type CommonOptions, type Outcome } from '../worktree/open';
import { readSelection } from '../worktree/state';

export interface AuditOptions extends CommonOptions, SelectionOptions {
  /** The program and its arguments. No shell reads them. */
  command: readonly string[];
  /** Write the folders into the selected profile, or into the config if there is not exactly one. */
  fix?: boolean;
}

export interface AuditResult extends Outcome {
  /** Whether the sparse tree gave the full tree's result. */
  ok: boolean;
  exitCodes: { sparse: number; full: number };
  /** The written files that differ between the trees. */
  files: string[];
  /** The absent folders that cause the difference. None if the command minds the sparse checkout itself. */
  folders: string[];
  /** The written files that differ from run to run in one tree. Their content is not compared. */
  varying: string[];
  /** The end of what the command printed in the sparse tree, where the exit codes differ. */
  output: string[];
  runs: number;
  /** The file that `fix` changed. */
  fixed?: string;
}

/** After this many runs, the search names the wider folders that it has got down to. */
const MOST_RUNS = 60;
const SHOWN_LINES = 15;

const lastLines = ({ output }: Trial): string[] =>
  output
    .split(/\r?\n/)
    .filter((line) => line.trim() !== '')
    .slice(-SHOWN_LINES);

async function examine(
  workspace: Workspace,
  layout: Layout,
  runWith: (layout: Layout) => Promise<Trial>,
): Promise<Omit<AuditResult, 'warnings'>> {
  let runs = 0;
  const run = (what: string, held: Layout): Promise<Trial> => {
    workspace.repo.git.step(`Run ${++runs}, ${what}`);
    return runWith(held);
  };
  const sparse = await run('in the sparse tree', layout);
  const full = await run('in the full tree', Layout.FULL);
  let comparison = compareTrials([sparse], [full]);
  if (!comparison.isCured(sparse)) {
    const [sparseAgain, fullAgain] = [
      await run('in the sparse tree again', layout),
      await run('in the full tree again', Layout.FULL),
    ];
    if (sparseAgain.exitCode !== sparse.exitCode || fullAgain.exitCode !== full.exitCode) {
      throw failure(
        `The command varies by itself: it exited with ${sparse.exitCode} and ${sparseAgain.exitCode} in the sparse tree, and with ${full.exitCode} and ${fullAgain.exitCode} in the full one.`,
        'Audit a command whose exit code is steady.',
      );
    }
    comparison = compareTrials([sparse, sparseAgain], [full, fullAgain]);
  }
  const { differing: files, varying, isCured } = comparison;
  const ok = sparse.exitCode === full.exitCode && files.length === 0;
  if (varying.length > 0) {
    workspace.warnings.push(
      `The command varies by itself, so the content of these is not compared: ${inlineList(varying)}.`,
    );
  }
  if (ok && full.exitCode !== 0) {
    workspace.warnings.push(
      [`The command fails in the full tree too, so this audit shows little:`, ...lastLines(full)].join('\n'),
    );
  }
  const { tree } = workspace.revision;
  const cures = async (held: Layout): Promise<boolean> =>
    runs < MOST_RUNS && isCured(await run('to find the folders', held));
  if (!ok) {
    sayAtOnce(workspace, `The results differ. Looking for the folders that cause it, in up to ${MOST_RUNS} runs.`);
  }
  const isFoldersFault = !ok && (await cures(layout.plus({ whole: tree.children('').folders, topLevel: [''] })));
  const folders = isFoldersFault ? await findCulprits({ tree, layout, cures, output: sparse.output }) : [];
  const output = sparse.exitCode === full.exitCode ? [] : lastLines(sparse);
  return { ok, exitCodes: { sparse: sparse.exitCode, full: full.exitCode }, files, folders, varying, output, runs };
}

/** Runs a command in a sparse and a full scratch tree, and names the absent folders that change its result. */
export async function audit(options: AuditOptions): Promise<AuditResult> {
  if (options.command.length === 0) {
    throw badInput(
      '"audit" needs a command.',
      'Write it after --, as in "monosparse audit --profile web -- nx test web".',
    );
  }
  return withGit(options, async (git) => {
    const workspace = await openWorkspace(await inspect(git));
    const selected = await select(readSelection(workspace), options, workspace.revision);
    if (!selected) throw badInput('There is no selection to audit.', 'Name one, as with --profile NAME.');
    const selection = withoutLoan(selected);
    const { layout, warnings } = await workOutPlan(selection, workspace.revision);
    workspace.warnings.push(...warnings);
    const cwd = path.join(workspace.repo.root, workspace.repo.prefix);
    const words = (await workspace.tool.readCommand?.(workspace, options.command))?.words() ?? options.command;
    const result = await withBench({ workspace, selection, words: withOwnProgram(workspace, words), cwd }, (runWith) =>
      examine(workspace, layout, runWith),
    );
    const fixed =
      options.fix && result.folders.length > 0
        ? await recordFolders(workspace, selection.asked, result.folders)
        : undefined;
    if (fixed !== undefined) {
      const mended = await withWorkspace(options, (again) => workOutPlan(selection, again.revision));
      const excluded = result.folders.filter((folder) => !mended.layout.holdsWhole(folder));
      if (excluded.length > 0) {
        workspace.warnings.push(
          `excludeFolders still keeps out ${inlineList(excluded)}. Take that exclusion out by hand.`,
        );
      }
    }
    return { ...result, fixed, warnings: [...new Set(workspace.warnings)] };
  });
}
