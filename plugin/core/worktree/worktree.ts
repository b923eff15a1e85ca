// The disk as a change sees it: which tracked files are there, and what of it is local work.
import type { Session } from '../git/session';
import { surveyWorktree, wronglySkippedFiles, type LocalWork, type Survey } from '../git/status';
import type { Layout } from '../model/layout';
import type { Revision } from '../revision/revision';
import { failure } from '../support/errors';
import { inlineList } from '../support/text';
import { surveyIfUntouched } from './touched-paths';

export interface Worktree {
  session: Session;
  /** `layout` is the one to come, and `changed` has the files that differ in the commit to come. */
  survey(layout: Layout, changed: ReadonlySet<string>): Promise<Survey>;
}

/** `git status` costs with the size of the checkout, so it runs only if there is work where the change reaches. */
export function openWorktree(session: Session): Worktree {
  const { repo } = session;
  return { session, survey: async (...change) => (await surveyIfUntouched(repo, ...change)) ?? surveyWorktree(repo) };
}

/** For a command that must see all local work, such as a new folder outside the checkout. Git runs while we plan. */
export function openWholeWorktree(session: Session, known?: readonly LocalWork[]): Worktree {
  const survey = surveyWorktree(session.repo, known);
  // If planning fails first, that is the error to report.
  survey.catch(() => undefined);
  return { session, survey: () => survey };
}

/** For a command that takes the patterns to say what is on disk. */
export async function checkSkipBits({ session, tree }: Revision): Promise<void> {
  const stranded = await wronglySkippedFiles(session.repo, tree);
  if (stranded.length === 0) return;
  throw failure(
    `Git's skip-worktree bits keep files off the disk that should be there: ${inlineList(stranded)}.`,
    'Run "monosparse sync".',
  );
}
