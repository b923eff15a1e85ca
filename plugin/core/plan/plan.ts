// What belongs on disk. docs/architecture.md has the flow that a plan is part of.
import type { Region } from '../model/cone';
import type { Layout } from '../model/layout';
import { renderPatterns } from '../model/patterns';
import type { Selection } from '../model/selection';
import type { ShardResult } from '../model/shards';
import type { Settings } from '../profiles/settings';
import type { Inputs } from '../revision/inputs';
import type { Revision } from '../revision/revision';
import type { MonosparseError } from '../support/errors';
import type { Installable } from '../workspace/tool';

/** What a command's result says of the projects. */
export interface ProjectSummary {
  projects: string[];
  projectsInWorkspace: number;
  /** The projects that come without being selected, because files import them. */
  importedProjects: string[];
  /** Those that come because the root package depends on them, and the number of files that they add. */
  rootDependencies: { projects: string[]; files: number };
  /** Set under `--shard`. */
  shard?: ShardResult;
  /** Whether the plan keeps only what the tools need of the projects that are not selected. */
  lean: boolean;
  /** Set if the plan is lean though nobody asked for that, because the default skeleton would be over half of the repository. */
  leanByDefault?: boolean;
  /** About how many files a lean plan would hold. Set where that is half as many at most. */
  filesIfLean?: number;
  /** The dependencies that come without their large folders of fixtures and snapshots. */
  withoutFixtures: string[];
  /** The dependencies that come without what their tests import. */
  withoutTestImports: string[];
}

export interface Plan {
  revision: Revision;
  /** The selection to record. Undefined leaves the worktree with none. */
  selection?: Selection;
  layout: Layout;
  /** Set where Git's patterns and settings stay as they are. `layout` is then what they say now. */
  keepsPatterns?: boolean;
  /** Set where no file may leave the disk, because Git is in the middle of something. */
  onlyWidens?: boolean;
  /** The layout's patterns and its number of files, where those are known already. */
  patterns?: string;
  fileCount?: number;
  /** The folders that were asked for. Unlike the layout, they also cover those that no commit has yet. */
  regions: readonly Region[];
  /** The folders that come and go as a whole, each with the names of its project. */
  projectRoots: ReadonlyMap<string, readonly string[]>;
  /** The submodules of which only some folders are wanted. */
  narrowed: ReadonlyMap<string, readonly string[]>;
  /** Whether to clone the submodules that the layout takes. */
  initSubmodules: boolean;
  /** `refill` also replaces the pointers that are on disk already. */
  lfs: 'download' | 'refill' | 'skip';
  settings: Pick<Settings, 'hooks' | 'sparseIndex'>;
  summary: ProjectSummary;
  /** The projects whose packages are to be installed. */
  held: readonly Installable[];
  warnings: readonly string[];
  /** Set when projects were asked for but cannot be known yet, so that the plan has the skeleton in their place. */
  incomplete?: MonosparseError;
  /** Set if the graph is what the tool said of another commit. */
  isFromOldGraph?: boolean;
  /** What the plan was read from. Undefined if the plan depends on anything else too, such as history. */
  inputs?: Inputs;
}

/** A plan that knows no project. */
export function planOfLayout(revision: Revision, layout: Layout, selection?: Selection): Plan {
  return {
    revision,
    selection,
    layout,
    regions: [],
    projectRoots: new Map(),
    narrowed: new Map(),
    initSubmodules: false,
    lfs: selection?.lfs === false ? 'skip' : 'download',
    settings: {},
    summary: {
      projects: [],
      projectsInWorkspace: 0,
      importedProjects: [],
      rootDependencies: { projects: [], files: 0 },
      lean: false,
      withoutFixtures: [],
      withoutTestImports: [],
    },
    held: [],
    warnings: [],
  };
}

/** Applies `--lfs`, which fills the pointers on disk, or `--no-lfs`, which leaves pointers from now on. */
export function withLfsFlag(plan: Plan, lfs: boolean | undefined): Plan {
  if (lfs === undefined) return plan;
  const selection = plan.selection && { ...plan.selection, lfs: lfs ? undefined : lfs };
  return { ...plan, selection, lfs: lfs ? 'refill' : 'skip' };
}

export function patternsOf({ layout, revision }: Pick<Plan, 'layout' | 'revision'>): string {
  return layout.mode === 'full' ? '/*\n' : renderPatterns(layout, revision.tree);
}
