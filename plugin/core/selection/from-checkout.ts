// The content of a profile that holds what is checked out now, however that came about.
import { presentFiles } from '../git/status';
import { topsOf, type Project } from '../model/graph';
import { Layout } from '../model/layout';
import { emptySelection, type AskedSelection, type Selector } from '../model/selection';
import { unfetchedSources, workOutPlan, type ReasonedPlan } from '../plan/work-out';
import { partialProjects } from '../presence/missing-files';
import type { ProfileTemplate } from '../profiles/template';
import { badInput } from '../support/errors';
import { parentOf, pathsOf, relativeTo } from '../support/paths';
import { inlineList } from '../support/text';
import type { Workspace } from '../workspace/tool';

export type ProfileContent = Pick<ProfileTemplate, 'selectors' | 'includeFolders' | 'includeFiles'>;

/** Only Git knows what hand-written patterns mean, so their files are taken, and as a folder where that is complete. */
async function layoutOnDisk({ repo, revision: { tree } }: Workspace): Promise<Layout> {
  const files = await presentFiles(repo);
  const counts = new Map<string, number>();
  for (const file of files) {
    for (let folder = parentOf(file); folder !== ''; folder = parentOf(folder)) {
      counts.set(folder, (counts.get(folder) ?? 0) + 1);
    }
  }
  const whole = [...counts].filter(([folder, amount]) => amount >= tree.countUnder(folder)).map(([folder]) => folder);
  return new Layout('files', { whole, files });
}

export async function profileOfCheckout(workspace: Workspace): Promise<ProfileContent> {
  const { repo, workspaceRoot } = workspace;
  const { tree } = workspace.revision;
  if (repo.patterns === undefined) {
    throw badInput(
      'This is a full checkout, so there is no cone to make a profile from.',
      'Name projects with --to instead.',
    );
  }
  const layout = repo.layout ?? (await layoutOnDisk(workspace));
  const { graph } = await workspace.projects();
  const planOf = (asked: Partial<AskedSelection>): Promise<ReasonedPlan> =>
    workOutPlan({ asked: { ...emptySelection(), ...asked } }, workspace.revision, unfetchedSources(workspace.revision));
  const { layout: skeleton, standing } = await planOf({});
  const [partial, beyondSkeleton] = [partialProjects(graph, tree, layout), partialProjects(graph, tree, skeleton)];
  // A project with nothing beyond its top level is on disk in any checkout, so it counts only where the cone names it.
  const isChosen = ({ name, root }: Project): boolean =>
    !partial.has(name) &&
    !skeleton.holdsWhole(root) &&
    !standing.has(name) &&
    (layout.holdsWhole(root) || beyondSkeleton.has(name));
  const chosen = graph.projects.filter(isChosen);
  const tops = topsOf(new Map(chosen.map(({ name }) => [name, graph.dependenciesOf(name)])));
  const selectors = tops.sort().map((argument): Selector => ({ selector: '--to', argument }));
  const plan = await planOf({ selectors });
  const more = [...plan.projects.keys()].filter((name) => partial.has(name));
  if (more.length > 0) {
    workspace.warnings.push(`The profile also takes ${inlineList(more)}, which those projects depend on.`);
  }
  const folders = [...layout.whole].filter(
    (folder) => (tree.isFolder(folder) || tree.isSubmodule(folder)) && !plan.layout.holdsWhole(folder),
  );
  const lacking = folders.filter(
    (folder) => tree.isSubmodule(folder) || tree.entriesUnder(folder).some(({ path }) => !plan.layout.holds(path)),
  );
  const covered = plan.layout.plus({ whole: lacking });
  const files = layout.entriesIn(tree).filter(({ path }) => !covered.holds(path));
  const written = (path: string): string => relativeTo(workspaceRoot, path) || '.';
  return { selectors, includeFolders: lacking.map(written), includeFiles: pathsOf(files).map(written) };
}
