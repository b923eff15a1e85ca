// From the recorded selection and the flags of a command to the selection that is wanted now.
import type { Session } from '../git/session';
import { amendSelection, type Anchors } from '../model/amend-selection';
import { pathArgument } from '../model/arguments';
import type { Layout } from '../model/layout';
import {
  ABSENT_TASKS,
  describeSelector,
  selectorsIn,
  withoutLoan,
  type AskedSelection,
  type Selection,
  type SelectionOptions,
} from '../model/selection';
import type { Revision } from '../revision/revision';
import { badInput } from '../support/errors';
import { hasRunner } from '../worktree/loan';
import type { TypedIn } from './resolve-flags';

const AS_TYPED: Anchors = { selector: (selector) => selector, manifest: (file) => file, folder: (folder) => folder };

/** Whether the flags mean anything that only the workspace can tell. */
function needsWorkspace(flags: SelectionOptions, recorded: AskedSelection | undefined): boolean {
  const selectors = selectorsIn(flags);
  return (
    Boolean(flags.affected || flags.manifest?.length || flags.folder?.length || flags.drop?.length) ||
    selectors.some(({ argument }) => recorded?.dropped !== undefined || pathArgument(argument) !== undefined)
  );
}

/** What is typed now does not count as chosen earlier, and `--profile` and `--no-profile` start afresh. */
function earlierChoices(
  recorded: Selection | undefined,
  flags: SelectionOptions,
): Pick<Selection, 'earlier' | 'joined'> {
  if (!recorded || flags.noProfile || flags.profile?.length) return {};
  const { asked, joined } = recorded;
  const typed = new Set(selectorsIn(flags).map(describeSelector));
  const profiles = asked.profiles.filter((name) => !flags.addProfile?.includes(name));
  const selectors = asked.selectors.filter((selector) => !typed.has(describeSelector(selector)));
  return { earlier: { ...asked, profiles, selectors }, joined };
}

/** Undefined if there was no selection and the flags name none. `typedIn` is given where the user stood outside this worktree. */
export async function select(
  recorded: Selection | undefined,
  flags: SelectionOptions,
  revision: Revision,
  typedIn?: TypedIn,
): Promise<Selection | undefined> {
  const { blobs, session } = revision;
  if (flags.absentTasks !== undefined && !ABSENT_TASKS.includes(flags.absentTasks)) {
    throw badInput(`--absent-tasks has no value "${flags.absentTasks}".`, `Pass one of ${ABSENT_TASKS.join(', ')}.`);
  }
  const lists = flags.manifest ?? recorded?.asked.manifests ?? [];
  blobs.guesses.push((tree) => tree.entriesAt(lists));
  // On another branch a selection mostly holds the folders that it holds now.
  if (recorded && revision.fetchesAhead && !revision.isWorkingTree && session.repo.patterns !== undefined) {
    blobs.comingLayout = (): Layout | undefined => session.repo.layout;
  }
  const asked = needsWorkspace(flags, recorded?.asked)
    ? await (await import('./resolve-flags')).amendInWorkspace(revision, recorded?.asked, flags, typedIn)
    : amendSelection(recorded?.asked, flags, AS_TYPED);
  const { loan, lfs } = recorded ?? {};
  const { lean = recorded?.lean, absentTasks = recorded?.absentTasks } = flags;
  return asked && { asked, ...earlierChoices(recorded, flags), loan, lfs, lean, absentTasks };
}

/** The selection without its loan, unless the command that it was made for is still running. */
export function endLoan(session: Session, selection: Selection | undefined): Selection | undefined {
  if (!selection?.loan) return selection;
  if (!hasRunner(session.repo)) return withoutLoan(selection);
  session.warnings.push('What "monosparse run" has borrowed stays, since its command is still running.');
  return selection;
}
