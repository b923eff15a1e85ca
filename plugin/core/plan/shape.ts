// Whether a plan is lean, and whether it then keeps the manifests of the projects that are not selected.
import { CI_SETTING } from '../git/own-settings';
import { absentTasksOf, type Selection } from '../model/selection';
import type { FileTree } from '../model/tree';
import { profileIsLean } from '../profiles/as-requests';
import { unique } from '../support/text';
import type { Projects } from '../workspace/projects';
import type { Workspace } from '../workspace/tool';
import type { ProjectSummary } from './plan';

/** How much a plan takes of what is not selected. */
export interface Shape {
  isLean: boolean;
  /** False where no tool needs the manifests of absent projects. */
  keepsManifests: boolean;
  /** Set for an export, in which nobody works and no tool looks for the other projects. */
  standsAlone?: boolean;
  /** Whether a flag, a profile or the config asks for a lean plan. Undefined where none of them says. */
  asked?: boolean;
}

const MANY_FILES = 2000;

/** Adding a profile never removes a file, so each of them has to be lean. */
export async function askedForLean(workspace: Workspace, { lean, asked }: Selection): Promise<boolean | undefined> {
  const { profiles, settings } = workspace;
  if (lean !== undefined || asked.profiles.length === 0) return lean ?? settings.lean;
  const answers: (boolean | undefined)[] = [];
  for (const name of asked.profiles) answers.push((await profileIsLean(name, profiles)) ?? settings.lean);
  return answers.includes(false) ? false : answers.includes(undefined) ? undefined : true;
}

/** Whether the usual skeleton is over half of a large repository. This is an estimate, since a plan would be far slower. */
function hasHeavySkeleton({ graph, skeleton }: Projects, tree: FileTree): boolean {
  if (!tree.hasMoreThan(MANY_FILES - 1, '')) return false;
  const unrecorded = tree.unrecorded();
  const roots = graph.projects.map(({ root }) => root);
  const counts = [
    ...unique(skeleton.whole).map((folder) => unrecorded.countUnder(folder)),
    ...unique(skeleton.topLevel, roots).map((folder) => unrecorded.children(folder).entries.length),
  ];
  const excess = counts.reduce((sum, files) => sum + files, 0) * 2 - tree.size;
  // A file that two parts of the skeleton hold counts twice, so one new file can move the excess by three.
  tree.asked.addMargin('', Math.max(1, Math.floor(Math.abs(excess) / 3)));
  return excess > 0;
}

export async function chooseShape(workspace: Workspace, selection: Selection, projects: Projects): Promise<Shape> {
  const { standsAlone, lean = true } = selection;
  if (standsAlone) return { isLean: lean, keepsManifests: false, standsAlone, asked: lean };
  const { repo, revision } = workspace;
  const asked = await askedForLean(workspace, selection);
  const { neededBy } = projects.manifests ?? {};
  return {
    asked,
    isLean: asked ?? (neededBy !== undefined && hasHeavySkeleton(projects, revision.tree)),
    // A tool reads from the manifests which projects a command takes, and would pass over the others without a word.
    keepsManifests:
      absentTasksOf(selection, workspace.settings) !== 'skip' ||
      selection.loan !== undefined ||
      neededBy === 'every command' ||
      (neededBy === 'a plain install' && !repo.config.flag(CI_SETTING)),
  };
}

/** What the summary says of the shape. Where nobody has decided, it tells if a lean checkout would be half as large. */
export function describeShape(
  shape: Shape,
  files: number,
  filesAs: (shape: Shape) => number,
): Pick<ProjectSummary, 'lean' | 'leanByDefault' | 'filesIfLean'> {
  if (shape.asked !== undefined) return { lean: shape.isLean };
  if (shape.isLean) return { lean: true, leanByDefault: true };
  const filesIfLean = filesAs({ ...shape, isLean: true });
  return { lean: false, ...(files > 0 && filesIfLean * 2 <= files && { filesIfLean }) };
}
