// What the guard knows of a worktree. It is kept in the git directory, so that a script is judged without a plan.
import * as path from 'node:path';
import { guardHome } from '../../core/git/guard-home';
import type { WorkspaceKind } from '../../core/model/graph';
import type { AbsentTasks } from '../../core/model/selection';
import type { HeldProject, Presence } from '../../core/presence/presence';
import { readRecord, writeRecord } from '../../core/support/disk';
import { ALLOW_VARIABLE } from '../../core/support/variables';
import type { ScriptHooks } from '../../tools/managers/manager';

/** A package that is not whole, and whose manifest is on disk. */
export interface GuardedMember extends Presence {
  /** The programs that its scripts start with, or `node` alone where their shell can be guarded. */
  programs: string[];
  /** Its scripts that need its fixtures, though their names say that they only build. */
  testingBuilds: string[];
  /** Set if no file that it lacks would be in its pack. */
  canPack: boolean;
  /** Whether the skeleton holds all that its install scripts read. */
  canInstall: boolean;
}

/** What starts the scripts. Under `rushx` the front is a shell in each member. */
export interface ScriptRunner extends Pick<ScriptHooks, 'shellVariable' | 'ownFolder'> {
  program: string;
  front: ScriptHooks['front'] | 'member shell';
}

export interface GuardRecord {
  /** Changes with the plan that the record was made from. */
  key: string;
  /** Changes with the patterns, the selection and the config. */
  basis: string;
  /** Names the set of absent files. Undefined where the team shares cached results with full clones all the same. */
  cacheKey?: string;
  /** The workspace's folder, from the repository, like all paths here. */
  workspace: string;
  tool: WorkspaceKind;
  hasPlugin: boolean;
  checkoutCommand?: string;
  policy: AbsentTasks;
  /** Undefined where no script is guarded. */
  manager?: ScriptRunner;
  /** Set where the manager starts each script through the first `sh` on PATH, so that one shim sees them all. */
  looksUpShell: boolean;
  /** Set where the team has committed a file through which the manager loads the guard. */
  hasLoader: boolean;
  /** The system's programs that the root's scripts start with. Undefined where the root has nothing to guard. */
  rootPrograms?: string[];
  /** The folders between the root and the members that get a shim too. */
  shimFolders: string[];
  /** One of the files that the checkout lacks. */
  missingFile: string;
  held: HeldProject[];
  members: GuardedMember[];
  /** The unselected projects that have no subfolder and lack nothing, until they gain a file or folder. */
  flat: string[];
  /** Node and our command line. */
  program: string[];
  /** Where scripts cannot be stopped, and why. */
  gap?: string;
}

/** One worktree's guard. */
export interface Guard {
  /** The worktree, its git directory, and the guard's folder there. All are absolute. */
  root: string;
  gitDir: string;
  home: string;
  record: GuardRecord;
}

export type WorktreeFolders = Pick<Guard, 'root' | 'gitDir'>;

/** A shell that is guarded wherever it is started from. */
export const shellFile = (home: string): string => path.join(home, 'bin', 'sh');

export function readGuard(worktree: WorktreeFolders): Guard | undefined {
  const home = guardHome(worktree);
  const record = readRecord<GuardRecord>(path.join(home, 'guard.json'));
  return record && { root: worktree.root, gitDir: worktree.gitDir, home, record };
}

/** Where the guard cannot stop a script, and what helps. */
export function gapIn(worktree: WorktreeFolders): string | null {
  return readGuard(worktree)?.record.gap ?? null;
}

export function writeGuard({ home, record }: Guard): void {
  writeRecord(path.join(home, 'guard.json'), record);
}

/** `what` is the real path of a package's folder, or RUNNER_ALLOWED. */
export function isAllowed(what: string): boolean {
  return process.env[ALLOW_VARIABLE]?.split(path.delimiter).some((entry) => entry === '*' || entry === what) ?? false;
}

export function allowing(...entries: string[]): NodeJS.ProcessEnv {
  return { [ALLOW_VARIABLE]: [process.env[ALLOW_VARIABLE] ?? [], entries].flat().join(path.delimiter) };
}
