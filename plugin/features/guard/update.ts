// Keeps the guard in line with the checkout: after our own changes, and after what plain Git, an install or a crash has done.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { touchesFiles } from '../../core/change/change';
import type { ChangeObserver } from '../../core/extensions';
import { guardFiles, guardHome } from '../../core/git/guard-home';
import { patternsFile, privatePath } from '../../core/git/repository';
import { orWarn, withoutTools, type Session } from '../../core/git/session';
import type { Layout } from '../../core/model/layout';
import type { Plan } from '../../core/plan/plan';
import { planFor } from '../../core/plan/plan-for';
import { firstMissingFile } from '../../core/presence/missing-files';
import { settingsFile } from '../../core/profiles/settings';
import { openRevision } from '../../core/revision/open-revision';
import { exists, readText, remove, stampOf, writeAtomically } from '../../core/support/disk';
import { hashOf } from '../../core/support/hash';
import { scriptPath } from '../../core/support/install-location';
import { acquireLock } from '../../core/support/lock';
import { inlineList } from '../../core/support/text';
import { needsRecovery, stateFile } from '../../core/worktree/journal';
import { readSelection } from '../../core/worktree/state';
import { exclude } from './exclude';
import {
  guardFilesAt,
  hasLostFiles,
  isUpToDate,
  markOutOfDate,
  removeGuardFiles,
  writeGuardFiles,
} from './place-files';
import { gapIn, readGuard, shellFile, writeGuard, type Guard, type GuardRecord, type WorktreeFolders } from './record';
import { shellFront, SHIM } from './shim';
import { taskCaches } from './variables';

/** A record of another format does not fit, and is made anew. */
const RECORD_FORMAT = 2;

function basisOf(place: WorktreeFolders, workspace: string): string {
  const configs = [workspace, ''].map((home) => path.join(place.root, settingsFile(home)));
  const texts = [patternsFile(place), stateFile(place), ...configs].map(readText);
  return hashOf(JSON.stringify([texts, place.root, RECORD_FORMAT]));
}

const hasSameBasis = (guard: Guard): boolean => guard.record.basis === basisOf(guard, guard.record.workspace);

/** Undefined where there is no guard, or it no longer fits the checkout. This starts no process. */
export function currentGuard(place: WorktreeFolders): Guard | undefined {
  const guard = readGuard(place);
  return guard && isUpToDate(guard.home) && hasSameBasis(guard) ? guard : undefined;
}

export function removeGuard(place: WorktreeFolders): void {
  const home = guardHome(place);
  if (!exists(home)) return;
  removeGuardFiles(place.root, guardFiles(home));
  exclude(home, []);
  remove(home);
}

function gapOf({ manager, hasLoader }: GuardRecord, blocked: readonly string[]): string | undefined {
  if (!manager || (manager.front === 'plugin' && hasLoader)) return undefined;
  const cure = '; "monosparse run -- COMMAND" brings absent packages first';
  if (process.platform === 'win32' && manager.front !== 'plugin') return `on Windows only packs are stopped${cure}`;
  return blocked.length > 0 ? `some scripts pass unseen, since ${inlineList(blocked)} is in the way${cure}` : undefined;
}

function installGuard(guard: Guard): void {
  const { home, record } = guard;
  const fronts: [string, string][] = [
    [path.join(home, 'guard.cjs'), fs.readFileSync(scriptPath('guard-front'), 'utf8')],
    [path.join(home, 'front.sh'), shellFront(record)],
    [shellFile(home), SHIM],
  ];
  for (const [file, content] of fronts) if (readText(file) !== content) writeAtomically(file, content, 0o755);
  markOutOfDate(home);
  writeGuard(guard);
  const gap = gapOf(record, writeGuardFiles(guard));
  if (gap !== record.gap) writeGuard({ ...guard, record: { ...record, gap } });
}

/** The part of the record that the guard's files are made from. While it stays the same, no file is looked at. */
const basisOfFiles = (record: GuardRecord): string =>
  JSON.stringify({ ...record, key: '', gap: '', held: [], flat: [] }, (name, value: unknown) =>
    name === 'missingFile' ? '' : value,
  );

async function updateGuard(plan: Plan, layout: Layout): Promise<void> {
  const { selection, revision, inputs, held } = plan;
  const { repo } = revision.session;
  const missingFile = selection && firstMissingFile(revision.tree, layout);
  if (!selection) remove(taskCaches(guardHome(repo)));
  if (!selection || missingFile === undefined) return removeGuard(repo);
  const key = inputs && layout === plan.layout ? inputs.id + stampOf(scriptPath('monosparse')) : '';
  const before = readGuard(repo);
  const isStillFlat = (folder: string): boolean => firstMissingFile(revision.tree, layout, folder) === undefined;
  const isSamePlan = key !== '' && before?.record.key === key && hasSameBasis(before);
  if (isSamePlan && before.record.flat.every(isStillFlat)) return restoreLostFiles(before);
  const { workspaceOf } = await import('../../core/workspace/open-workspace');
  const { makeRecord } = await import('./make-record');
  const workspace = await workspaceOf(revision);
  const record: GuardRecord = {
    ...(await makeRecord(workspace, selection, layout, held)),
    key,
    basis: basisOf(repo, workspace.workspaceRoot),
    cacheKey: workspace.settings.shareCache
      ? undefined
      : hashOf(JSON.stringify(readText(patternsFile(repo)))).slice(0, 16),
    missingFile,
    program: [process.execPath, scriptPath('monosparse')],
  };
  const guard = { root: repo.root, gitDir: repo.gitDir, home: guardHome(repo), record };
  // Files without a record are left from an earlier release or from a crash, and are all removed.
  if (!before) removeGuard(repo);
  const hasSameFiles = before && isUpToDate(guard.home) && basisOfFiles(before.record) === basisOfFiles(record);
  if (!hasSameFiles) return installGuard(guard);
  const kept = { ...guard, record: { ...record, gap: before.record.gap } };
  writeGuard(kept);
  restoreLostFiles(kept);
}

function restoreLostFiles(guard: Guard): void {
  if (hasLostFiles(guard)) installGuard(guard);
}

/** As `currentGuard`, and puts back the files that an install or `git clean` has taken. */
export function intactGuard(place: WorktreeFolders): Guard | undefined {
  const guard = currentGuard(place);
  if (guard) restoreLostFiles(guard);
  return guard;
}

/** `git sparse-checkout` has moved the files but not yet stored its patterns, so the guard goes by the disk for now. */
export function followPlainPatterns(place: WorktreeFolders): void {
  const guard = readGuard(place);
  if (!guard) return;
  const isMissing = ({ missingFile }: { missingFile: string }): boolean => !exists(path.join(place.root, missingFile));
  const members = guard.record.members.filter(isMissing);
  const manager = members.length > 0 || isMissing(guard.record) ? guard.record.manager : undefined;
  writeGuardFiles({ ...guard, record: { ...guard.record, members, manager } });
  markOutOfDate(guard.home);
}

/** `layout` is what is on disk now. A failure leaves the guard to be repaired by the next command. */
export function updateGuardOrWarn(plan: Plan, layout: Layout): Promise<void> {
  const { warnings } = plan.revision.session;
  return orWarn(warnings, 'The guard on the tasks of absent projects was not updated', () => updateGuard(plan, layout));
}

/** Returns a guard that fits the checkout. A change that is under way updates the guard itself, and gets `waitMs` to end. */
export async function repairGuard(session: Session, waitMs = 60_000): Promise<Guard | undefined> {
  const { repo } = session;
  const current = repo.patterns === undefined ? undefined : intactGuard(repo);
  if (current) return current;
  const selection = readSelection({ repo, warnings: [] });
  if (!selection || !repo.layout || repo.layout.mode === 'full') return void removeGuard(repo);
  const lock = session.command
    ? undefined
    : await acquireLock(privatePath(repo, 'locks'), { command: 'guard', waitMs });
  try {
    if (needsRecovery(repo) || (lock?.waited && currentGuard(repo))) return readGuard(repo);
    const revision = await openRevision(withoutTools({ repo, warnings: [] }));
    await updateGuard(await planFor(selection, revision), repo.layout);
    return readGuard(repo);
  } finally {
    lock?.release();
  }
}

export const guardObserver: ChangeObserver = {
  filesAt: guardFilesAt,
  beforeChange(change) {
    const { repo } = change.plan.revision.session;
    if (!touchesFiles(change)) return;
    // Marked before any file moves, so that a crash leaves a guard that knows it does not fit.
    if (change.plan.selection) markOutOfDate(guardHome(repo));
    removeGuardFiles(repo.root, change.guardFiles);
  },
  afterChange: ({ plan, layout }) => updateGuardOrWarn(plan, layout),
  unguarded: gapIn,
};
