// What a trace of files starts from, and what it finds.
import type { Origin } from '../model/assemble';
import type { Mention } from './mention';

/** A folder that the checkout must hold, and what says so. */
export interface Need extends Origin {
  folder: string;
  /** False when just the files directly in it are needed. */
  isWhole: boolean;
  /** Set where this one file of the folder would do. */
  only?: string;
  /** Set for fixtures that a test or a config names without loading them. No build reads those. */
  isForTests?: boolean;
  /** Set for what only a housekeeping script names. */
  isOfChore?: boolean;
}

/** A need, with the project that it is for. Those of the skeleton have none. */
export interface ProjectNeed extends Need {
  project?: string;
  /** Set for the config of a project that a root config lists, and for what that loads. */
  isListed?: boolean;
}

/** A project whose code a file loads, so that it must be there with all that it needs itself. */
export interface Import extends Origin {
  project: string;
  /** Set for a source's import. If that names a dependency it brings nothing, since a selector may leave dependencies out. */
  isOfSource?: boolean;
}

/** Files to start from, on behalf of one project or of the skeleton. */
export interface Seed {
  /** The folder that is on disk whole anyway. Undefined for the skeleton, which takes only what it must. */
  own?: string;
  /** The folders that their commands run in. */
  homes: readonly string[];
  files: readonly string[];
  /** Strings that are already read, as from a tool's own graph. */
  mentions?: readonly { file: string; via?: Origin; mentions: readonly Mention[] }[];
  /** Set for a project that nobody has asked for by itself. What its housekeeping scripts name is noted, and not followed. */
  isDependency?: boolean;
  /** Take only single files, which is all that loading a config takes. */
  loadsOnly?: boolean;
  /** Set for what installs a package, selected or not. That brings folders, but never a project or a package. */
  isOfInstall?: boolean;
  /** The folders that loading a workspace package takes, for where it is not to come as a project. */
  foldersBehind?: (specifier: string) => string[];
}
