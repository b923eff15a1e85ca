// The settings that switch a sparse checkout on.
import * as path from 'node:path';
import type { Layout } from '../model/layout';
import { configEdit, editConfig, type ConfigEdit } from './config';
import { CI_SETTING } from './own-settings';
import { editSharedConfig, type Repository } from './repository';

/** Git reads this as false. People rarely write it, so it marks the setting as ours. */
const NO_RECURSION = 'OFF';

export function worktreeConfigFile(repo: Pick<Repository, 'gitDir'>): string {
  return path.join(repo.gitDir, 'config.worktree');
}

/** The edits to the worktree's config that this layout needs. An undefined `sparseIndex` keeps the user's choice. */
export function sparseSettings(
  repo: Repository,
  { mode, isPlainCone }: Layout,
  sparseIndex: boolean | undefined,
): ConfigEdit[] {
  const wanted = {
    'core.sparseCheckout': mode !== 'full',
    'core.sparseCheckoutCone': isPlainCone,
    // Git ignores this setting while the patterns have globs, so the user's choice is kept for later.
    'index.sparse': mode === 'cone' ? sparseIndex : false,
  };
  const now = (key: string): boolean => repo.config.flag(key) ?? false;
  const differing = Object.entries(wanted).filter(([key, value]) => value !== undefined && value !== now(key));
  // An earlier job may have left values in the worktree's config, which take effect once we enable that file.
  const enablesConfig = differing.length > 0 && !repo.config.flag('extensions.worktreeConfig', 'local');
  return (enablesConfig ? Object.entries(wanted) : differing).map(([key, value]) =>
    configEdit.set(key, String(value ?? now(key))),
  );
}

/**
 * `git fetch` fails when a commit moves a submodule that has no folder here. So it looks into none while one is absent,
 * and a submodule's commit is fetched when it is checked out. The user's own setting wins.
 */
export function submoduleSettings({ config }: Repository, hasAbsentSubmodule: boolean): ConfigEdit[] {
  const key = 'fetch.recurseSubmodules';
  if (hasAbsentSubmodule) return config.get(key) === undefined ? [configEdit.set(key, NO_RECURSION)] : [];
  return config.all(key, 'worktree').includes(NO_RECURSION) ? [configEdit.unset(key)] : [];
}

/** As `git sparse-checkout` does: gives each worktree its own settings, moving out those of the main one. */
export async function enableWorktreeConfig(repo: Repository): Promise<void> {
  const { git, config } = repo;
  if (config.flag('extensions.worktreeConfig', 'local')) return;
  const moving = ['core.worktree', ...(config.flag('core.bare', 'local') ? ['core.bare'] : [])].flatMap((key) =>
    config.all(key, 'local').map((value) => ({ key, value })),
  );
  const copies = moving.map(({ key, value }) => configEdit.set(key, value));
  await editConfig(git, worktreeConfigFile({ gitDir: repo.commonDir }), copies);
  await editSharedConfig(repo, [
    configEdit.set('extensions.worktreeConfig', 'true'),
    ...moving.map(({ key }) => configEdit.unset(key)),
  ]);
}

/** With fewer files left out, Git's commands are quick anyway. */
const WORTH_IT_FROM = 20_000;

export const SPARSE_INDEX = {
  message: "A sparse index would make Git's commands faster here, but tools built on libgit2 cannot read it.",
  cure: 'git config --worktree index.sparse true',
};

export function wantsSparseIndex(
  { config }: Repository,
  settings: { sparseIndex?: boolean },
  layout: Layout | undefined,
  absentFiles: number,
): boolean {
  const isDecided = settings.sparseIndex !== undefined || config.flag('index.sparse') || config.flag(CI_SETTING);
  return !isDecided && layout?.isPlainCone === true && absentFiles >= WORTH_IT_FROM;
}
