// For the plugins: which of a run's projects are not on disk.
import * as path from 'node:path';
import { sparseCheckoutAt } from '../git/checkout-at';
import { withoutTools } from '../git/session';
import { ProjectGraph, type Project } from '../model/graph';
import { partialProjects } from '../model/partial';
import { withoutLoan, type AffectedRange } from '../model/selection';
import { expand, startAt } from '../model/selectors';
import { affectedChanges, changedProjects } from '../plan/affected';
import { workOutPlanSoFar } from '../plan/work-out';
import { guardHome, readGuard } from '../script-guard/record';
import { selectIn } from '../selection/evaluate';
import { resolveInside } from '../support/paths';
import { worktreeAround } from '../support/sparse-probe';
import { sortedUnique } from '../support/text';
import { openWorkspace, requireGraph, withWorkspaceForTool } from '../workspaces/open';
import type { Workspace } from '../workspaces/tool';
import { readSelection } from '../worktree/state';

export interface Absence {
  /** The projects that lack files, and the unselected ones with a dependency that does. */
  absent: string[];
  /** The selected projects of which a profile excludes a folder. */
  incomplete: string[];
}

export type AbsenceOf = (names: readonly string[]) => Promise<Absence>;

/** `graph` and `partial` are the tool's own idea of its projects, and those of them that lack files. */
export async function judgeAbsence(
  workspace: () => Promise<Workspace>,
  graph: ProjectGraph,
  partial: ReadonlySet<string>,
  names: readonly string[],
): Promise<Absence> {
  const short = expand(graph, startAt(partial), 'consumer');
  const suspects = sortedUnique(names).filter((name) => short.has(name));
  if (suspects.length === 0) return { absent: [], incomplete: [] };
  const opened = await workspace();
  const selection = readSelection(opened);
  const plan = selection && (await workOutPlanSoFar(withoutLoan(selection), opened.revision).catch(() => undefined));
  const { layout } = opened.repo;
  const isAsSelected = (name: string): boolean =>
    plan?.projects.has(name) === true &&
    opened.revision.tree
      .entriesUnder(graph.get(name)?.root ?? '')
      .every((entry) => !plan.layout.holds(entry.path) || layout?.holds(entry.path));
  const chosen = suspects.filter(isAsSelected);
  return {
    absent: suspects.filter((name) => !chosen.includes(name)),
    incomplete: chosen.filter((name) => partial.has(name)),
  };
}

/** Undefined in a full checkout, at no cost. The roots of `projects` start at `folder`, the workspace's. */
export async function absenceIn(folder: string, projects: () => readonly Project[]): Promise<AbsenceOf | undefined> {
  const checkout = await sparseCheckoutAt(folder);
  if (!checkout) return undefined;
  const { repo, tree, layout } = checkout;
  const rooted = projects().map((project) => ({
    ...project,
    root: resolveInside(repo.prefix, project.root) ?? project.root,
  }));
  const graph = new ProjectGraph({ kind: 'folders', root: repo.prefix, projects: rooted });
  const partial = partialProjects(graph, tree, layout);
  let workspace: Promise<Workspace> | undefined;
  return (names) =>
    judgeAbsence(() => (workspace ??= openWorkspace(withoutTools({ repo, warnings: [] }))), graph, partial, names);
}

/** The folders of the selected members whose scripts the script guard stops, for a folder that is excluded. */
export function partialMembersIn(folder: string): string[] {
  const repo = worktreeAround(folder);
  const members = (repo && readGuard(repo.root, guardHome(repo))?.record.members) ?? [];
  return members.flatMap((member) => (member.isPartial ? path.join(folder, member.folder) : []));
}

/** The projects that a command line of the workspace's tool would touch. */
export function touchedBy(cwd: string, words: readonly string[]): Promise<string[]> {
  return withWorkspaceForTool({ cwd }, async (workspace) => {
    const { graph } = await workspace.projects();
    const touched = await (await workspace.tool.readCommand?.(workspace, words))?.touched(graph, selectIn(workspace));
    return Array.isArray(touched) ? touched : graph.names;
  });
}

/** The projects that a change touches directly, by the rules that never take fewer than the tool. */
export function touchedByChanges(cwd: string, range: AffectedRange): Promise<string[]> {
  return withWorkspaceForTool({ cwd }, async (workspace) => {
    await requireGraph(workspace);
    return changedProjects(workspace, await affectedChanges(workspace, range));
  });
}
