import * as fs from 'node:fs';
import { apply, preview } from '../../core/change/apply';
import { diff } from '../../core/change/diff';
import { combineResults, type CheckoutResult } from '../../core/change/summary';
import { reopen } from '../../core/git/repository';
import { sayAtOnce, type Session } from '../../core/git/session';
import { canNarrow, checkNothingUnfinished, isStoppedMidway } from '../../core/git/unfinished';
import type { Selection } from '../../core/model/selection';
import { planFromScratch, planWithoutSelection } from '../../core/plan/from-scratch';
import { withLfsFlag } from '../../core/plan/plan';
import { planWidening } from '../../core/plan/widening';
import { revisionToCheckOut } from '../../core/revision/open-revision';
import { endLoan } from '../../core/selection/select';
import { failure, MonosparseError } from '../../core/support/errors';
import { consultTool, halfMoves } from '../../core/workspace/consult';
import { workspaceOf } from '../../core/workspace/open-workspace';
import { exclusively, type CommonOptions } from '../../core/worktree/enter';
import { damagedStateFile, readSelection } from '../../core/worktree/state';
import { openWholeWorktree } from '../../core/worktree/worktree';

export interface SyncOptions extends CommonOptions {
  /** Change nothing. `changed` in the result says whether a sync would. */
  check?: boolean;
  /** False leaves LFS files as pointers from now on. True fills them. */
  lfs?: boolean;
}

/** `moves` collects the warnings about projects that were moved without their absent files. */
async function syncOnce(
  session: Session,
  recorded: Selection | undefined,
  options: SyncOptions,
  moves: Set<string>,
): Promise<CheckoutResult> {
  const worktree = openWholeWorktree(session);
  const revision = { ...(await revisionToCheckOut(session)), fetchesAhead: !options.check };
  for (const message of await halfMoves(await workspaceOf(revision))) moves.add(message);
  const selection = endLoan(session, recorded);

  const planned = await (selection ? planFromScratch(selection, revision) : planWithoutSelection(revision));
  const plan = withLfsFlag(planned, options.lfs);
  const change = await diff(worktree, plan);
  const result = await (options.check ? preview(change) : apply(change));

  if (plan.incomplete) throw plan.incomplete;
  return result;
}

/** Files that have just come may show Nx more imports, or repair a graph that broke for want of them. */
async function syncUntilSettled(
  start: Session,
  recorded: Selection | undefined,
  options: SyncOptions,
  moves: Set<string>,
): Promise<CheckoutResult> {
  const seen = new Set<string>();
  let result: CheckoutResult | undefined;
  for (let session = start; ; session = { ...start, repo: await reopen(start.repo) }) {
    const live = recorded ? await consultTool(session) : false;
    const selection = result ? readSelection(session) : recorded;
    const round = await syncOnce(session, selection, options, result ? new Set() : moves);
    result = combineResults(result, round);
    const projects = round.projects.join('\0');
    const isFinal =
      options.check || live === false || round.filesWritten === 0 || (live === true && seen.has(projects));
    seen.add(projects);
    if (!isFinal) continue;
    if (live instanceof MonosparseError) throw live;
    return result;
  }
}

/** Brings the tree in line with the selection. In Nx, follows new imports until no more projects come. */
export function sync(options: SyncOptions = {}): Promise<CheckoutResult> {
  return exclusively(options, 'sync', async (session) => {
    const { repo } = session;
    const recorded = readSelection(session);
    if (!recorded && fs.existsSync(damagedStateFile(repo)) && repo.layout?.mode !== 'full') {
      throw failure(
        'This worktree has lost its selection.',
        'Choose it again with "monosparse checkout --profile NAME".',
      );
    }
    if (recorded && !(await canNarrow(repo))) {
      const worktree = openWholeWorktree(session);
      const change = await diff(worktree, await planWidening(recorded, await revisionToCheckOut(session)));
      return options.check ? preview(change) : apply(change);
    }
    if (await isStoppedMidway(repo)) await checkNothingUnfinished(repo);
    const moves = new Set<string>();
    const result = await syncUntilSettled(session, recorded, options, moves).catch((error: unknown) => {
      // A selection that names a moved project fails, and the move is then the cause.
      moves.forEach((message) => sayAtOnce(session, message));
      throw error;
    });
    return { ...result, warnings: [...result.warnings, ...moves] };
  });
}
