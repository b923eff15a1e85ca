import type { Change, Goal } from '../../change/goal';
import type { Session } from '../../change/session';
import type { Resolved } from '../../context/resolve';
import type { Outcome } from '../../context/session';
import type { View } from '../../context/view';
import type { Layout } from '../../planning/layout';
import type { Selection } from '../../planning/selection';
import { withAncestors } from '../../support/paths';
import type { Workspace } from '../../workspaces/workspace';

/** What a worktree holds after a change, or would hold after a dry run. */
export interface CheckoutResult extends Outcome {
  /** The worktree, as an absolute path. */
  root: string;
  /** Null when HEAD is detached. */
  branch: string | null;
  commit: string;
  /** Null when the worktree has no selection. */
  selection: Selection | null;
  projects: string[];
  projectsInWorkspace: number;
  /** Folders that came or went as a whole. */
  added: string[];
  removed: string[];
  /** Folders outside the selection that stay because they hold local work. */
  kept: string[];
  filesWritten: number;
  filesRemoved: number;
  filesOnDisk: number;
  filesInRepository: number;
  /** Null when no project came, or the repository has no packages. */
  installCommand: string | null;
  /** What goes wrong here because the plugin is not set up, and how to add it. */
  unguarded: string | null;
  changed: boolean;
  dryRun: boolean;
}

/** The whole folders of `layout` that `other` does not hold in full, and in which any of `files` lies. */
function foldersBeyond(layout: Layout | undefined, other: Layout | undefined, files: readonly string[]): string[] {
  const touched = withAncestors(files);
  return [...(layout?.whole ?? [])].filter(
    (folder) => folder !== '' && touched.has(folder) && !other?.holdsWhole(folder),
  );
}

/** The result of doing the same again. */
export function asUnchanged(result: CheckoutResult): CheckoutResult {
  return { ...result, added: [], removed: [], filesWritten: 0, filesRemoved: 0, installCommand: null, changed: false };
}

type Applied = { change?: Change; changed: boolean; dryRun: boolean };

/** The part of a result that knows no project. */
export function summarizeFiles(
  { repo, warnings }: Session,
  goal: Goal,
  selection: Selection | null,
  { change, changed, dryRun }: Applied,
): CheckoutResult {
  const written = change?.written.map((entry) => entry.path) ?? [];
  return {
    root: repo.root,
    branch: (goal.target ? goal.target.move.to.branch : repo.head.branch) ?? null,
    commit: goal.commit,
    selection,
    projects: [],
    projectsInWorkspace: 0,
    added: foldersBeyond(change?.layout, change?.before, written),
    removed: change
      ? foldersBeyond(change.before, change.layout, [...change.removed, ...change.leavingSubmodules])
      : [],
    kept: [...(change?.kept ?? [])],
    filesWritten: written.length,
    filesRemoved: change?.removed.length ?? 0,
    filesOnDisk: (change?.entries ?? goal.layout.entriesIn(goal.tree)).length,
    filesInRepository: goal.tree.size,
    installCommand: null,
    unguarded: null,
    changed,
    dryRun,
    warnings: [...new Set(warnings)],
  };
}

export function withProjects(
  result: CheckoutResult,
  view: View,
  resolved: Resolved | undefined,
  layout: Layout,
): CheckoutResult {
  const graph = resolved?.workspace.graph;
  const installs = result.added.length > 0 && layout.hasFolder(view.place.root) && graph?.projects.length !== 0;
  return {
    ...result,
    projects: [...(resolved?.plan.projects.keys() ?? [])].sort(),
    projectsInWorkspace: graph?.projects.length ?? 0,
    installCommand: (installs && view.place.tool.installCommand(view)) || null,
    unguarded: result.filesOnDisk < result.filesInRepository ? describeUnguarded(resolved?.workspace) : null,
  };
}

export function describeUnguarded(workspace: Workspace | undefined): string | null {
  return workspace?.unguarded ? `${workspace.unguarded}; "monosparse init" adds the plugin` : null;
}
