// What the check at commit time says. Each message has the files and the cure. Pure.
import { CHECK_SETTING } from '../git/own-settings';
import { refusal, type MonosparseError } from '../support/errors';
import { count, indentedList, inlineList, shellWord } from '../support/text';
import type { Absence } from './absence';

const words = (paths: readonly string[]): string => paths.map(shellWord).join(' ');

export function halfRemoved(absence: Absence, folders: readonly string[]): string {
  const left = folders.flatMap((folder) => absence.filesIn(folder));
  return `It removes only a part of ${inlineList(folders)}. These files are not checked out, and would stay:
${indentedList(left, 10)}
To remove them too: git rm -r --sparse -- ${words(folders)}
To check them out, and then move them or commit as it is: monosparse checkout ${folders.map((folder) => `--folder ${shellWord(folder)}`).join(' ')}`;
}

export function unseenDeletions(files: readonly string[]): string {
  return `It deletes files that are not checked out here:
${indentedList(files, 10)}
To keep them, run "git reset" and "monosparse sync", and stage your own changes again.`;
}

export function droppedLines(lost: ReadonlyMap<string, readonly string[]>): string {
  return `It takes out lines that name paths which still exist, but are not checked out here:
${indentedList(
  [...lost].map(([file, paths]) => `${file}: ${inlineList(paths, 4)}`),
  10,
)}
If a tool wrote that from what it found on disk, restore the file, and run the tool as "monosparse run -- COMMAND".`;
}

export function leftOut(files: readonly string[], areInCheckout: boolean): string {
  return `It leaves out work that "git add" and "git commit -a" passed over, since it lay outside the checkout:
${indentedList(files, 10)}
${areInCheckout ? 'That is in the checkout now.' : 'Run "monosparse sync".'} Add what belongs in the commit, and commit again.`;
}

export function newFolders(files: readonly string[]): string {
  return `"git add" has passed over these untracked files, which lay outside the checkout. From now on it takes them:
${indentedList(files, 10)}`;
}

export function skeletonEdits(files: readonly string[]): string {
  return `This commit edits ${count(files.length, 'file')} of projects whose sources are not checked out:
${indentedList(files, 10)}
A version bump is right. If a tool has judged those projects by their sources, undo its edits, and run it as "monosparse run -- COMMAND".`;
}

export function stopped(reasons: readonly string[]): MonosparseError {
  return refusal(
    `monosparse has stopped this commit, which a full clone would not make.\n\n${reasons.join('\n\n')}\n`,
    `To commit all the same, with the team's hooks still on: git -c ${CHECK_SETTING}=false commit`,
  );
}
