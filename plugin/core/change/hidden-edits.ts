// The edits that the user has hidden stay hidden as a checkout becomes sparse, and as it stops being so.
import { isPopulated } from '../git/repository';
import { allowsHooks } from '../hooks/setup';
import type { Plan } from '../plan/plan';
import { hiddenFiles, keepHidden, markedByUser, restoreSkipBits, writeHiddenFiles } from '../rescue/hidden';
import { exists } from '../support/disk';
import { unique } from '../support/text';
import { stateFile } from '../worktree/journal';
import type { Change } from './change';

/** Without the hooks, a stash or a reset would wipe an edit that is marked assume-unchanged. */
function isGuarded({ selection, settings, revision }: Plan): boolean {
  return selection !== undefined && settings.hooks !== false && allowsHooks(revision.session.repo);
}

/** To be called before the change, which clears the user's skip bits. */
export function noteHiddenEdits({ plan }: Change): void {
  const { repo } = plan.revision.session;
  const hasSelection = exists(stateFile(repo));
  if (!isGuarded(plan) || !isPopulated(repo) || (hasSelection && repo.patterns !== undefined)) return;
  // Outside the patterns, a skip bit is Git's own.
  const marked = markedByUser(repo).filter((file) => repo.layout?.holds(file));
  // With a selection, the whole tree was only borrowed.
  writeHiddenFiles(repo, unique(hasSelection ? hiddenFiles(repo) : [], marked));
}

export function keepEditsHidden({ plan }: Change): void {
  const { repo } = plan.revision.session;
  if (isGuarded(plan)) keepHidden(repo);
  else if (!plan.onlyWidens) restoreSkipBits(repo);
}
