import { emptySelection, NO_LOAN, type Selection } from '../model/selection';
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
  const loan = (names: string[], lean?: boolean): Selection => ({
    asked: emptySelection(),
    lean,
    loan: { ...NO_LOAN, projects: names },
  });
  const plan =
    projects === 'everything'
      ? undefined
      : await workOutPlan(loan(projects, await askedForLean(workspace, selection)), revision);
  const entries = plan?.layout.entriesIn(revision.tree) ?? revision.tree.entriesUnder('');
  return entries.map(({ path }) => path).filter((path) => !repo.layout?.holds(path));
}
