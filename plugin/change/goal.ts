// The plain data that the steps of the flow hand each other.
import type { Revision } from '../git/revision';
import type { Survey } from '../git/status';
import type { Layout } from '../planning/layout';
import type { FileTree, TreeEntry } from '../planning/tree';
import type { Target } from './target';

/** What the worktree is to become. */
export interface Goal {
  /** The command, for the journal. */
  command: string;
  commit: string;
  tree: FileTree;
  target?: Target;
  /** The commit before this command. A submodule that is where that one recorded it follows. */
  cameFrom?: string;
  layout: Layout;
  /** Leave Git's patterns and settings alone. `layout` is then what they say now. */
  keepsPatterns?: boolean;
  /** Whether a folder that no commit has yet belongs in the layout. */
  wants?: (folder: string) => boolean;
  /** The folder that a path comes and goes with, if it is part of one. */
  unitOf?: (path: string) => string | undefined;
  /** The submodules of which only a part is wanted, each with its layout at a given commit. */
  narrowed?: ReadonlyMap<string, (inner: Revision, warnings: string[]) => Layout>;
  /** The text of the state file. Undefined removes that. */
  state?: string;
  sparseIndex?: boolean;
  /** `refill` also replaces the pointers that are on disk already. */
  lfs: 'download' | 'refill' | 'skip';
  /** Whether to initialise the submodules that the layout takes. */
  initSubmodules: boolean;
  /** Whether local work at this path keeps its folder in the checkout, where otherwise it refuses the change. */
  keepsWork?: (path: string) => boolean;
}

export interface Blocker {
  path: string;
  /** What it is: modified, untracked, and so on. */
  what: string;
  danger: 'leaves' | 'overwritten';
}

/** What getting there takes, and what stands in the way. */
export interface Change {
  /** The tree that is checked out now, if any is. */
  from: string | undefined;
  /** Undefined for hand-written patterns. */
  before: Layout | undefined;
  /** The goal's layout, plus the folders that local work needs. */
  layout: Layout;
  survey: Survey;
  /** Every entry that the layout holds. */
  entries: readonly TreeEntry[];
  /** Entries that Git will write. */
  written: readonly TreeEntry[];
  /** Entries new in the target commit whose content is already on disk. */
  adopted: readonly TreeEntry[];
  removed: readonly string[];
  leavingSubmodules: readonly string[];
  /** Folders kept only because of the work in them. */
  kept: readonly string[];
  /** Folders that the user has moved or removed. They stay in the layout until that is committed. */
  vacated: readonly string[];
  blockers: readonly Blocker[];
}
