import * as path from 'node:path';
import { withoutLoan, type SelectionOptions } from '../../core/model/selection';
import { workOutPlan } from '../../core/plan/work-out';
import { select } from '../../core/selection/select';
import { badInput } from '../../core/support/errors';
import { inlineList, unique } from '../../core/support/text';
import { openWorkspace, withWorkspace } from '../../core/workspace/open-workspace';
import type { Workspace } from '../../core/workspace/tool';
import { enterReadOnly, withGit, type CommonOptions, type Outcome } from '../../core/worktree/enter';
import { readSelection } from '../../core/worktree/state';
import { withOwnProgram } from '../../tools/common/own-program';
import type { Trial } from './compare';
import type { Verdict } from './examine';
import { runExperiment } from './experiments';
import { addFolders } from './fix';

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
  /** Whether the command needs packages that the selection's install leaves out. */
  needsWholeInstall: boolean;
  /** The written files that differ from run to run in one tree. Their content is not compared. */
  varying: string[];
  /** The end of what the command printed in the sparse tree, where the exit codes differ. */
  output: string[];
  runs: number;
  /** The file that `fix` changed. */
  fixed?: string;
}

const SHOWN_LINES = 15;

const lastLines = ({ output }: Trial): string[] =>
  output
    .split(/\r?\n/)
    .filter((line) => line.trim() !== '')
    .slice(-SHOWN_LINES);

function report({ warnings }: Workspace, verdict: Verdict): Omit<AuditResult, 'warnings'> {
  const { sparse, full, differing, ...rest } = verdict;
  const { ok, varying } = rest;
  if (varying.length > 0) {
    warnings.push(`The command varies by itself, so the content of these is not compared: ${inlineList(varying)}.`);
  }
  if (ok && full.exitCode !== 0) {
    const heading = 'The command fails in the full tree too, so this audit shows little:';
    warnings.push([heading, ...lastLines(full)].join('\n'));
  }
  const output = sparse.exitCode === full.exitCode ? [] : lastLines(sparse);
  return { ...rest, exitCodes: { sparse: sparse.exitCode, full: full.exitCode }, files: differing, output };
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
    const workspace = await openWorkspace(await enterReadOnly(git));
    const selected = await select(readSelection(workspace), options, workspace.revision);
    if (!selected) throw badInput('There is no selection to audit.', 'Name one, as with --profile NAME.');
    const selection = withoutLoan(selected);
    const { layout, held, uses, warnings } = await workOutPlan(selection, workspace.revision);
    workspace.warnings.push(...warnings);
    const cwd = path.join(workspace.repo.root, workspace.repo.prefix);
    const words = (await workspace.tool.readCommand?.(workspace, options.command))?.words() ?? options.command;
    const wanted = { projects: held, uses, isWhole: false };
    const experiment = { workspace, selection, wanted, words: withOwnProgram(workspace, words), cwd };
    const result = report(workspace, await runExperiment(experiment, layout));
    const { folders } = result;
    const fixed = options.fix && folders.length > 0 ? await addFolders(workspace, selection.asked, folders) : undefined;
    if (fixed !== undefined) {
      const replanned = await withWorkspace(options, (again) => workOutPlan(selection, again.revision));
      const excluded = folders.filter((folder) => !replanned.layout.holdsWhole(folder));
      const warning = `excludeFolders still keeps out ${inlineList(excluded)}. Take that exclusion out by hand.`;
      if (excluded.length > 0) workspace.warnings.push(warning);
    }
    return { ...result, fixed, warnings: unique(workspace.warnings) };
  });
}
