// The sparse-checkout file and the settings that switch it on.
import * as path from 'node:path';
import { Layout, type LayoutMode } from '../model/layout';
import { parsePatterns } from '../model/patterns';
import { readText } from '../support/disk';
import { configEdit, editConfig, type ConfigEdit, type GitConfig } from './config';
import { editSharedConfig, type Repository } from './repository';

export function patternsFile(repo: Pick<Repository, 'gitDir'>): string {
  return path.join(repo.gitDir, 'info', 'sparse-checkout');
}

export function worktreeConfigFile(repo: Repository): string {
  return path.join(repo.gitDir, 'config.worktree');
}

const patternsWhenOpened = new WeakMap<
  GitConfig,
  { text: string | undefined; layout?: { parsed: Layout | undefined } }
>();

/** Read once for each opening of the worktree, like the config that says whether they apply. */
function openedPatterns(repo: Repository): NonNullable<ReturnType<typeof patternsWhenOpened.get>> {
  const patterns = patternsWhenOpened.get(repo.config) ?? {
    text: repo.config.flag('core.sparseCheckout') ? readText(patternsFile(repo)) : undefined,
  };
  patternsWhenOpened.set(repo.config, patterns);
  return patterns;
}

/** The patterns in force, if any are. */
export function activePatterns(repo: Repository): string | undefined {
  return openedPatterns(repo).text;
}

export function asGitMatches(repo: Repository, layout: Layout): Layout {
  return repo.config.flag('core.ignoreCase') ? layout.inAnyCase() : layout;
}

/** Undefined for hand-written patterns, whose meaning only Git knows. */
export function currentLayout(repo: Repository): Layout | undefined {
  const patterns = openedPatterns(repo);
  if (patterns.text === undefined) return Layout.FULL;
  if (!patterns.layout) {
    const parsed = parsePatterns(patterns.text, repo.config.flag('core.sparseCheckoutCone') ?? false);
    patterns.layout = { parsed: parsed && asGitMatches(repo, parsed) };
  }
  return patterns.layout.parsed;
}

/** The meaning of patterns that we wrote. */
export function layoutOfPatterns(repo: Repository, text: string): Layout | undefined {
  const layout = (text === activePatterns(repo) && currentLayout(repo)) || parsePatterns(text, true);
  return layout && asGitMatches(repo, layout);
}

/** The edits to the worktree's config that this mode needs. An undefined `sparseIndex` keeps the user's choice. */
export function sparseSettings(repo: Repository, mode: LayoutMode, sparseIndex: boolean | undefined): ConfigEdit[] {
  const wanted = {
    'core.sparseCheckout': mode !== 'full',
    'core.sparseCheckoutCone': mode === 'cone',
    'index.sparse': mode === 'cone' ? sparseIndex : false,
  };
  const now = (key: string): boolean => repo.config.flag(key) ?? false;
  const differing = Object.entries(wanted).filter(([key, value]) => value !== undefined && value !== now(key));
  // An earlier job may have left values in the worktree's config, which come to life as that is switched on.
  const wakesConfig = differing.length > 0 && !repo.config.flag('extensions.worktreeConfig', 'local');
  return (wakesConfig ? Object.entries(wanted) : differing).map(([key, value]) =>
    configEdit.set(key, String(value ?? now(key))),
  );
}

/** As `git sparse-checkout` does: gives each worktree its own settings, moving out those of the main one. */
export async function enableWorktreeConfig(repo: Repository): Promise<void> {
  const { git, config } = repo;
  if (config.flag('extensions.worktreeConfig', 'local')) return;
  const moving = ['core.worktree', ...(config.flag('core.bare', 'local') ? ['core.bare'] : [])].flatMap((key) =>
    config.all(key, 'local').map((value) => ({ key, value })),
  );
  await editConfig(
    git,
    path.join(repo.commonDir, 'config.worktree'),
    moving.map(({ key, value }) => configEdit.set(key, value)),
  );
  await editSharedConfig(repo, [
    configEdit.set('extensions.worktreeConfig', 'true'),
    ...moving.map(({ key }) => configEdit.unset(key)),
  ]);
}
