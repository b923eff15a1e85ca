// A tool that rewrites a tracked file from what it finds on disk drops the lines about all that is absent. Pure.
import { pathWords } from '../../core/model/path-words';
import { parentOf, resolveInside } from '../../core/support/paths';
import type { Absence } from './absence';
import { lineBalance, type Edit } from './lines';
import { lostEntries } from './lost-entries';

/** The absent path that a word in `file` names. It is read from the file's folder, or else from the root. */
function absentPathOf(absence: Absence, file: string, word: string): string | undefined {
  const { tree, layout } = absence;
  const home = parentOf(file);
  // In a project's sources, a lone word is an identifier.
  if (!word.includes('/') && layout.holdsWhole(home)) return undefined;
  const near = resolveInside(home, word);
  const isNear = near !== undefined && (tree.isFile(near) || tree.isFolder(near));
  const isRelative = /^\.\.?\//.test(word) && absence.projectOf(file) !== undefined;
  const path = isNear || isRelative ? near : resolveInside('', word);
  // The skeleton of an absent project may say what it likes of that project.
  const isOwn =
    path !== undefined && absence.projectOf(file) !== undefined && absence.projectOf(path) === absence.projectOf(file);
  return path && absence.hides(path) && !(isOwn && layout.holds(path)) ? path : undefined;
}

/** For each file, the absent paths that it names less often than before. A line that only moves to another is not lost. */
export function lostNames(absence: Absence, edits: readonly Edit[]): Map<string, string[]> {
  const overall = new Map<string, number>();
  const byFile = edits.map((edit) => {
    const losses = new Map<string, number>();
    for (const [line, times] of lineBalance(edit.before, edit.after)) {
      for (const path of new Set(pathWords(line).flatMap((word) => absentPathOf(absence, edit.path, word) ?? []))) {
        for (const tally of [losses, overall]) tally.set(path, (tally.get(path) ?? 0) + times);
      }
    }
    // A project that has had its path in the file is counted by that.
    for (const root of lostEntries(absence, edit).filter((one) => !losses.has(one))) {
      for (const tally of [losses, overall]) tally.set(root, (tally.get(root) ?? 0) + 1);
    }
    return { file: edit.path, losses };
  });
  const isLost = ([path, times]: [string, number]): boolean => times > 0 && (overall.get(path) ?? 0) > 0;
  const lost = byFile.map(({ file, losses }) => [file, [...losses].filter(isLost).map(([path]) => path)] as const);
  return new Map(lost.filter(([, paths]) => paths.length > 0));
}
