/**
 * How a string is used, which decides how far we believe that it is a path.
 * - `load`: a module or a base config, which may lack its extension or name a package.
 * - `argument`: a word of a command, or a task's option.
 * - `path`: something that the file's format says is a path.
 * - `package`: a local dependency, which is installed from that folder.
 * - `text`: any other string.
 */
export type Use = 'load' | 'argument' | 'path' | 'package' | 'text';

/** A string in a file that may name another. */
export interface Mention {
  text: string;
  use: Use;
  /** Worked out on demand, since few strings turn out to be paths. */
  line: () => number;
  /** A further folder that it may start at, from the workspace. */
  from?: string;
}

/** Stand for what a file computes. A path that starts with an unknown part may start anywhere. */
export const HERE = '\u{e000}';
export const UNKNOWN = '\u{e001}';

/** Under these keys a path is written to or left out, or is prose. */
export function isPassedOver(key: string): boolean {
  return /ignore|exclude|^out(put|dir|file|$)|(cache|coverage|reports?)(dir|location|path)|^(description|summary|\$schema)$/i.test(
    key,
  );
}
