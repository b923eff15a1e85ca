// `--drop`: what the selection names is taken out of it, and what it merely reaches is left out from now on.
import * as path from 'node:path';
import { pathArgument } from '../model/arguments';
import { SKELETON, type ReasonedRegion } from '../model/assemble';
import { takes } from '../model/cone';
import type { Project, ProjectGraph } from '../model/graph';
import {
  describeSelection,
  describeSelector,
  withoutEmptyLists,
  type AskedSelection,
  type Selector,
} from '../model/selection';
import { workOutPlanSoFar, type ReasonedPlan } from '../plan/work-out';
import { findInTree } from '../revision/written-paths';
import { pathInside } from '../support/disk';
import { badInput } from '../support/errors';
import { isWithin } from '../support/paths';
import { didYouMean, unscoped } from '../support/text';
import type { Workspace } from '../workspace/tool';
import { readSelection } from '../worktree/state';

/** The folder that a path names, as typed in the folder `start`. */
export function folderAt({ repo, revision, homes }: Workspace, written: string, start: string): string | undefined {
  const inside = path.isAbsolute(written) ? pathInside(repo.root, written) : undefined;
  const bases = inside === undefined && !written.startsWith('/') ? [start, ...homes] : [''];
  const found = findInTree(inside ?? written, revision.tree, bases);
  return found?.kind === 'folder' ? found.path : undefined;
}

function projectCalled(graph: ProjectGraph, name: string): Project | undefined {
  const short = graph.projects.filter((project) => unscoped(project.name) === name);
  return graph.get(name) ?? (short.length === 1 ? short[0] : undefined);
}

function projectOf(graph: ProjectGraph, { argument }: Selector): Project | undefined {
  const written = pathArgument(argument);
  const owner = written === undefined ? undefined : graph.ownerOf(written.replace(/^\//, ''));
  return owner ?? projectCalled(graph, argument.replace(/^name:/, ''));
}

/** Naming a project or a folder anew undoes its drop. */
export async function undoDrops(
  workspace: Workspace,
  selection: AskedSelection,
  selectors: readonly Selector[],
  folders: readonly string[],
): Promise<AskedSelection> {
  const { graph } = await workspace.projects();
  const projects = selectors.flatMap((selector) => projectOf(graph, selector) ?? []);
  const wanted = [...folders, ...projects.map(({ root }) => root)];
  const isWanted = (name: string): boolean =>
    name.startsWith('/')
      ? wanted.some((folder) => isWithin(name.slice(1), folder))
      : projects.some((project) => project.name === name);
  return withoutEmptyLists({ ...selection, dropped: selection.dropped?.filter((name) => !isWanted(name)) });
}

/** The caller ignores this plan's warnings, since the final plan repeats them. */
function trialPlan({ repo, revision }: Workspace, asked: AskedSelection): Promise<ReasonedPlan> {
  return workOutPlanSoFar({ asked, earlier: asked, joined: readSelection({ repo, warnings: [] })?.joined }, revision);
}

export async function drop(
  workspace: Workspace,
  selection: AskedSelection,
  name: string,
  start: string,
): Promise<AskedSelection> {
  const { graph } = await workspace.projects();
  const typedFolder = folderAt(workspace, name.replace(/^path:/, ''), start);
  const project = projectCalled(graph, name) ?? graph.projects.find(({ root }) => root === typedFolder);
  const folder = project?.root ?? typedFolder;
  const isMeant = (selector: Selector): boolean =>
    [selector.argument, describeSelector(selector)].includes(name) ||
    (folder !== undefined && pathArgument(selector.argument) === `/${folder}`) ||
    (project !== undefined && projectOf(graph, selector) === project);
  const rest = withoutEmptyLists({
    ...selection,
    selectors: selection.selectors.filter((selector) => !isMeant(selector)),
    folders: selection.folders?.filter((own) => ![name, typedFolder, folder].includes(own)),
    manifests: selection.manifests.filter((file) => file !== name),
  });
  const isHeld = async (by: AskedSelection): Promise<boolean> => {
    if (folder === undefined) return false;
    const { projects, regions } = await trialPlan(workspace, by);
    const isAsked = (region: ReasonedRegion): boolean =>
      region.reason !== SKELETON &&
      [folder, ...region.marks.keys()].some((marked) => isWithin(folder, marked) && takes(region, marked));
    return projects.has(project?.name ?? '') || regions.some(isAsked);
  };
  if (describeSelection(rest) !== describeSelection(selection)) {
    if (await isHeld(rest)) {
      workspace.warnings.push(
        `${name} stays, since the rest of the selection takes it. Drop it once more to leave it out all the same.`,
      );
    }
    return rest;
  }
  // A profile is often named after its project, and then that is meant.
  if (selection.profiles.includes(name)) {
    return { ...selection, profiles: selection.profiles.filter((own) => own !== name) };
  }
  if (await isHeld(selection)) {
    const { projects, imported } = await trialPlan(workspace, selection);
    const isChosen = project !== undefined && (projects.has(project.name) || imported.has(project.name));
    return { ...selection, dropped: [...(selection.dropped ?? []), isChosen ? project.name : `/${folder}`] };
  }
  const known = [
    ...selection.profiles,
    ...selection.selectors.map(({ argument }) => argument),
    ...(selection.folders ?? []),
    ...graph.names,
  ];
  throw badInput(
    `--drop: "${name}" is not part of the selection.`,
    `${folder === undefined ? didYouMean(name, known) : ''}"monosparse status" shows the selection.`,
  );
}
