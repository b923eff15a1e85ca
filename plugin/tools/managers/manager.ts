// What a package manager works on, and how one is described. Each has one such description, in its own folder, and no other
// code tests its name.
import type { Data } from '../../core/needs/config-data';
import type { Json } from '../../core/support/values';
import type { IsServed, RunInstall, ToolCommand, Workspace } from '../../core/workspace/tool';

export interface Package {
  folder: string;
  manifest: Json;
}

/** Both lists hold folders. */
export interface Edges {
  /** What the manager's own graph has. */
  dependencies: string[];
  /** What an install links all the same, so that a build needs it. */
  links: string[];
}

export interface Member extends Package, Edges {
  /** The manifest's path and content. */
  file: string;
  data: Data;
}

export interface Packages {
  manager: Manager;
  root: Member;
  members: Member[];
  /** Undefined where there is none, or it is past the limit of size. */
  readLockfile(): Promise<{ providersOf(name: string): string[] } | undefined>;
  /** The folders of the members whose files an install copies. */
  injected: readonly string[];
  /** These folders' packages and all that an install links to them, the root's own aside. */
  closure(folders: Iterable<string>): Member[];
}

/** A member is called by its folder, from the workspace. No other package's id is a member's folder. */
export interface LockedPackage {
  id: string;
  /** The name by which any member can load it, where the manager hoists it. */
  hoistedAs?: string;
  needs: string[];
  /** Set for the copy that pnpm makes of an injected member: that member's folder. */
  copies?: string;
}

/** A package's folder, from the workspace, and the dependency that is not locked as it is declared. */
export interface LockfileDrift {
  folder: string;
  name: string;
}

/** Where a command line is typed. */
export interface WhereTyped {
  workspace: Workspace;
  packages: Packages;
  /** From the repository. */
  folder: string;
  isServed?: IsServed;
}

/** What a command does in each package that it takes. */
export interface Action {
  /** `program` runs something else than a script, and `files` reads the package's files itself, as a pack does. */
  kind: 'looks' | 'installs' | 'script' | 'program' | 'files';
  /** Each comes with its pre and post scripts. */
  scripts: readonly string[];
  /** What is appended to the script. */
  args: readonly string[];
}

export interface Call extends Action {
  member: Member;
}

export interface CommandReading extends Partial<
  Pick<ToolCommand, 'words' | 'needsPackages' | 'lacksTool' | 'without'>
> {
  /** Whether flags or arguments choose the packages. If not, it is the one that the command is typed in. */
  selects: boolean;
  calls(): Promise<Call[] | 'everything'>;
}

/** How a workspace's globs take members. */
export interface MemberRules {
  /** The manifests that make a folder a package, the preferred one first. */
  manifests: readonly string[];
  /** The file that lists the members under `packages`, where package.json does not. */
  listFile?: string;
  /** The glob in the usual form, or undefined for a spelling with which the manager finds nothing. */
  respell?(written: string): string | undefined;
  /** `ignored` is for a manager that knows no `!`. With `revocable`, a later glob that falls under one cancels it. */
  exclusions?: 'ignored' | 'revocable';
  /** Set where a member may list members of its own. */
  nests?: boolean;
  needsNameAndVersion?: boolean;
}

/** Which of a manifest's dependencies lead to a member. */
export interface EdgeSpecs {
  /** A later field overrules an earlier one. */
  fields: readonly string[];
  /** What `*` takes beyond the versions that satisfy it: a prerelease, or also a member with no version. */
  starTakes?: 'prereleases' | 'anything';
  /** Whether its own graph has an edge for a `file:` path. */
  seesPaths?: boolean;
  /** Whether `workspace:` may hold a path from the root, and `npm:` a plain range. */
  hasProtocols?: boolean;
  /** Whether an `npm:` alias, or `latest`, links a member as a range does. */
  linksAliases?: boolean;
}

export interface LockfileRules {
  /** The preferred one first. */
  names: readonly string[];
  /** What fails without the manifests of all members, where there is a lockfile. */
  needsMembersFor: 'every command' | 'a plain install';
  /** False where it has no entries for the members, so that their manifests are read with it. */
  locksMembers?: boolean;
  /** Whether a frozen install fails unless every member that it locks is there. */
  checksEveryMember?: boolean;
  /** The packages in it. Folders start at the workspace. */
  read?(text: string, members: readonly Package[]): LockedPackage[];
  /** Most of a lockfile is the registry's packages, of which few lead to a member. For the links, the rest will do. */
  partWithMembers?(text: string, members: readonly Package[]): string;
  /** Where it disagrees with the manifests, for a manager whose frozen install lets that pass. */
  drift?(text: string, packages: readonly Package[]): LockfileDrift[];
  /** The files to rewrite so that it locks these members alone. Undefined where it has to stay whole. */
  prune?(workspace: Workspace, packages: Packages, kept: readonly Member[]): Promise<Map<string, string> | undefined>;
}

/** The words that follow the program. None of these installs changes the lockfile. */
export interface InstallWords {
  locked: readonly string[];
  /** With no lockfile, none is written. */
  unlocked: readonly string[];
  /** Adds a development dependency to the root. */
  add: readonly string[];
  /** Keeps it from installing the workspace above a package that stands alone. */
  alone?: readonly string[];
  /** The install of the root and these members alone. `whole` are the words of a whole one. */
  filtered?(whole: readonly string[], filter: InstallFilter): string[] | undefined;
  /** Says why `filtered` gave nothing, as the subject of a sentence. */
  unfiltered?: string;
  /** Rewrites a stale lockfile or fails, and runs no script. It is for a manager whose filtered install would let that pass. */
  lockfileCheck?(manager: Manager): string[];
  /** For a manager that runs every install script or none. It then runs none, and this runs those of the wanted members. */
  runScripts?(
    workspace: Workspace,
    program: readonly string[],
    root: Member,
    wanted: readonly Member[],
    run: RunInstall,
  ): Promise<void>;
  /** Set where it links no member at the top, and so does nothing for one without dependencies or scripts. */
  skipsBareMembers?: boolean;
}

export interface InstallFilter {
  packages: Packages;
  wanted: readonly Member[];
  /** The wanted members that no other of them depends on. A short command line suits Windows. */
  outermost: readonly Member[];
  /** A member's folder, from the workspace. */
  folderOf: (member: Member) => string;
  lockfileText: () => string;
}

/** How the manager starts a script, and so where the guard can step in. */
export interface ScriptHooks {
  /** With `path` it puts node_modules/.bin on PATH. With `metadata` it prefers a cached copy of the manifest. `plugin` loads ours. */
  front: 'path' | 'metadata' | 'plugin';
  /** Whether it starts each script through the first `sh` on PATH. */
  looksUpShell?(manager: Manager): boolean;
  /**
   * Set where it replaces its command line with a title, so that the words have to be put together again. They then name the
   * member by a flag, and have `--` before the script's arguments.
   */
  hidesWords?: boolean;
  /** Set where it runs the members' scripts one after the other, so that a stop leaves none under way. */
  isSerial?: boolean;
  /** The variable that names the shell for scripts. */
  shellVariable?: string;
  /** Without this folder it takes node_modules for another manager's, and deletes it. */
  ownFolder?: string;
  /** Set where an install empties the node_modules of the root and of each member. */
  wipesPackages?: boolean;
  /** The committed file through which it can load the guard. For package.json, `script` is the one that follows each install. */
  loader: { file: 'package.json' | '.pnpmfile.cjs' | '.yarnrc.yml'; script?: string };
}

export interface ManagerKind {
  /** The program, which `packageManager` names too. */
  program: string;
  /** Its program that runs the program of a package. */
  launcher?: string;
  /** For messages, where the program's name would not tell it from another. */
  title?: string;
  /** Its own settings, in YAML. */
  settingsFile?: string;
  /** Whether a plain range takes a member that satisfies it, rather than the registry's package. The default is yes. */
  linksRanges?(manager: Omit<Manager, 'linksRanges'>): boolean;
  /** The release that the repository has committed, from the workspace. */
  committedRelease?(manager: Manager): string | undefined;
  /** Tells this manager from another that goes by the same program, by what `--version` prints. */
  isOwnVersion?(printed: string): boolean;
  hasCorepack: boolean;
  /** Set where `build` and `test` are commands of its own, and so not short for running those scripts. */
  hasOwnBuildAndTest?: boolean;
  members: MemberRules;
  edges: EdgeSpecs;
  lockfile: LockfileRules;
  install: InstallWords;
  scripts: ScriptHooks;
  /** What the words after the program start. Undefined where that cannot be known. */
  readCommand(where: WhereTyped, args: readonly string[]): Promise<CommandReading | undefined>;
}

/** A manager as one folder has set it up. */
export interface Manager {
  kind: ManagerKind;
  /** The major version that package.json declares, or NaN. */
  major: number;
  /** Relative to the repository. Undefined where none is committed. */
  lockfile?: string;
  /** The root package.json. */
  manifest: Json;
  /** The globs of the members' folders, from the workspace. */
  patterns: string[];
  /** What its `settingsFile` holds. */
  settings: Json;
  /** What .npmrc holds. It is read only for a manager with a `listFile`, which takes settings from both. */
  npmrc: Json;
  linksRanges: boolean;
  /** Set where only lerna.json lists the members, so that the manager installs none of them. */
  leavesMembers?: boolean;
}
