// `--drop`: what the selection names is taken out of it, and what it merely reaches is left out from now on.
import * as path from 'node:path';
import { pathArgument } from '../planning/arguments';
import { takes } from '../planning/cone';
import type { ProjectGraph } from '../planning/graph';
import type { Project } from '../planning/graph';
import { SKELETON } from '../planning/plan';
import type { Plan } from '../planning/plan';
import { describeSelection, describeSelector, withLists } from '../planning/selection';
import type { Selection, Selector } from '../planning/selection';
import { findInTree } from '../profiles/written-paths';
import { pathInside } from '../support/disk';
import { badInput } from '../support/errors';
import { isWithin } from '../support/paths';
import { didYouMean, unscoped } from '../support/text';
import { resolve } from './resolve';
import { readState } from './state';
import type { View } from './view';

/** The folder that a path names, as typed in the folder `start`. */
export function folderAt({ repo, revision, place }: View, written: string, start: string): string | undefined {
  const inside = path.isAbsolute(written) ? pathInside(repo.root, written) : undefined;
  const bases = inside === undefined && !written.startsWith('/') ? [start, ...place.homes] : [''];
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
export async function takenBack(
  view: View,
  selection: Selection,
  selectors: readonly Selector[],
  folders: readonly string[],
): Promise<Selection> {
  const { graph } = await view.workspace();
  const projects = selectors.flatMap((selector) => projectOf(graph, selector) ?? []);
  const wanted = [...folders, ...projects.map(({ root }) => root)];
  const isWanted = (name: string): boolean =>
    name.startsWith('/')
      ? wanted.some((folder) => isWithin(name.slice(1), folder))
      : projects.some((project) => project.name === name);
  return withLists({ ...selection, dropped: selection.dropped?.filter((name) => !isWanted(name)) });
}

/** Warnings about the rest of the selection come when it is planned for good. */
async function planQuietly(view: View, selection: Selection): Promise<Plan> {
  const quiet = { ...view, warnings: [], scope: { ...view.scope, warnings: [] } };
  return (await resolve(quiet, selection, { earlier: selection, joined: readState(quiet)?.joined })).plan;
}

export async function drop(view: View, selection: Selection, name: string, start: string): Promise<Selection> {
  const { graph } = await view.workspace();
  const typedFolder = folderAt(view, name.replace(/^path:/, ''), start);
  const project = projectCalled(graph, name) ?? graph.projects.find(({ root }) => root === typedFolder);
  const folder = project?.root ?? typedFolder;
  const isMeant = (selector: Selector): boolean =>
    [selector.argument, describeSelector(selector)].includes(name) ||
    (folder !== undefined && pathArgument(selector.argument) === `/${folder}`) ||
    (project !== undefined && projectOf(graph, selector) === project);
  const rest = withLists({
    ...selection,
    selectors: selection.selectors.filter((selector) => !isMeant(selector)),
    folders: selection.folders?.filter((own) => ![name, typedFolder, folder].includes(own)),
    manifests: selection.manifests.filter((file) => file !== name),
  });
  const isHeld = async (by: Selection): Promise<boolean> => {
    if (folder === undefined) return false;
    const { projects, regions } = await planQuietly(view, by);
    const isAsked = ({ marks, reason, ...region }: Plan['regions'][number]): boolean =>
      reason !== SKELETON &&
      [folder, ...marks.keys()].some((marked) => isWithin(folder, marked) && takes({ ...region, marks }, marked));
    return projects.has(project?.name ?? '') || regions.some(isAsked);
  };
  if (describeSelection(rest) !== describeSelection(selection)) {
    if (await isHeld(rest)) {
      view.warnings.push(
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
    const isChosen = project !== undefined && (await planQuietly(view, selection)).projects.has(project.name);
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
