// Keeps the selection on the work: projects that the user makes or moves, and those that a pull renames.
import { join } from 'node:path';
import { lossWarning } from '../../context/carried';
import type { Carried } from '../../context/carried';
import { resolve } from '../../context/resolve';
import type { Resolved } from '../../context/resolve';
import { openView } from '../../context/view';
import type { View } from '../../context/view';
import { resolveCommit } from '../../git/refs';
import { activePatterns } from '../../git/sparse';
import type { Project, ProjectGraph } from '../../planning/graph';
import { isFilesAlone } from '../../planning/plan';
import { describeSelector } from '../../planning/selection';
import type { Selection } from '../../planning/selection';
import { exists } from '../../support/disk';
import { closestIn } from '../../support/paths';
import { sortedUnique, unscoped } from '../../support/text';

/** Projects whose folder no commit has yet. */
async function newProjects(view: View): Promise<string[]> {
  const { revision, place, repo } = view;
  if (!revision.isWorkingTree || place.marker === undefined || activePatterns(repo) === undefined) return [];
  const { graph } = await view.workspace();
  return graph.where(
    ({ root }) =>
      !revision.tree.isFolder(root) &&
      closestIn({ has: (path) => revision.tree.isSubmodule(path) }, root) === undefined &&
      exists(join(repo.root, root)),
  );
}

/** The project that has the old one's folder, or else most of its files. */
function successorOf(
  old: Project,
  before: View,
  now: View,
  graph: ProjectGraph,
  known: ProjectGraph,
): string | undefined {
  const fresh = graph.projects.filter(({ name }) => !known.get(name));
  const files = new Set(before.revision.tree.entriesUnder(old.root).map((entry) => entry.oid));
  const shared = ({ root }: Project): number =>
    now.revision.tree.entriesUnder(root).filter((entry) => files.has(entry.oid)).length;
  return (fresh.find(({ root }) => root === old.root) ?? fresh.find((project) => shared(project) * 2 >= files.size))
    ?.name;
}

/** The new name of each lost selector's project, where the commit that we came from shows a rename. */
async function renamedProjects(
  view: View,
  lost: Resolved['lost'],
  cameFrom: string | undefined,
): Promise<Map<Resolved['lost'][number], string>> {
  const renames = new Map<Resolved['lost'][number], string>();
  const { graph } = await view.workspace();
  for (const ref of cameFrom ? [cameFrom] : ['ORIG_HEAD', 'HEAD@{1}']) {
    const commit = await resolveCommit(view.repo.git, ref).catch(() => undefined);
    if (!commit || commit === view.revision.commit) continue;
    const before = await openView({ repo: { ...view.repo, head: {} }, warnings: [] }, { commit, mayRunTools: false });
    const known = (await before.workspace().catch(() => undefined))?.graph;
    for (const selector of lost.filter((one) => !renames.has(one))) {
      const old = known?.projects.find(({ name }) =>
        [name, unscoped(name), `name:${name}`].includes(selector.argument),
      );
      const name = known && old && successorOf(old, before, view, graph, known);
      if (name !== undefined) renames.set(selector, name);
    }
  }
  return renames;
}

export interface Followed {
  selection: Selection;
  joined: string[];
  resolved: Resolved;
}

export async function resolveFollowing(
  view: View,
  selection: Selection,
  carried: Carried,
  cameFrom: string | undefined,
): Promise<Followed> {
  const start = [...(carried.joined ?? [])];
  const resolved = await resolve(view, selection, carried);
  const made =
    resolved.plan.layout.mode === 'files' && isFilesAlone(resolved.requests)
      ? []
      : (await newProjects(view)).filter((name) => !resolved.plan.projects.has(name));
  const renames =
    resolved.lost.length > 0 ? await renamedProjects(view, resolved.lost, cameFrom) : new Map<never, string>();
  // A profile is the team's to correct, so there the new name joins beside it.
  const inProfiles = [...renames]
    .filter(([{ file }, name]) => file !== undefined && !start.includes(name))
    .map(([, name]) => name);
  const own = new Map(
    [...renames]
      .filter(([{ file }]) => file === undefined)
      .map(([selector, name]) => [describeSelector(selector), name]),
  );
  if (made.length + inProfiles.length + own.size === 0) return { selection, joined: start, resolved };
  const selectors = selection.selectors.map((selector) => ({
    ...selector,
    argument: own.get(describeSelector(selector)) ?? selector.argument,
  }));
  const followed = { selection: { ...selection, selectors }, joined: sortedUnique([...start, ...made, ...inProfiles]) };
  const again = await resolve(view, followed.selection, { ...carried, joined: followed.joined });
  const outdated = [...renames.keys()].map(lossWarning);
  view.warnings.splice(0, Infinity, ...view.warnings.filter((warning) => !outdated.includes(warning)));
  for (const [{ argument, file }, name] of renames) {
    view.warnings.push(
      `${argument} is now called ${name}, and the checkout follows it.${file === undefined ? '' : ` Correct ${file}.`}`,
    );
  }
  return { ...followed, resolved: again };
}
