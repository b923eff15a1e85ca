import * as fs from 'node:fs';
import { exclusively } from '../context/session';
import type { CommonOptions } from '../context/session';
import { damagedStateFile, readState } from '../context/state';
import type { View } from '../context/view';
import { reopen, sayAtOnce } from '../git/repository';
import { currentLayout } from '../git/sparse';
import { checkNothingUnfinished, isStoppedMidway } from '../git/unfinished';
import { failure, MonosparseError } from '../support/errors';
import { consultTool } from './steps/consult';
import { realign } from './steps/realign';
import { selectionOrEverything } from './steps/stranded';
import { combined, completed } from './steps/summary';
import type { CheckoutResult } from './steps/summary';
import { widenMidway } from './steps/widen';

export interface SyncOptions extends CommonOptions {
  /** Change nothing. `changed` in the result says whether a sync would. */
  check?: boolean;
  /** False leaves LFS files as pointers from now on. True fills them. */
  lfs?: boolean;
}

async function halfMoves(view: View): Promise<string[]> {
  const canTell = currentLayout(view.repo)?.mode === 'cone' && view.place.tool.graphFile;
  return (canTell && (await (await view.workspace()).halfMoved?.())) || [];
}

/** Brings the tree in line with the selection. In Nx, follows new imports until no more projects come. */
export function sync(options: SyncOptions = {}): Promise<CheckoutResult> {
  return exclusively(options, 'sync', async (start) => {
    const { check, lfs } = options;
    const state = readState(start);
    if (!state && fs.existsSync(damagedStateFile(start.repo)) && currentLayout(start.repo)?.mode !== 'full') {
      throw failure(
        'This worktree has lost its selection.',
        'Choose it again with "monosparse checkout --profile NAME".',
      );
    }
    if (state && (await isStoppedMidway(start.repo))) return widenMidway(start, state, check ?? false);
    await checkNothingUnfinished(start.repo);
    const seen = new Set<string>();
    let result: CheckoutResult | undefined;
    let moves: string[] | undefined;
    // A selection that names a moved project fails, and the move is then the cause.
    const withMoves = (error: unknown): never => {
      moves?.forEach((message) => sayAtOnce(start, message));
      throw error;
    };
    for (let session = start; ; session = { ...start, repo: await reopen(start.repo) }) {
      const live = state ? await consultTool(session) : false;
      const round = await realign(session, {
        command: 'sync',
        state,
        select: async (view) => {
          moves ??= await halfMoves(view);
          return selectionOrEverything(view, state);
        },
        dryRun: check,
        lfs,
        keepsWork: check,
        endsLoan: true,
      }).catch(withMoves);
      result = combined(result, completed(round));
      const projects = round.result.projects.join('\0');
      // Files that have just come may show Nx more imports, or mend a graph that broke for want of them.
      const isFinal =
        check || live === false || round.result.filesWritten === 0 || (live === true && seen.has(projects));
      seen.add(projects);
      if (!isFinal) continue;
      if (live instanceof MonosparseError) withMoves(live);
      result.warnings.push(...(moves ?? []));
      return check ? { ...result, changed: result.changed || result.kept.length > 0 } : result;
    }
  });
}
