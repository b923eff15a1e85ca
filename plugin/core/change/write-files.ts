// Carries a change out in one repository, and then in its submodules: fetch, check again, write, record.
import type { Repository } from '../git/repository';
import type { Git } from '../git/run';
import { orWarn } from '../git/session';
import { cloneSubmodule, holdsIgnoredFiles, isSubmodulePopulated, removeSubmodule } from '../git/submodules';
import { installMonitor, removeMonitor } from '../hooks/monitor';
import { allowsHooks } from '../hooks/setup';
import type { TreeEntry } from '../model/tree';
import { removeEmptyFolders, updateFile } from '../support/disk';
import { failure } from '../support/errors';
import { noteOwnPatterns, stateFile } from '../worktree/journal';
import { renderState } from '../worktree/state';
import { openWorktree } from '../worktree/worktree';
import { touchesFiles, type Change } from './change';
import { diff } from './diff';
import { findObstacles } from './obstacles';
import { prefetchChange } from './prefetch';
import { refusalFor, refuseIfBlocked } from './refusals';
import { inSubmodule, submodulesOf } from './submodules';
import { runTransaction } from './transaction';

const ATTEMPTS = 3;

/** The network takes time, and a file may have appeared meanwhile. */
async function recheckObstacles(repo: Repository, { written, removed, survey: { present } }: Change): Promise<void> {
  const arriving = written.filter((entry) => !present.has(entry.path));
  const { blockers } = await findObstacles(repo, arriving, [], removed);
  if (blockers.length > 0) throw refusalFor(blockers);
}

/** A submodule of which only a part is checked out is a sparse checkout too, in which Git overwrites untracked files. */
function changeSubmodule(change: Change, entry: TreeEntry): Promise<boolean> {
  const { revision, settings } = change.plan;
  const isGuarded = settings.hooks !== false && allowsHooks(revision.session.repo);
  return inSubmodule(change, entry, revision.session.warnings, async (inner) => {
    const { changed } = await changeFiles(inner);
    const guard = isGuarded && inner.layout.mode !== 'full' ? installMonitor : removeMonitor;
    if (!inner.plan.keepsPatterns) await guard(inner.plan.revision.session.repo);
    return changed;
  });
}

/** `git` sees the index as it is about to be. A failure takes the new submodules away again. Says whether any came. */
async function addSubmodules(change: Change, entering: readonly TreeEntry[], git: Git): Promise<boolean> {
  const repo = { ...change.plan.revision.session.repo, git };
  let added = false;
  try {
    for (const entry of entering) {
      if (!(await cloneSubmodule(repo, entry.path))) continue;
      await changeSubmodule(change, entry);
      added = true;
    }
    return added;
  } catch (error) {
    const uninterruptible = { ...repo, git: git.with({ signal: undefined }) };
    for (const { path } of entering) {
      if (isSubmodulePopulated(repo, path)) await orWarn([], path, () => removeSubmodule(uninterruptible, path));
    }
    throw error;
  }
}

/** The outer change has landed by now, so a failure here is a warning. Says whether any submodule changed. */
async function updateSubmodules(change: Change, staying: readonly TreeEntry[]): Promise<boolean> {
  const { repo, warnings } = change.plan.revision.session;
  let changed = change.leavingSubmodules.length > 0;
  for (const entry of staying) {
    await orWarn(warnings, `${entry.path} is left as it is`, async () => {
      if (await changeSubmodule(change, entry)) changed = true;
    });
  }
  for (const path of change.leavingSubmodules) {
    await orWarn(warnings, `${path} stays on disk`, async () => {
      if (await holdsIgnoredFiles(repo, path)) {
        return void warnings.push(`The submodule ${path} stays on disk, since it holds ignored files.`);
      }
      await removeSubmodule(repo, path);
      // To Git a submodule is a file of its parent folder, so there its empty folder has to stay.
      if (!change.layout.holds(path)) removeEmptyFolders(repo.root, path);
    });
  }
  return changed;
}

/**
 * Gives the change that landed. If another program has rewritten the index meanwhile, that is a new diff of the plan.
 * `onLanding` is called before any signal can be handled past the point of no return.
 */
export async function changeFiles(
  change: Change,
  onLanding?: () => void,
  attempt = 1,
): Promise<{ change: Change; changed: boolean }> {
  const { plan, target } = change;
  const { session } = plan.revision;
  refuseIfBlocked(change);
  const { staying, entering } = submodulesOf(change);
  const prefetched = await prefetchChange(change);
  let changed = touchesFiles(change) || prefetched.refills.length > 0 || target !== undefined;
  if (changed || entering.length > 0) {
    await recheckObstacles(session.repo, change);
    const landed = await runTransaction(change, prefetched, async (git) => {
      if (await addSubmodules(change, entering, git)) changed = true;
    });
    if (!landed && attempt < ATTEMPTS) {
      return changeFiles(await diff(openWorktree(session), plan, target), onLanding, attempt + 1);
    }
    if (!landed) {
      throw failure('Another program keeps changing the index. Nothing was changed.', 'Let it finish, then try again.');
    }
  } else {
    // Nothing but the selection changes, so no journal is needed.
    updateFile(stateFile(session.repo), plan.selection && renderState(plan.selection));
    noteOwnPatterns(session.repo);
  }
  onLanding?.();
  return { change, changed: (await updateSubmodules(change, staying)) || changed };
}
