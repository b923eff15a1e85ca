import type { View } from '../../context/view';
import { CI_SETTING } from '../../git/own-settings';
import type { Layout } from '../../planning/layout';

/** With fewer files left out, Git's commands are quick anyway. */
const WORTH_IT_FROM = 20_000;

export const SPARSE_INDEX = {
  message: "A sparse index would make Git's commands faster here, but tools built on libgit2 cannot read it.",
  cure: 'git config --worktree index.sparse true',
};

export function wantsSparseIndex(
  { repo, place, revision }: View,
  layout: Layout | undefined,
  filesOnDisk: number,
): boolean {
  const isDecided =
    place.settings.sparseIndex !== undefined || repo.config.flag('index.sparse') || repo.config.flag(CI_SETTING);
  return !isDecided && layout?.mode === 'cone' && revision.tree.size - filesOnDisk >= WORTH_IT_FROM;
}
