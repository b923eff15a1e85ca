import type { Change, Goal } from '../../change/goal';
import type { Session } from '../../change/session';
import { shardResult } from '../../context/resolve';
import type { Resolved } from '../../context/resolve';
import type { Outcome } from '../../context/session';
import type { View } from '../../context/view';
import type { Layout } from '../../planning/layout';
import type { Selection } from '../../planning/selection';
import type { ShardResult } from '../../planning/shards';
import type { MonosparseError } from '../../support/errors';
import { withAncestors } from '../../support/paths';
import type { Installable } from '../../workspaces/tool';
import type { Workspace } from '../../workspaces/workspace';
import { heldProjects } from './packages';
import { SPARSE_INDEX, wantsSparseIndex } from './sparse-index-advice';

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
  /** Set under `--shard`. */
  shard?: ShardResult;
  /** Folders that came or went as a whole. */
  added: string[];
  removed: string[];
  /** Folders outside the selection that stay because they hold local work. */
  kept: string[];
  filesWritten: number;
  filesRemoved: number;
  filesOnDisk: number;
  filesInRepository: number;
  /** Null unless the change leaves packages to install. */
  installCommand: string | null;
  /** The commands that `install` ran. */
  installed?: string[];
  /** What goes wrong here for want of a plugin, and what helps. */
  unguarded: string | null;
  /** What would make this worktree faster. Given once, when it is first filled. */
  advice?: string;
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
  return {
    ...result,
    added: [],
    removed: [],
    filesWritten: 0,
    filesRemoved: 0,
    installCommand: null,
    advice: undefined,
    changed: false,
  };
}

/** Skip bits that no pattern accounts for keep files off the disk too. */
function countOnDisk({ entries, written, adopted, survey }: Change): number {
  const arrived = new Set([...written, ...adopted].map(({ path }) => path));
  return entries.filter(({ path }) => survey.present.has(path) || arrived.has(path)).length;
}

export type Applied = { change?: Change; changed: boolean; dryRun: boolean };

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
    filesOnDisk:
      change && goal.keepsPatterns ? countOnDisk(change) : (change?.entries ?? goal.layout.entriesIn(goal.tree)).length,
    filesInRepository: goal.tree.size,
    installCommand: null,
    unguarded: null,
    changed,
    dryRun,
    warnings: [...new Set(warnings)],
  };
}

/** Packages are missing, or a lockfile has changed under those that are there. */
async function installCommandFor(
  view: View,
  held: readonly Installable[],
  change: Change | undefined,
): Promise<string | null> {
  const { installer } = view.place.tool;
  if (!change || change.written.length === 0 || !change.layout.holds(view.place.marker ?? 'package.json')) return null;
  const isRelocked = change.written.some(({ path }) => installer.isLockfile(path) && change.survey.present.has(path));
  const isNeeded =
    (isRelocked && installer.isInstalled(view)) || (await installer.isMissing(view, held).catch(() => true));
  return isNeeded ? 'monosparse install' : null;
}

/** All that a summary needs of a plan. */
export interface PlanFacts {
  shown: Pick<CheckoutResult, 'projects' | 'projectsInWorkspace' | 'shard' | 'unguarded'>;
  held: readonly Installable[];
  warnings: string[];
}

export function factsOf(
  selection: Selection | null,
  resolved: Resolved | undefined,
  warnings: string[] = [],
): PlanFacts {
  return {
    shown: {
      projects: [...(resolved?.plan.projects.keys() ?? [])].sort(),
      projectsInWorkspace: resolved?.workspace.graph.projects.length ?? 0,
      ...shardResult(selection, resolved),
      unguarded: describeUnguarded(resolved?.workspace),
    },
    held: (resolved ? heldProjects(resolved) : []).map(({ name, root, subspace }) => ({ name, root, subspace })),
    warnings,
  };
}

export async function withProjects(
  result: CheckoutResult,
  view: View,
  { shown, held }: PlanFacts,
  change: Change | undefined,
): Promise<CheckoutResult> {
  const isAdvised = change?.from === undefined && wantsSparseIndex(view, change?.layout, result.filesOnDisk);
  return {
    ...result,
    ...shown,
    ...(isAdvised && { advice: `${SPARSE_INDEX.message} To turn it on: ${SPARSE_INDEX.cure}` }),
    installCommand: await installCommandFor(view, held, change),
    unguarded: result.filesOnDisk < result.filesInRepository ? shown.unguarded : null,
  };
}

export function describeUnguarded(workspace: Workspace | undefined): string | null {
  const { unguarded } = workspace ?? {};
  return unguarded ? `${unguarded.fault}; "${unguarded.cure}" ${unguarded.effect}` : null;
}

/** Two changes in a row, as one. */
export function combined(first: CheckoutResult | undefined, last: CheckoutResult): CheckoutResult {
  if (!first) return last;
  return {
    ...last,
    added: [...first.added, ...last.added].filter(
      (folder) => !last.removed.includes(folder) && !first.removed.includes(folder),
    ),
    removed: [...first.removed, ...last.removed].filter(
      (folder) => !last.added.includes(folder) && !first.added.includes(folder),
    ),
    filesWritten: first.filesWritten + last.filesWritten,
    filesRemoved: first.filesRemoved + last.filesRemoved,
    installCommand: last.installCommand ?? first.installCommand,
    changed: first.changed || last.changed,
  };
}

export interface Realigned {
  result: CheckoutResult;
  /** Set when the skeleton stands in for projects that cannot be known yet. The command must then fail. */
  incomplete?: MonosparseError;
}

export function completed({ result, incomplete }: Realigned): CheckoutResult {
  if (incomplete) throw incomplete;
  return result;
}
