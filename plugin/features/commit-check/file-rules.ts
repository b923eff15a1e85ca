// What a commit does to files that are absent, or that belong to an absent project. Pure.
import type { TreeChange } from '../../core/git/diffs';
import { parentOf } from '../../core/support/paths';
import { sortedUnique } from '../../core/support/text';
import type { Absence } from './absence';

export interface FileVerdict {
  /** The folders that lose files on disk, while absent ones stay. */
  halfRemoved: string[];
  /** Deleted files that were not on disk. */
  unseen: string[];
  /** Edited files of absent projects. */
  skeleton: string[];
}

export function judgeFiles(absence: Absence, changes: readonly TreeChange[]): FileVerdict {
  const { layout, tree } = absence;
  const added = new Map(changes.filter(({ status }) => status === 'A').map(({ path, oids }) => [oids[0], path]));
  const verdict: FileVerdict = { halfRemoved: [], unseen: [], skeleton: [] };
  const isEmptiedOnDisk = (folder: string): boolean =>
    folder !== '' && absence.filesIn(folder).length > 0 && layout.entriesIn(tree, folder).length === 0;
  for (const { path, status, oids } of changes) {
    const project = absence.absentProjectOf(path);
    const movedTo = status === 'D' ? added.get(oids[0]) : undefined;
    if (status !== 'D') {
      if (project !== undefined && layout.holds(path)) verdict.skeleton.push(path);
    } else if (!layout.holds(path)) {
      const root = absence.projectOf(path);
      // Whoever removes a project's manifest and all its absent files has asked for just that.
      const goesWhole = root !== undefined && tree.children(root).entries.length + absence.filesIn(root).length === 0;
      if (movedTo === undefined && !goesWhole) verdict.unseen.push(path);
    } else if (project !== undefined) {
      if (movedTo === undefined || absence.projectOf(movedTo) !== project) verdict.halfRemoved.push(project);
    } else if (isEmptiedOnDisk(parentOf(path))) {
      verdict.halfRemoved.push(parentOf(path));
    }
  }
  return { ...verdict, halfRemoved: sortedUnique(verdict.halfRemoved) };
}
