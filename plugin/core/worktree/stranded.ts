import { strandedFiles } from '../git/status';
import type { Revision } from '../revision/revision';
import { failure } from '../support/errors';
import { inlineList } from '../support/text';

/** For a command that takes the patterns to say what is on disk. */
export async function checkNothingStranded({ session, tree }: Revision): Promise<void> {
  const stranded = await strandedFiles(session.repo, tree);
  if (stranded.length === 0) return;
  throw failure(
    `Git's skip-worktree bits keep files off the disk that should be there: ${inlineList(stranded)}.`,
    'Run "monosparse sync".',
  );
}
