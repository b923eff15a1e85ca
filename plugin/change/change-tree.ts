// The one way that the working tree changes: guard, prefetch, apply, verify, record.
import { isPopulated } from '../git/repository';
import type { Repository } from '../git/repository';
import { activePatterns, sparseSettings } from '../git/sparse';
import { surveyWorktree } from '../git/status';
import type { Survey } from '../git/status';
import { renderPatterns } from '../planning/patterns';
import { readText, remove, writeAtomically } from '../support/disk';
import { failure, refusal } from '../support/errors';
import { indentedList } from '../support/text';
import { applyChange } from './apply';
import type { Application } from './apply';
import type { Change, Goal } from './goal';
import { assess, refusalFor } from './guard';
import { noteOwnPatterns, stateFile } from './journal';
import { findObstacles } from './obstacles';
import { prefetchChange } from './prefetch';
import type { Session } from './session';
import { Submodules } from './submodules';

export interface FlowOptions {
  dryRun?: boolean;
  /** A survey that was started early, to overlap with planning. */
  survey?: Promise<Survey>;
  /** Runs when the change is about to be applied. */
  beforeWriting?: (change: Change) => Promise<void>;
}

const ATTEMPTS = 3;

/** What Git's patterns and settings have to become. */
export function sparseChanges(
  repo: Repository,
  goal: Goal,
  layout = goal.layout,
): Pick<Application, 'patterns' | 'settings'> {
  if (goal.keepsPatterns) return { patterns: undefined, settings: [] };
  const patterns = layout.mode === 'full' ? '/*\n' : renderPatterns(layout, goal.tree);
  return {
    patterns: patterns === activePatterns(repo) ? undefined : patterns,
    settings: sparseSettings(repo, layout.mode, goal.sparseIndex),
  };
}

/** Git corrupts a sparse index that has an intent-to-add entry at the next change of the cone. */
function checkSparseIndex({ work }: Survey): void {
  const paths = work.filter((item) => item.kind === 'intent-to-add').map((item) => item.path);
  if (paths.length === 0) return;
  const hint = 'Nothing was changed. Stage them with "git add", or set "sparseIndex": false in .sparse/config.json.';
  throw refusal(`Git can corrupt a sparse index that has intent-to-add files:\n${indentedList(paths)}`, hint, paths);
}

function record(repo: Repository, { state }: Goal): void {
  if (!state) remove(stateFile(repo));
  else if (readText(stateFile(repo)) !== state) writeAtomically(stateFile(repo), state);
  noteOwnPatterns(repo);
}

/** The network takes time, and a file may have appeared meanwhile. */
async function checkAgain(repo: Repository, { written, removed, survey: { present } }: Change): Promise<void> {
  const { blockers } = await findObstacles(
    repo,
    written.filter((entry) => !present.has(entry.path)),
    [],
    removed,
  );
  if (blockers.length > 0) throw refusalFor(blockers);
}

export async function changeTree(
  session: Session,
  goal: Goal,
  options: FlowOptions,
): Promise<{ change: Change; changed: boolean }> {
  const { repo } = session;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const change = await assess(repo, goal, await ((attempt === 0 && options.survey) || surveyWorktree(repo)));
    if (change.blockers.length > 0) throw refusalFor(change.blockers);
    const submodules = new Submodules(session, goal, change, changeTree);
    const submodulesChange = (await submodules.guard()) || change.leavingSubmodules.length > 0;
    const { patterns, settings } = sparseChanges(repo, goal, change.layout);
    const reshapes = settings.length > 0 || (patterns !== undefined && change.layout.mode !== 'full');
    const movesFiles =
      change.written.length + change.removed.length > 0 || goal.commit !== repo.head.commit || !isPopulated(repo);
    const usesSparseIndex =
      change.layout.mode === 'cone' && (goal.sparseIndex ?? repo.config.flag('index.sparse') ?? false);
    if (usesSparseIndex && (reshapes || movesFiles)) checkSparseIndex(change.survey);
    const changed = reshapes || movesFiles || submodulesChange || goal.target !== undefined;
    if (options.dryRun) return { change, changed: changed || submodules.entering.length > 0 };

    const prefetched = await prefetchChange(session, goal, change);
    const touchesFiles = reshapes || movesFiles || prefetched.refills.length > 0;
    if (touchesFiles || goal.target || submodules.entering.length > 0) {
      await checkAgain(repo, change);
      await options.beforeWriting?.(change);
      const beforeCommit: Application['beforeCommit'] = (git) => submodules.add(git);
      const files = { patterns, settings, touchesFiles, usesSparseIndex };
      if (!(await applyChange(repo, { ...prefetched, ...files, goal, change, beforeCommit }))) continue;
    } else {
      record(repo, goal);
    }
    if (submodulesChange || goal.lfs === 'refill') await submodules.settle();
    return { change, changed: changed || touchesFiles || submodules.added };
  }
  throw failure('Another program keeps changing the index. Nothing was changed.', 'Let it finish, then try again.');
}
