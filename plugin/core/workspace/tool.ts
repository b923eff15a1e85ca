// What an adapter answers. Commands ask these questions, and never which tool they are asking.
import type { Repository } from '../git/repository';
import type { Session } from '../git/session';
import type { Project, ProjectGraph, WorkspaceKind } from '../model/graph';
import type { Selector } from '../model/selection';
import type { PackageUse } from '../needs/packages';
import type { ProfileCatalog } from '../profiles/catalog';
import type { Settings } from '../profiles/settings';
import type { Revision } from '../revision/revision';
import type { MonosparseError } from '../support/errors';
import type { Projects } from './projects';

/** The projects and their graph at a revision, and the tool and the profiles that go with them. */
export interface Workspace extends Session {
  revision: Revision;
  tool: Tool;
  /** The workspace's folder, relative to the repository. */
  workspaceRoot: string;
  /** The absolute path of a file in that folder, or with no names of the folder itself. */
  pathTo: (...names: string[]) => string;
  /** The file that marks the workspace. Undefined for plain folders, which have no projects. */
  marker?: string;
  /** The folders that may hold `.sparse/`: the workspace's, then the repository's. */
  homes: readonly string[];
  settings: Settings;
  /** The folders of workspaces that were found but could not be told apart. */
  candidates: readonly string[];
  profiles: ProfileCatalog;
  /** Loaded on first use. A selection of files alone never needs them. */
  projects(): Promise<Projects>;
}

/** A committed copy of the tool's graph, as it is and as it should be. */
export interface GraphFileDraft {
  /** Relative to the repository. */
  file: string;
  text: string;
  projects: string[];
  edges: number;
  /** Whether the file differs from the tool's graph. */
  changed: boolean;
  differences: string[];
  /** The file is right, but a rewrite would add to it. */
  isOlderFormat: boolean;
  /** Other files to write with it, each with its text. */
  companions: [string, string][];
}

export interface Diagnosis {
  message: string;
  cure: string;
  severity?: 'advice';
}

/** Which projects an argument of a selector names, as in a profile. */
export type Select = (selectors: readonly Selector[]) => Promise<string[]>;

/** The tasks that a command line would run. One with no target may read any file of its project. */
export type Touched = { project: string; target?: string; isBuildStep?: boolean }[] | 'everything';

/** Whether a command of a script, which the tool cannot read, is known to need nothing that is absent. */
export type IsServed = (words: readonly string[], folder: string) => Promise<boolean>;

/** A command line of the tool's. */
export interface ToolCommand {
  /** The same words, leading to the workspace's own copy of the tool. */
  words(): string[];
  /** Whether it cannot start until the packages are installed. Undefined where that is not known. */
  needsPackages?: boolean;
  /** Set when the tool itself comes with the root's packages, and is missing. */
  lacksTool?: boolean;
  /** Set where it does as in a full clone with the skeleton alone, though `run` would still borrow for it. */
  isHarmless?: boolean;
  /** Set where what it makes leaves the repository, so that no project may be left out. */
  ships?: boolean;
  /** The projects that its words name, if it takes no others but what those need. The tool is not asked. */
  named?(graph: ProjectGraph): string[] | undefined;
  touched(graph: ProjectGraph, select: Select, isServed?: IsServed): Promise<Touched>;
  /** The command without the tasks of these projects, or those that wait for them. No words if none is left. */
  without(
    absent: ReadonlySet<string>,
    graph: ProjectGraph,
    select: Select,
  ): Promise<{ words?: string[]; skipped: string[] }>;
}

/** Runs one command of an install, in the workspace or in `folder`. */
export type RunInstall = (words: readonly string[], folder?: string) => Promise<void>;

/** What an install is to serve. */
export interface Wanted {
  projects: readonly Project[];
  /** The packages that files use without those projects declaring them. */
  uses?: readonly PackageUse[];
  /** Install as in a full clone. Left undefined, an install is whole if the last one was. */
  isWhole?: boolean;
}

export type Installable = Pick<
  Project,
  'name' | 'root' | 'subspace' | 'isStandalone' | 'missedByTests' | 'missedByChores'
>;

export interface Installer {
  /** Whether any packages are installed. */
  isInstalled(workspace: Workspace): boolean;
  isLockfile(file: string): boolean;
  /** Whether the root or one of these projects lacks a package. */
  isMissing(workspace: Workspace, projects: readonly Installable[]): Promise<boolean>;
  /** Whether an install can leave projects out, and comes out the same each time. */
  canNarrow(workspace: Workspace): Promise<boolean>;
  /** Installs as little as serves these projects and the root's tools, and leaves the lockfile alone. */
  install(workspace: Workspace, wanted: Wanted, run: RunInstall): Promise<void>;
}

/** A method whose code is slow to load imports it on use, so that a command pays only for the tool that it meets. */
export interface Tool {
  kind: WorkspaceKind;
  /** The files that mark a workspace's folder as this tool's. */
  markers: readonly string[];
  /** For a tool whose markers are found in other folders too. */
  confirm?: (revision: Revision, folder: string) => Promise<boolean>;
  /** The names of the files that `load` may read, wherever they are, so that one round trip can fetch them. */
  manifests: readonly string[];
  /** The folders whose JSON files it may read too. */
  configFolders: readonly string[];
  /** The folders that it loads from by convention, in ways that no config spells out. Every checkout holds them. */
  skeletonFolders: readonly string[];
  /** Where a new profile goes, and where our package is once installed. Both start at the workspace. */
  profilesFolder: string;
  packageFolder: string;
  load(workspace: Workspace): Promise<Projects>;
  installer: Installer;
  /** A folder of committed hooks with which an install replaces all others. */
  installedHooks?(workspace: Workspace): string | undefined;
  /** The variables that stand in for `--base` and `--head`. */
  rangeVariables?: { base: string; head: string };
  /** Undefined for a command that is not this tool's. */
  readCommand?(workspace: Workspace, words: readonly string[]): Promise<ToolCommand | undefined>;
  /** Called before these files come into the checkout, to drop what the tool noted while they were absent. */
  forgetResults?(workspace: Workspace, files: readonly string[], graph: () => Promise<ProjectGraph>): Promise<void>;
  /** For a tool whose graph cannot be read from manifests. */
  graphFile?: {
    /** Whether the tool is there to be asked. */
    canAsk(workspace: Workspace): boolean;
    /** The exact graph, whatever is on disk. */
    draft(workspace: Workspace): Promise<GraphFileDraft>;
    /** Notes what the tool sees on disk, for later plans. A broken graph is given back, since a sync may repair it. */
    learn(workspace: Workspace): Promise<MonosparseError | undefined>;
    /** Drops those notes. */
    forget(repo: Repository): Promise<void>;
  };
}
