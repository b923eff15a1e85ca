import type { Layout } from '../model/layout';
import { CI_SETTING } from './own-settings';
import type { Repository } from './repository';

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
