// The one answer to "is this project absent?". Pure.
import { onlyBuilds } from '../model/fixtures';
import type { Project, ProjectGraph, WorkspaceKind } from '../model/graph';
import type { Layout } from '../model/layout';
import { chainTo, reachFrom } from '../model/selectors';
import type { FileTree } from '../model/tree';
import { isChore } from '../needs/mention';
import { lackingFiles } from './missing-files';

/** What a project that is not whole lacks. */
export interface Presence {
  name: string;
  root: string;
  /**
   * A `testable` project lacks only what its housekeeping scripts name, and a `buildable` one what its tests need. A
   * `partial` one is selected, and its profile excludes a folder of it. An `absent` one is not selected, and it or one of
   * its dependencies lacks files.
   */
  state: 'testable' | 'buildable' | 'partial' | 'absent';
  /** One of the missing files. */
  missingFile: string;
}

/** A project that the plan has brought. */
export type HeldProject = Pick<Project, 'name' | 'missedByTests' | 'missedByChores'>;

/** The projects that are not whole, by their names. */
export function presenceOf(
  graph: ProjectGraph,
  tree: FileTree,
  layout: Layout,
  heldProjects: readonly HeldProject[],
): Map<string, Presence> {
  const held = new Map(heldProjects.map((project) => [project.name, project]));
  const lacking = lackingFiles(graph, tree, layout);
  const lackingSources = heldProjects.some(({ missedByTests }) => missedByTests)
    ? lackingFiles(graph, tree, layout, 'fixtures aside')
    : lacking;
  // A project with no subfolder has all its own files in every checkout, though what it depends on has not.
  const consumers = reachFrom(graph, lacking.keys(), 'consumer');
  const lackedByDependency = (name: string): string | undefined => {
    const step = consumers.get(name);
    return (step ? chainTo(step) : []).map(({ project }) => lacking.get(project)).find(Boolean);
  };
  const stateOf = (name: string): Presence['state'] => {
    if (!held.has(name)) return 'absent';
    return held.get(name)?.missedByTests === undefined || lackingSources.has(name) ? 'partial' : 'buildable';
  };
  const presence = new Map<string, Presence>();
  for (const { name, root } of graph.projects) {
    const project = held.get(name);
    const lacked = lacking.get(name) ?? (project ? project.missedByTests : lackedByDependency(name));
    const missingFile = lacked ?? project?.missedByChores;
    const state = lacked === undefined ? 'testable' : stateOf(name);
    if (missingFile !== undefined) presence.set(name, { name, root, state, missingFile });
  }
  return presence;
}

const SHIPPING_TARGET = /^(nx-release-publish|(pre)?(pack|publish)|prepublishOnly|version|deploy)$/;

/** Whether a task could read a missing file of its project. A task with no target may read any of them. */
export function isTaskBlocked(
  presence: Presence | undefined,
  target: string | undefined,
  tool: WorkspaceKind,
): boolean {
  if (presence?.state === 'testable') return isChore(target ?? '');
  if (presence?.state === 'buildable') return !onlyBuilds(target ?? '');
  // Nx's and Rush's own settings say what a task reads, so there a profile may exclude the rest.
  const isExclusionMeant = presence?.state === 'partial' && tool !== 'packages';
  return isExclusionMeant ? SHIPPING_TARGET.test(target ?? '') : presence !== undefined;
}
