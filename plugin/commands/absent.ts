// For the plugins: which of a run's projects are not on disk.
import { carriedOver } from '../context/carried';
import { affectedChanges, changedProjects } from '../context/changes';
import { selectIn, withSite } from '../context/planned';
import { requireGraph, resolve } from '../context/resolve';
import { readState } from '../context/state';
import { openView } from '../context/view';
import type { View } from '../context/view';
import { sparseCheckoutAt } from '../git/checkout-at';
import { currentLayout } from '../git/sparse';
import { ProjectGraph } from '../planning/graph';
import type { Project } from '../planning/graph';
import { partialProjects } from '../planning/partial';
import type { AffectedRange } from '../planning/selection';
import { expand, startAt } from '../planning/selectors';
import { resolveInside } from '../support/paths';
import { sortedUnique } from '../support/text';

export interface Absence {
  /** Not checked out, or not selected and short of something that they depend on. */
  absent: string[];
  /** Selected, less a folder that a profile excludes. */
  incomplete: string[];
}

export type AbsenceOf = (names: readonly string[]) => Promise<Absence>;

/** `graph` and `partial` are the tool's own idea of its projects, and those of them that lack files. */
export async function judgeAbsence(
  view: () => Promise<View>,
  graph: ProjectGraph,
  partial: ReadonlySet<string>,
  names: readonly string[],
): Promise<Absence> {
  const short = expand(graph, startAt(partial), 'consumer');
  const suspects = sortedUnique(names).filter((name) => short.has(name));
  if (suspects.length === 0) return { absent: [], incomplete: [] };
  const opened = await view();
  const state = readState(opened);
  const plan = state && (await resolve(opened, state.selection, carriedOver(state)).catch(() => undefined))?.plan;
  const layout = currentLayout(opened.repo);
  const isAsSelected = (name: string): boolean =>
    plan?.projects.has(name) === true &&
    opened.revision.tree
      .entriesUnder(graph.get(name)?.root ?? '')
      .every(({ path }) => !plan.layout.holds(path) || layout?.holds(path));
  const chosen = suspects.filter(isAsSelected);
  return {
    absent: suspects.filter((name) => !chosen.includes(name)),
    incomplete: chosen.filter((name) => partial.has(name)),
  };
}

/** Undefined in a full checkout, at no cost. The roots of `projects` start at the `workspace` folder. */
export async function absenceIn(workspace: string, projects: () => readonly Project[]): Promise<AbsenceOf | undefined> {
  const checkout = await sparseCheckoutAt(workspace);
  if (!checkout) return undefined;
  const { repo, tree, layout } = checkout;
  const rooted = projects().map((project) => ({
    ...project,
    root: resolveInside(repo.prefix, project.root) ?? project.root,
  }));
  const graph = new ProjectGraph({ kind: 'folders', root: repo.prefix, projects: rooted });
  const partial = partialProjects(graph, tree, layout);
  let view: Promise<View> | undefined;
  return (names) =>
    judgeAbsence(() => (view ??= openView({ repo, warnings: [] }, { mayRunTools: false })), graph, partial, names);
}

/** The projects that a command line of the workspace's tool would touch. */
export function touchedBy(cwd: string, words: readonly string[]): Promise<string[]> {
  return withSite({ cwd }, async (view) => {
    const { graph } = await view.workspace();
    const touched = await (await view.place.tool.readCommand?.(view, words))?.touched(graph, selectIn(view));
    return Array.isArray(touched) ? touched : graph.names;
  });
}

/** The projects that a change touches directly, by the rules that never take fewer than the tool. */
export function touchedByChanges(cwd: string, range: AffectedRange): Promise<string[]> {
  return withSite({ cwd }, async (view) => {
    await requireGraph(view);
    return changedProjects(view, await affectedChanges(view, range));
  });
}
