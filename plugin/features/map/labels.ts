// A name for a tile that is too small for it. Pure.

/** Drops the leading words that several siblings share, since a row of "babel-pl…" tells nothing. What is left is no other's end. */
export function shortened(name: string, siblings: readonly string[], letters: number): string {
  let start = 0;
  for (const { index } of name.matchAll(/(?<=.)[-_.](?=.)/g)) {
    const [head, tail] = [name.slice(0, index + 1), name.slice(index)];
    if (name.length - start <= letters || siblings.filter((other) => other.startsWith(head)).length < 3) break;
    if (siblings.filter((other) => other.endsWith(tail)).length > 1) break;
    start = head.length;
  }
  return start === 0 ? name : `…${name.slice(start)}`;
}

/** With fewer, the ellipses would take most of the room. */
const LETTERS_AT_LEAST = 6;

/** How many of `lines` a name can use: none if too little of it would show, and several only if no word has to be broken. */
export function linesFor(name: string, letters: number, lines: number): number {
  if (name.length <= letters) return 1;
  if (lines > 1 && name.split(/(?<=[- ])/).every((word) => word.length <= letters)) return lines;
  return letters < LETTERS_AT_LEAST ? 0 : 1;
}
