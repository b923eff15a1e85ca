import { emptySelection, NO_LOAN, type Selection } from '../model/selection';
import { pathsOf } from '../support/paths';
import type { Workspace } from '../workspace/tool';
import { askedForLean } from './shape';
import { workOutPlan } from './work-out';

/** The files that a loan of these projects would bring. */
export async function filesToBorrow(
  workspace: Workspace,
  selection: Selection,
  projects: string[] | 'everything',
): Promise<string[]> {
  const { repo, revision } = workspace;
  if (repo.layout?.mode === 'full') return [];
  const isAbsent = (file: string): boolean => !repo.layout?.holds(file);
  if (projects === 'everything') return pathsOf(revision.tree.entriesUnder('')).filter(isAbsent);
  const lean = await askedForLean(workspace, selection);
  const { layout } = await workOutPlan({ asked: emptySelection(), lean, loan: { ...NO_LOAN, projects } }, revision);
  return pathsOf(layout.entriesIn(revision.tree)).filter(isAbsent);
}
