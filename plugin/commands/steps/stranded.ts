import type { State } from '../../context/state';
import type { View } from '../../context/view';
import { currentLayout } from '../../git/sparse';
import { strandedFiles } from '../../git/status';
import type { Selection } from '../../planning/selection';
import { failure } from '../../support/errors';
import { inlineList } from '../../support/text';

/** Skip bits that are left with sparse mode off, and no selection, stand for a full checkout that was never completed. */
export async function selectionOrEverything(
  { repo, revision }: View,
  state: State | undefined,
): Promise<Selection | 'everything' | undefined> {
  if (state || currentLayout(repo)?.mode !== 'full') return state?.selection;
  return (await strandedFiles(repo, revision.tree)).length > 0 ? 'everything' : undefined;
}

/** For a command that goes by the patterns. */
export async function checkNothingStranded({ repo, revision }: View): Promise<void> {
  const stranded = await strandedFiles(repo, revision.tree);
  if (stranded.length === 0) return;
  throw failure(
    `Git's skip-worktree bits keep files off the disk that should be there: ${inlineList(stranded)}.`,
    'Run "monosparse sync".',
  );
}
