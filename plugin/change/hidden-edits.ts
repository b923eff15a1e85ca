// The edits that the user has hidden stay hidden as a checkout becomes sparse, and as it stops being so.
import { isPopulated } from '../git/repository';
import { allowsHooks } from '../hooks/setup';
import { hiddenFiles, keepHidden, markedByUser, restoreSkipBits, writeHiddenFiles } from '../rescue/hidden';
import { exists } from '../support/disk';
import { unique } from '../support/text';
import { stateFile } from '../worktree/journal';
import type { Change } from './change';

/** To be called before the change, which clears the user's skip bits. */
export function noteHiddenEdits({ plan }: Change): void {
  const { repo } = plan.revision.session;
  const isGuarded = plan.selection !== undefined && plan.settings.hooks !== false && allowsHooks(repo);
  if (!isGuarded || !isPopulated(repo) || repo.patterns !== undefined) return;
  // With a selection, the whole tree was only borrowed.
  writeHiddenFiles(repo, unique(exists(stateFile(repo)) ? hiddenFiles(repo) : [], markedByUser(repo)));
}

export function keepEditsHidden({ plan, layout }: Change): void {
  const { repo } = plan.revision.session;
  if (!plan.selection && layout.mode === 'full') restoreSkipBits(repo);
  else keepHidden(repo);
}
