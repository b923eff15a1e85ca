/**
 * How a string is used, which decides how far we believe that it is a path.
 * - `load`: a module or a base config, which may lack its extension or name a package.
 * - `argument`: a word of a command, or a task's option.
 * - `path`: something that the file's format says is a path.
 * - `package`: a local dependency, which is installed from that folder.
 * - `import`: what a source or a stylesheet loads.
 * - `name`: a package that a tool is told to load, perhaps by a short form of its name.
 * - `plugin`: a string of a source that looks like the name of a plugin or a preset.
 * - `program`: the first word of a package's script.
 * - `listing`: the projects whose configs a tool loads.
 * - `text`: any other string.
 */
export type Use =
  'load' | 'argument' | 'path' | 'package' | 'import' | 'name' | 'plugin' | 'program' | 'listing' | 'text';

/** A string in a file that may name another. */
export interface Mention {
  text: string;
  use: Use;
  /** Worked out on demand, since few strings turn out to be paths. */
  line: () => number;
  /** A further folder that it may start at, from the workspace. */
  from?: string;
  /** Set in a package's script that only does housekeeping. No build or test needs what it names. */
  isOfChore?: boolean;
  /** In a tsconfig, the setting that has it. */
  setting?: string;
  /** For a tsconfig's base, the settings that it does not hand down. */
  replaces?: readonly string[];
}

/** Stand for what a file computes. A path that starts with an unknown part may start anywhere. */
export const HERE = '\u{e000}';
export const UNKNOWN = '\u{e001}';

/** Whether a script of this name only does housekeeping, such as to publish, lint or format. */
export function isChore(script: string): boolean {
  return /^(ci:)?(pre|post)?(pack|publishOnly|publish|release|version|changeset|changelog|deploy|lint|format)([:-]|$)/.test(
    script,
  );
}

/** Under these keys a path is written to or left out, or is prose. */
export function isPassedOver(key: string): boolean {
  return /ignore|exclude|^out(put|dir|file|$)|(cache|coverage|reports?)(dir|location|path)|^(description|summary|\$schema)$/i.test(
    key,
  );
}

/** Under these keys a tool is given packages to load. */
export function namesPackages(key: string): boolean {
  return /^(extends|require|import|types|prettier|stylelint|changelog)$|(preset|plugin|parser|environment|transform|resolver|reporter|runner|loader|processor|syntax|adapter|addon)s?$|^setupFiles/i.test(
    key,
  );
}

/** Under these keys Vitest, Jest and their like are given the projects whose configs they load. */
export function listsProjects(key: string): boolean {
  return /^(projects?|workspace)$/.test(key);
}
