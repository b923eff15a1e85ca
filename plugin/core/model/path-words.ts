// Which paths a line of any text file names. The commit hook's awk splits lines by the same characters.

/** With `]`, these end a path. A space does too, though the line is also read as if it did not. */
export const SEPARATORS = `[\\"'\`,;:(){}<>|=*#!$&\\t\\r`;

const SPLITTERS = [new RegExp(`[\\]${SEPARATORS} ]+`), new RegExp(`[\\]${SEPARATORS}]+`)];

/**
 * The words that may be paths. One without a slash is too often just a word, so it counts only where it is all that the
 * line says, as a key in a lockfile or an item of a list is.
 */
export function pathWords(line: string): string[] {
  const [words = [], phrases = []] = SPLITTERS.map((splitter) =>
    line
      .replace(/\\+/g, '/')
      .split(splitter)
      .map((word) => word.replace(/^[- ]+/, '').replace(/(?<![. ])[. ]+$/, ''))
      .filter(Boolean),
  );
  return [...new Set([...words, ...phrases])].filter((word) => word.includes('/') || words.length === 1);
}

export const LOCKFILE_OR_MANIFEST = /(^|\/)(package\.json|[^/]*(\block\b|shrinkwrap)[^/]*)$/;
