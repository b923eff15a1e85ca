import type { Skeleton } from '../model/assemble';
import type { Glob } from '../model/globs';
import { ProjectGraph, type WorkspaceKind } from '../model/graph';
import type { Import, Need, Seed } from '../needs/need';

/** What changed between a merge base and a revision. */
export interface ChangeSet {
  base: string;
  head: string;
  files: readonly { path: string; isDeleted: boolean; isUnstaged: boolean }[];
  /** Whether the other side is the working tree, so that the workspace's own tool can be asked. */
  isWorkingTree: boolean;
  /** A file at the merge base and now. */
  readBoth(path: string): Promise<[Buffer | undefined, Buffer | undefined]>;
}

/** What a tool's adapter reads of a workspace. */
export interface Projects {
  graph: ProjectGraph;
  /** What every checkout holds, beside its part of each project. */
  skeleton: Skeleton;
  /** What a lean checkout keeps of an absent project. Undefined where the tool needs all its top-level files. */
  manifests?: {
    names: readonly string[];
    /** Without them, a plain install drops the project from the lockfile. A frozen one does not mind. */
    neededBy: 'every command' | 'a plain install' | 'nothing';
    /** More files to read for the skeleton, for what they need of the top levels that are left out. */
    seeds?(): Promise<Seed[]>;
  };
  /** What was found wrong with the config while the projects were loaded. */
  warnings?: readonly string[];
  /** Set when the projects cannot be known yet. It says why, and what to run. */
  unknownGraph?: { message: string; hint: string };
  /** Set where the graph file is too old to say which tasks the absent projects have. */
  lacksTargets?: boolean;
  /** Set when the graph comes from a run of the tool, and so may differ at a commit that changes only sources. */
  isOfOneCommit?: boolean;
  /** Set where there is no graph file: the commit at which the tool was last asked. */
  askedAt?: string;
  /** The tool's own default for `--base`. */
  defaultBase?: string;
  /** What these projects read outside their folders. */
  inputsOf(names: readonly string[]): Promise<Map<string, Glob[]>>;
  /** Files of the tool's own to read for the skeleton, beyond the root's configs and the hooks. */
  seeds?: readonly Seed[];
  /** The projects that an install links to this one, though the graph has no edge to them. */
  linkedTo?(project: string): Import[];
  /** Where the tool's own files ask for what the plan took from them. For `why`, so it may take its time. */
  storedNeeds?(projects: readonly string[]): Promise<Need[]>;
  /** The file and line at which a project names one that it awaits. */
  whereAwaited?(project: string, awaited: string): Promise<string>;
  /** The projects that the changes touch directly. */
  changedProjects(changes: ChangeSet, warnings: string[]): Promise<string[]>;
  /** The installed tool's own answer, for a tool that can see more than the files that we read. */
  liveAffected?(changes: ChangeSet): Promise<Affected | undefined>;
  /** Whether the tool loads our plugin. Undefined for a tool that takes none. */
  hasPlugin?: boolean;
  /** How `checkout` is typed through that plugin. */
  checkoutCommand?: string;
  /** Projects that every checkout holds with their dependencies, though none selects them. */
  standing?: readonly string[];
  /** What the skeleton holds for a reason that no trace finds. A lean one does without. */
  needs?: readonly Need[];
  /** A message for each project that was moved, renamed or removed while part of what that concerns was absent. */
  halfMoved?(): Promise<string[]>;
}

export interface Affected {
  graph: ProjectGraph;
  /** Touched directly. */
  changed: string[];
  projects: string[];
}

export function mergeSkeletons(...parts: readonly Partial<Skeleton>[]): Skeleton {
  const all = (key: keyof Skeleton): string[] => parts.flatMap((part) => part[key] ?? []);
  return {
    whole: all('whole'),
    topLevel: all('topLevel'),
    conventional: all('conventional'),
    excluded: all('excluded'),
    files: all('files'),
  };
}

export function ownersOf(graph: ProjectGraph, changes: ChangeSet): string[] {
  return changes.files.flatMap((file) => graph.ownerOf(file.path)?.name ?? []);
}

export function noProjects(root: string, kind: WorkspaceKind = 'folders'): Projects {
  return {
    graph: new ProjectGraph({ kind, root, projects: [] }),
    skeleton: { whole: [], topLevel: [] },
    inputsOf: () => Promise.resolve(new Map()),
    changedProjects: () => Promise.resolve([]),
  };
}
