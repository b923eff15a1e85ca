// Updates the selection for the projects that the user makes or moves, and for those that a pull renames.
import { resolveCommit } from '../git/refs';
import { withoutTools } from '../git/session';
import { readTree } from '../git/trees';
import { spellingsOf } from '../model/arguments';
import type { RequestSelector } from '../model/assemble';
import type { Project } from '../model/graph';
import { describeSelector, type Selection } from '../model/selection';
import type { FileTree } from '../model/tree';
import { revisionOf } from '../revision/revision';
import { closestIn } from '../support/paths';
import { sortedUnique } from '../support/text';
import { workspaceOf } from '../workspace/open-workspace';
import { lossWarning, workOutPlanSoFar, type ReasonedPlan } from './work-out';

/** The unselected projects whose folder no commit has yet. */
function newProjects({ revision, graph, projects }: ReasonedPlan): string[] {
  const { tree } = revision;
  return graph.where(
    ({ name, root }) =>
      !projects.has(name) &&
      !tree.isFolder(root) &&
      closestIn({ has: (path) => tree.isSubmodule(path) }, root) === undefined &&
      revision.isFolder(root),
  );
}

/** The new project that has the old one's folder, or else most of its files. */
function successorOf(old: Project, before: FileTree, now: FileTree, fresh: readonly Project[]): string | undefined {
  const files = new Set(before.entriesUnder(old.root).map((entry) => entry.oid));
  const shared = ({ root }: Project): number => now.entriesUnder(root).filter((entry) => files.has(entry.oid)).length;
  return (fresh.find(({ root }) => root === old.root) ?? fresh.find((project) => shared(project) * 2 >= files.size))
    ?.name;
}

/** The new name of each lost selector's project, where the commit that HEAD came from shows a rename. */
async function renamedProjects({ revision, graph, lost }: ReasonedPlan): Promise<Map<RequestSelector, string>> {
  const renames = new Map<RequestSelector, string>();
  const { repo } = revision.session;
  for (const ref of lost.length === 0 ? [] : revision.cameFrom ? [revision.cameFrom] : ['ORIG_HEAD', 'HEAD@{1}']) {
    const commit = await resolveCommit(repo.git, ref).catch(() => undefined);
    if (!commit || commit === revision.commit) continue;
    const before = revisionOf(withoutTools({ repo, warnings: [] }), commit, await readTree(repo, commit));
    const known = (await (await workspaceOf(before)).projects().catch(() => undefined))?.graph;
    const fresh = graph.projects.filter(({ name }) => !known?.get(name));
    for (const selector of lost.filter((one) => !renames.has(one))) {
      const old = known?.projects.find(({ name }) => spellingsOf(name).includes(selector.argument));
      const name = old && successorOf(old, before.tree, revision.tree, fresh);
      if (name !== undefined) renames.set(selector, name);
    }
  }
  return renames;
}

/** The plan of the selection once it has followed its projects. `notices` are its warnings, as the user is to see them. */
export async function followProjects(
  first: ReasonedPlan,
  selection: Selection,
): Promise<{ plan: ReasonedPlan; notices: readonly string[] }> {
  const { asked, joined = [] } = selection;
  const made = newProjects(first);
  const renames = [...(await renamedProjects(first))];
  // A profile is never edited, since it belongs to the team. The new name is added to the selection instead.
  const inProfiles = renames
    .filter(([{ file }, name]) => file !== undefined && !joined.includes(name))
    .map(([, name]) => name);
  const own = new Map(
    renames.filter(([{ file }]) => file === undefined).map(([selector, name]) => [describeSelector(selector), name]),
  );
  if (made.length + inProfiles.length + own.size === 0) return { plan: first, notices: first.warnings };
  const selectors = asked.selectors.map((selector) => ({
    ...selector,
    argument: own.get(describeSelector(selector)) ?? selector.argument,
  }));
  const followed = {
    ...selection,
    asked: { ...asked, selectors },
    joined: sortedUnique([...joined, ...made, ...inProfiles]),
  };
  const plan = await workOutPlanSoFar(followed, first.revision);
  const outdated = renames.map(([selector]) => lossWarning(selector));
  const news = renames.map(
    ([{ argument, file }, name]) =>
      `${argument} is now called ${name}, and the checkout follows it.${file === undefined ? '' : ` Correct ${file}.`}`,
  );
  return { plan, notices: [...plan.warnings.filter((warning) => !outdated.includes(warning)), ...news] };
}
