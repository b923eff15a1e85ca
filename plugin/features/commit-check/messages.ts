// What the check at commit time says. Each message has the files and the cure. Pure.
import { CHECK_SETTING } from '../../core/git/own-settings';
import { refusal, type MonosparseError } from '../../core/support/errors';
import { indentedList, inlineList, shellWord, sortedUnique } from '../../core/support/text';
import type { Absence } from './absence';

const words = (paths: readonly string[]): string => paths.map(shellWord).join(' ');
/** Git would take some names for patterns. */
const pathspecs = (paths: readonly string[]): string =>
  words(paths.map((path) => (/^:|[*?[\\]/.test(path) ? `:(literal)${path}` : path)));
const checkOut = (folders: readonly string[]): string =>
  `monosparse checkout ${folders.map((folder) => `--folder ${shellWord(folder)}`).join(' ')}`;

export function halfRemoved(absence: Absence, folders: readonly string[]): string {
  const left = folders.flatMap((folder) => absence.filesIn(folder));
  return `It removes only a part of ${inlineList(folders)}. These files are not checked out, and would stay:
${indentedList(left, 10)}
To remove them too: git rm -r --sparse -- ${pathspecs(folders)}
To check them out, and then move them or commit as it is: ${checkOut(folders)}`;
}

export function guardsFiles(files: readonly string[]): string {
  return `It adds files that monosparse has written to guard this checkout's scripts:
${indentedList(files, 10)}
To take them out of it: git rm --cached --sparse -- ${pathspecs(files)}`;
}

export function unseenDeletions(files: readonly string[]): string {
  return `It deletes files that are not checked out here:
${indentedList(files, 10)}
To keep them, run "git reset" and "monosparse sync", and stage your own changes again.`;
}

export function droppedLines(lost: ReadonlyMap<string, readonly string[]>): string {
  const lines = [...lost].map(([file, paths]) => `${file}: ${inlineList(paths, 4)}`);
  return `It takes out what names projects or paths which still exist, but are not checked out here:
${indentedList(lines, 10)}
If a tool wrote that from what it found on disk, restore the file, and run the tool as "monosparse run -- COMMAND".`;
}

export function leftOut(files: readonly string[], areInCheckout: boolean): string {
  return `It leaves out work that "git add" and "git commit -a" passed over, since it lay outside the checkout:
${indentedList(files, 10)}
${areInCheckout ? 'That is in the checkout now.' : 'Run "monosparse sync".'} Add what belongs in the commit, and commit again.`;
}

export function skeletonEdits(absence: Absence, files: readonly string[]): string {
  const folders = sortedUnique(files.flatMap((file) => absence.projectOf(file) ?? []));
  return `It changes more than versions in projects whose sources are not checked out:
${indentedList(files, 10)}
If a tool has judged them without their sources, restore those files, and run it as "monosparse run -- COMMAND".
If the edits are your own, check the projects out and commit again: ${checkOut(folders)}`;
}

export function blindWrites(files: readonly string[]): string {
  return `It replaces files that were not checked out when they were written, and so drops their content:
${indentedList(files, 10)}
To restore them: git restore --source=HEAD --staged --worktree -- ${pathspecs(files)}
Then undo what else the tool has written, and run it as "monosparse run -- COMMAND".`;
}

export function hiddenEditsMessage(files: readonly string[]): string {
  return `It holds edits that you have hidden with --skip-worktree:
${indentedList(files, 10)}
To leave them out: git restore --staged -- ${pathspecs(files)}
To stop hiding them: git update-index --no-skip-worktree -- ${words(files)}`;
}

export function stopped(reasons: readonly string[]): MonosparseError {
  return refusal(
    `monosparse has stopped this commit, which a full clone would not make.\n\n${reasons.join('\n\n')}\n`,
    `To commit all the same, with the team's hooks still on: git -c ${CHECK_SETTING}=false commit`,
  );
}
