import * as path from 'node:path';
import { withBench } from '../audit/bench';
import { compareTrials } from '../audit/compare';
import type { Trial } from '../audit/compare';
import { findCulprits } from '../audit/culprits';
import { recordFolders } from '../audit/fix';
import { amend } from '../context/amend';
import { carriedOver } from '../context/carried';
import { planIn, withView } from '../context/planned';
import { inspect, withGit } from '../context/session';
import type { CommonOptions, Outcome } from '../context/session';
import { readState } from '../context/state';
import { openView } from '../context/view';
import type { View } from '../context/view';
import { sayAtOnce } from '../git/repository';
import { Layout } from '../planning/layout';
import type { SelectionOptions } from '../planning/selection';
import { badInput, failure } from '../support/errors';
import { inlineList } from '../support/text';
import { withOwnProgram } from './steps/own-program';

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
  view: View,
  layout: Layout,
  runWith: (layout: Layout) => Promise<Trial>,
): Promise<Omit<AuditResult, 'warnings'>> {
  let runs = 0;
  const run = (what: string, held: Layout): Promise<Trial> => {
    view.repo.git.step(`Run ${++runs}, ${what}`);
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
    view.warnings.push(
      `The command varies by itself, so the content of these is not compared: ${inlineList(varying)}.`,
    );
  }
  if (ok && full.exitCode !== 0) {
    view.warnings.push(
      [`The command fails in the full tree too, so this audit shows little:`, ...lastLines(full)].join('\n'),
    );
  }
  const { tree } = view.revision;
  const cures = async (held: Layout): Promise<boolean> =>
    runs < MOST_RUNS && isCured(await run('to find the folders', held));
  if (!ok) sayAtOnce(view, `The results differ. Looking for the folders that cause it, in up to ${MOST_RUNS} runs.`);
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
    const view = await openView(await inspect(git));
    const state = readState(view);
    const selection = await amend(view, state?.selection, options);
    if (!selection) throw badInput('There is no selection to audit.', 'Name one, as with --profile NAME.');
    const { layout } = (await planIn(view, selection, carriedOver(state, options))).plan;
    const cwd = path.join(view.repo.root, view.repo.prefix);
    const words = (await view.place.tool.readCommand?.(view, options.command))?.words() ?? options.command;
    const result = await withBench(
      { site: view, state: { version: 1, selection, lfs: state?.lfs }, words: withOwnProgram(view, words), cwd },
      (runWith) => examine(view, layout, runWith),
    );
    const fixed =
      options.fix && result.folders.length > 0 ? await recordFolders(view, selection, result.folders) : undefined;
    if (fixed !== undefined) {
      const mended = await withView(options, (again) => planIn(again, selection, carriedOver(state, options)));
      const excluded = result.folders.filter((folder) => !mended.plan.layout.holdsWhole(folder));
      if (excluded.length > 0) {
        view.warnings.push(`excludeFolders still keeps out ${inlineList(excluded)}. Take that exclusion out by hand.`);
      }
    }
    return { ...result, fixed, warnings: [...new Set(view.warnings)] };
  });
}
