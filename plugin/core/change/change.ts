// The difference between the disk and a plan, as plain data.
import type { ConfigEdit } from '../git/config';
import type { Survey } from '../git/status';
import type { Layout } from '../model/layout';
import type { TreeEntry } from '../model/tree';
import type { Plan } from '../plan/plan';
import type { Target } from './target';

/** Local work that a change would harm. */
export interface Blocker {
  path: string;
  /** What it is: modified, untracked, and so on. */
  what: string;
  /** `hides` is for a file that stands where an absent one would be written. It then stays, as an edit of that. */
  danger: 'leaves' | 'overwritten' | 'hides';
}

export interface Change {
  plan: Plan;
  /** Set when HEAD moves. */
  target?: Target;
  /** The tree that is checked out now, if any is. */
  from: string | undefined;
  /** The layout now. Undefined for hand-written patterns. */
  before: Layout | undefined;
  /** The plan's layout, plus the folders that local work needs. */
  layout: Layout;
  /** Git's new patterns. Undefined when they stay as they are. */
  patterns: string | undefined;
  /** The edits to Git's sparse settings. */
  settings: readonly ConfigEdit[];
  survey: Survey;
  /** Entries that Git will write. */
  written: readonly TreeEntry[];
  /** Entries whose content is on disk already. */
  adopted: readonly TreeEntry[];
  removed: readonly string[];
  leavingSubmodules: readonly string[];
  /** Folders that stay only because of the work in them. */
  kept: readonly string[];
  /** Folders that the user has moved or removed. They stay in the layout until that is committed. */
  vacated: readonly string[];
  /** The guard's own files that are in the way. They go first. */
  guardFiles: readonly string[];
  /** Work that would be overwritten forbids the change. Work that would leave is in a `kept` folder instead. */
  blockers: readonly Blocker[];
}

/** Whether Git's patterns or settings come to mean something else. */
export function changesSparsity({
  patterns,
  settings,
  layout,
}: Pick<Change, 'patterns' | 'settings' | 'layout'>): boolean {
  return settings.length > 0 || (patterns !== undefined && layout.mode !== 'full');
}

export function touchesFiles(change: Change): boolean {
  const { written, removed, from, plan, survey } = change;
  const fileCount = written.length + removed.length + survey.unmarked.length;
  return changesSparsity(change) || fileCount > 0 || from !== plan.revision.commit;
}

export function usesSparseIndex({ layout, plan }: Change): boolean {
  const isOn = plan.settings.sparseIndex ?? plan.revision.session.repo.config.flag('index.sparse') ?? false;
  return layout.isPlainCone && isOn;
}
