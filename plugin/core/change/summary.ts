import { extensions } from '../extensions';
import { SPARSE_INDEX, wantsSparseIndex } from '../git/sparse';
import type { Layout } from '../model/layout';
import type { AskedSelection } from '../model/selection';
import type { Plan, ProjectSummary } from '../plan/plan';
import { isWithin, parentOf, withAncestors } from '../support/paths';
import { inlineList, unique } from '../support/text';
import type { Workspace } from '../workspace/tool';
import type { Outcome } from '../worktree/enter';
import type { Change } from './change';

/** What a worktree holds after a change, or would hold after a dry run. */
export interface CheckoutResult extends Outcome, ProjectSummary {
  /** The worktree, as an absolute path. */
  root: string;
  /** Null when HEAD is detached. */
  branch: string | null;
  commit: string;
  /** Null when the worktree has no selection. */
  selection: AskedSelection | null;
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
  /** Where the guard cannot stop a script, and what helps. */
  unguarded: string | null;
  /** The ignored files that `worktree add` copied, since `.worktreeinclude` lists them. */
  copied?: string[];
  /** The commands that `install` ran. */
  installed?: string[];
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

/** The folders that have left. Of a dependency that stays without its fixtures, only the fixtures count. */
function foldersRemoved({ plan, layout, before, removed, leavingSubmodules }: Change): string[] {
  const staying = new Set(plan.held.filter(({ missedByTests }) => missedByTests).map(({ root }) => root));
  const goneFrom = (root: string): string[] =>
    [...withAncestors(removed.filter((file) => isWithin(root, file)).map(parentOf))].filter(
      (folder) => !layout.hasFolder(folder) && layout.hasFolder(parentOf(folder)),
    );
  return foldersBeyond(before, layout, [...removed, ...leavingSubmodules]).flatMap((folder) =>
    staying.has(folder) ? goneFrom(folder) : folder,
  );
}

function filesOnDisk({ plan, layout, written, adopted, survey }: Change): number {
  if (layout === plan.layout && plan.fileCount !== undefined) return plan.fileCount;
  const entries = layout.entriesIn(plan.revision.tree);
  if (!plan.keepsPatterns) return entries.length;
  // Skip bits that no pattern accounts for keep files off the disk too.
  const arrived = new Set([...written, ...adopted].map(({ path }) => path));
  return entries.filter(({ path }) => survey.present.has(path) || arrived.has(path)).length;
}

/** Undefined where the workspace's files cannot be read, as during a conflict in them. That must not fail a change. */
export async function workspaceFor({ revision }: Plan): Promise<Workspace | undefined> {
  return (await import('../workspace/open-workspace')).workspaceOf(revision).catch(() => undefined);
}

/** Packages are missing, or a lockfile has changed under those that are there. */
async function needsInstall({ plan, layout, written, survey }: Change): Promise<boolean> {
  const workspace = written.length > 0 ? await workspaceFor(plan) : undefined;
  if (!workspace || !layout.holds(workspace.marker ?? 'package.json')) return false;
  const { installer } = workspace.tool;
  const isRelocked = written.some(({ path }) => installer.isLockfile(path) && survey.present.has(path));
  if (isRelocked && installer.isInstalled(workspace)) return true;
  return installer.isMissing(workspace, plan.held).catch(() => true);
}

export function planWarnings({ warnings, isFromOldGraph }: Plan): string[] {
  const unasked =
    'With no graph file, only Nx can tell what this commit needs, and it has not been asked. Run "monosparse sync".';
  return [...warnings, ...(isFromOldGraph ? [unasked] : [])];
}

export function keptWarning(kept: readonly string[]): string {
  return `Kept for the local work in it: ${inlineList(kept)}. Once that is committed or stashed, run "monosparse sync".`;
}

function warningsOf({ plan, kept, vacated, written }: Change): string[] {
  const partlyMoved = vacated.filter((folder) => written.some(({ path }) => isWithin(folder, path)));
  return [
    ...plan.revision.session.warnings,
    ...planWarnings(plan),
    kept.length > 0 && keptWarning(kept),
    partlyMoved.length > 0 &&
      `${inlineList(partlyMoved)} was moved or removed without the files that were not checked out. They are there now: move or remove them too before you commit.`,
  ].filter((warning) => warning !== false);
}

export async function summarize(change: Change): Promise<CheckoutResult> {
  const { plan, target, layout, before, removed } = change;
  const { session, commit, tree } = plan.revision;
  const written = change.written.map((entry) => entry.path);
  const onDisk = filesOnDisk(change);
  const observers = onDisk < tree.size ? await extensions().observers() : [];
  const isAdvised =
    change.from === undefined && wantsSparseIndex(session.repo, plan.settings, layout, tree.size - onDisk);
  return {
    root: session.repo.root,
    branch: (target?.move.to ?? session.repo.head).branch ?? null,
    commit,
    selection: plan.selection?.asked ?? null,
    ...plan.summary,
    added: foldersBeyond(layout, before, written),
    removed: foldersRemoved(change),
    kept: [...change.kept],
    filesWritten: written.length,
    filesRemoved: removed.length,
    filesOnDisk: onDisk,
    filesInRepository: tree.size,
    installCommand: (await needsInstall(change)) ? 'monosparse install' : null,
    unguarded: observers.map((observer) => observer.unguarded?.(session.repo)).find(Boolean) ?? null,
    ...(isAdvised && { advice: `${SPARSE_INDEX.message} To turn it on: ${SPARSE_INDEX.cure}` }),
    changed: false,
    dryRun: false,
    warnings: [...new Set(warningsOf(change))],
  };
}

/** The results of two changes in a row, as one. */
export function combineResults(first: CheckoutResult | undefined, last: CheckoutResult): CheckoutResult {
  if (!first) return last;
  const net = (own: 'added' | 'removed', opposite: 'added' | 'removed'): string[] =>
    [...first[own], ...last[own]].filter((name) => !first[opposite].includes(name) && !last[opposite].includes(name));
  return {
    ...last,
    added: net('added', 'removed'),
    removed: net('removed', 'added'),
    filesWritten: first.filesWritten + last.filesWritten,
    filesRemoved: first.filesRemoved + last.filesRemoved,
    installCommand: last.installCommand ?? first.installCommand,
    changed: first.changed || last.changed,
    warnings: unique(first.warnings, last.warnings),
  };
}
