import type { Layout } from '../../planning/layout';
import type { Selection } from '../../planning/selection';
import { withAncestors } from '../../support/paths';
import type { Outcome } from '../context/session';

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
  changed: boolean;
  dryRun: boolean;
}

/** The whole folders of `layout` that `other` does not hold in full, and in which any of `files` lies. */
export function foldersBeyond(
  layout: Layout | undefined,
  other: Layout | undefined,
  files: readonly string[],
): string[] {
  const touched = withAncestors(files);
  return [...(layout?.whole ?? [])].filter(
    (folder) => folder !== '' && touched.has(folder) && !other?.holdsWhole(folder),
  );
}

/** The result of doing the same again. */
export function asUnchanged(result: CheckoutResult): CheckoutResult {
  return { ...result, added: [], removed: [], filesWritten: 0, filesRemoved: 0, installCommand: null, changed: false };
}
