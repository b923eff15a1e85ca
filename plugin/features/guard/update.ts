// Keeps the guard in line with the checkout: after our own changes, and after what plain Git, an install or a crash has done.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { touchesFiles } from '../../core/change/change';
import type { ChangeObserver } from '../../core/extensions';
import { guardFiles, guardHome } from '../../core/git/guard-home';
import { patternsFile, privatePath, type Repository } from '../../core/git/repository';
import { orWarn, withoutTools, type Session } from '../../core/git/session';
import type { Layout } from '../../core/model/layout';
import type { Plan } from '../../core/plan/plan';
import { planFor } from '../../core/plan/plan-for';
import { firstMissingFile } from '../../core/presence/missing-files';
import { settingsFile } from '../../core/profiles/settings';
import { hashOf } from '../../core/revision/inputs';
import { openRevision } from '../../core/revision/open-revision';
import { exists, readText, remove, stampOf, writeAtomically } from '../../core/support/disk';
import { scriptPath } from '../../core/support/install-location';
import { acquireLock } from '../../core/support/lock';
import { inlineList } from '../../core/support/text';
import { needsRecovery, stateFile } from '../../core/worktree/journal';
import { readSelection } from '../../core/worktree/state';
import { exclude } from './exclude';
import { gapIn, readGuard, shellFile, writeGuard, type Guard, type GuardRecord } from './record';
import { shellFront, SHIM } from './shim';
import { taskCaches } from './task-caches';
import { guardFilesAt, hasLostFiles, isWired, markUnwired, unwire, wire } from './wiring';

type Place = Pick<Repository, 'root' | 'gitDir'>;

/** A record of another format does not fit, and is made anew. */
const RECORD_FORMAT = 2;

function basisOf(place: Place, workspace: string): string {
  const configs = [workspace, ''].map((home) => path.join(place.root, settingsFile(home)));
  const texts = [patternsFile(place), stateFile(place), ...configs].map(readText);
  return hashOf(JSON.stringify([texts, place.root, RECORD_FORMAT]));
}

/** Undefined where there is none, or it no longer fits the checkout. It starts no process. */
export function currentGuard(place: Place): Guard | undefined {
  const guard = readGuard(place);
  return guard && isWired(guard.home) && guard.record.basis === basisOf(place, guard.record.workspace)
    ? guard
    : undefined;
}

export function removeGuard(place: Place): void {
  const home = guardHome(place);
  if (!exists(home)) return;
  unwire(place.root, guardFiles(home));
  exclude(home, []);
  remove(home);
}

function gapOf({ manager, hasLoader }: GuardRecord, blocked: readonly string[]): string | undefined {
  if (!manager || (manager.front === 'plugin' && hasLoader)) return undefined;
  const cure = '; "monosparse run -- COMMAND" brings absent packages first';
  if (process.platform === 'win32' && manager.front !== 'plugin') return `on Windows only packs are stopped${cure}`;
  return blocked.length > 0 ? `some scripts pass unseen, since ${inlineList(blocked)} is in the way${cure}` : undefined;
}

function install(guard: Guard): void {
  const { home, record } = guard;
  const fronts: [string, string][] = [
    [path.join(home, 'guard.cjs'), fs.readFileSync(scriptPath('guard-front'), 'utf8')],
    [path.join(home, 'front.sh'), shellFront(record)],
    [shellFile(home), SHIM],
  ];
  for (const [file, content] of fronts) if (readText(file) !== content) writeAtomically(file, content, 0o755);
  markUnwired(home);
  writeGuard(guard);
  const gap = gapOf(record, wire(guard));
  if (gap !== record.gap) writeGuard({ ...guard, record: { ...record, gap } });
}

/** What the guard's files follow from. While that stays the same, none of them is looked at. */
const basisOfFiles = (record: GuardRecord): string =>
  JSON.stringify({ ...record, key: '', gap: '', held: [], flat: [] }, (name, value: unknown) =>
    name === 'missingFile' ? '' : value,
  );

async function fitGuard(plan: Plan, layout: Layout): Promise<void> {
  const { selection, revision, inputs, held } = plan;
  const { repo } = revision.session;
  const missingFile = selection && firstMissingFile(revision.tree, layout);
  if (!selection) remove(taskCaches(guardHome(repo)));
  if (!selection || missingFile === undefined) return removeGuard(repo);
  const key = inputs && layout === plan.layout ? inputs.id + stampOf(scriptPath('monosparse')) : '';
  const before = readGuard(repo);
  const isStillFlat = (folder: string): boolean => firstMissingFile(revision.tree, layout, folder) === undefined;
  if (key && before?.record.key === key && before.record.basis === basisOf(repo, before.record.workspace)) {
    if (before.record.flat.every(isStillFlat)) return mendFiles(before);
  }
  const [{ workspaceOf }, { makeRecord }] = await Promise.all([
    import('../../core/workspace/open-workspace'),
    import('./make-record'),
  ]);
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
  // What an earlier release has left, or a crash in the first change, goes whole.
  if (!before) removeGuard(repo);
  if (!before || !isWired(guard.home) || basisOfFiles(before.record) !== basisOfFiles(record)) return install(guard);
  const kept = { ...guard, record: { ...record, gap: before.record.gap } };
  writeGuard(kept);
  mendFiles(kept);
}

export function mendFiles(guard: Guard): void {
  if (hasLostFiles(guard)) install(guard);
}

/** `git sparse-checkout` has moved the files, and has yet to store its patterns. So only the disk tells, until the next command. */
export function followPlainPatterns(place: Place): void {
  const guard = readGuard(place);
  if (!guard) return;
  const isMissing = ({ missingFile }: { missingFile: string }): boolean => !exists(path.join(place.root, missingFile));
  const members = guard.record.members.filter(isMissing);
  const manager = members.length > 0 || isMissing(guard.record) ? guard.record.manager : undefined;
  wire({ ...guard, record: { ...guard.record, members, manager } });
  markUnwired(guard.home);
}

/** `layout` is what is on disk now. A failure leaves the guard to be mended by the next command. */
export function keepGuard(plan: Plan, layout: Layout): Promise<void> {
  const { warnings } = plan.revision.session;
  return orWarn(warnings, 'The guard on the tasks of absent projects was not updated', () => fitGuard(plan, layout));
}

/** Gives the guard as it fits the checkout now. A change that is under way will see to it, and is waited for this long. */
export async function mendGuard(session: Session, waitMs = 60_000): Promise<Guard | undefined> {
  const { repo } = session;
  const current = repo.patterns === undefined ? undefined : currentGuard(repo);
  if (current) {
    mendFiles(current);
    return current;
  }
  const selection = readSelection({ repo, warnings: [] });
  if (!selection || !repo.layout || repo.layout.mode === 'full') return void removeGuard(repo);
  const lock = session.command
    ? undefined
    : await acquireLock(privatePath(repo, 'locks'), { command: 'guard', waitMs });
  try {
    if (needsRecovery(repo) || (lock?.waited && currentGuard(repo))) return readGuard(repo);
    const revision = await openRevision(withoutTools({ repo, warnings: [] }));
    await fitGuard(await planFor(selection, revision), repo.layout);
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
    if (change.plan.selection) markUnwired(guardHome(repo));
    unwire(repo.root, change.guardFiles);
  },
  afterChange: ({ plan, layout }) => keepGuard(plan, layout),
  unguarded: gapIn,
};
