// An install neither changes the lockfile nor passes over a stale one.
import * as path from 'node:path';
import { isCiJob } from '../../core/git/environment';
import { CI_SETTING } from '../../core/git/own-settings';
import { readBytes, readText } from '../../core/support/disk';
import { failure, type MonosparseError } from '../../core/support/errors';
import { replaceUsersFile } from '../../core/support/links';
import { childOf, relativeTo } from '../../core/support/paths';
import { inlineList } from '../../core/support/text';
import type { Workspace } from '../../core/workspace/tool';
import type { Manager, Packages } from './manager';

export function staleLockfile({ kind, lockfile }: Manager, detail = ''): MonosparseError {
  return failure(
    `The lockfile ${lockfile} does not match the manifests${detail}.`,
    `Run "${kind.program} install", and commit the lockfile.`,
  );
}

/** Puts the lockfile back if `install` has rewritten it, and says whether it had. */
export async function rewritesLockfile(
  { repo }: Workspace,
  { lockfile }: Manager,
  install: () => Promise<void>,
): Promise<boolean> {
  const file = path.join(repo.root, lockfile ?? '');
  const before = lockfile === undefined ? undefined : readBytes(file);
  const isRewritten = (): boolean => before !== undefined && !readBytes(file)?.equals(before);
  try {
    await install();
    return isRewritten();
  } finally {
    if (before && isRewritten()) replaceUsersFile(file, before);
  }
}

/** A job fails at a stale lockfile. A developer may be about to update it. */
export function isFrozen({ repo }: Workspace): boolean {
  return isCiJob() || repo.config.flag(CI_SETTING) === true;
}

export function checkDrift(workspace: Workspace, { manager, root, members }: Packages): void {
  const { repo, warnings } = workspace;
  if (manager.lockfile === undefined) return;
  const packages = [root, ...(manager.leavesMembers ? [] : members)].map(({ folder, manifest }) => ({
    folder: relativeTo(root.folder, folder),
    manifest,
  }));
  const text = readText(path.join(repo.root, manager.lockfile)) ?? '';
  // A conflict is for the manager to report.
  const drift = /^<{7}/m.test(text) ? [] : (manager.kind.lockfile.drift?.(text, packages) ?? []);
  if (drift.length === 0) return;
  const places = drift.map(({ folder, name }) => `${name} in ${childOf(folder, 'package.json')}`);
  const error = staleLockfile(manager, `: ${inlineList(places)}`);
  if (isFrozen(workspace)) throw error;
  warnings.push(`${error.message} ${error.hint}`);
}
