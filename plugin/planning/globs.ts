import picomatch from 'picomatch';
import { badInput } from '../support/errors';
import { LIMITS } from '../support/limits';
import { childOf, resolveInside } from '../support/paths';
import type { FileTree } from './tree';

/** A pattern beneath a literal folder, so that the folder's own name is never taken for a pattern. */
export interface Glob {
  base: string;
  /** Empty when `base` itself is meant. */
  pattern: string;
}

export function isGlob(text: string): boolean {
  return /[*?[{]|[!@+]\(/.test(text);
}

/** Gives undefined for a pattern that leaves the repository. */
export function globFrom(folder: string, text: string): Glob | undefined {
  const segments = text.split('/');
  const firstWild = segments.findIndex(isGlob);
  const literal = firstWild === -1 ? segments : segments.slice(0, firstWild);
  const base = resolveInside(folder, literal.join('/'));
  return base === undefined ? undefined : { base, pattern: segments.slice(literal.length).join('/') };
}

export function coversWholeFolder({ pattern }: Glob): boolean {
  return pattern === '' || pattern === '**' || pattern === '**/*';
}

export function textMatcher(pattern: string): (text: string) => boolean {
  // Matching backtracks at every star.
  if ((pattern.match(/\*+/g) ?? []).length > LIMITS.globWildcards || pattern.length > LIMITS.pathLength) {
    throw badInput(
      `The pattern "${pattern.slice(0, 80)}" is too complex.`,
      `Use at most ${LIMITS.globWildcards} stars.`,
    );
  }
  const matches = picomatch(pattern, { dot: true, nonegate: true, windows: false });
  return (text) => matches(text);
}

export function pathMatcher(glob: Glob): (path: string) => boolean {
  const prefix = childOf(glob.base, '');
  const matches = coversWholeFolder(glob) ? (): boolean => true : textMatcher(glob.pattern);
  return (path) =>
    (glob.pattern === '' && path === glob.base) || (path.startsWith(prefix) && matches(path.slice(prefix.length)));
}

export function filesMatching(tree: FileTree, glob: Glob): string[] {
  if (glob.pattern === '' && tree.entry(glob.base)) return [glob.base];
  const staysShallow = !coversWholeFolder(glob) && !/\/|\*\*/.test(glob.pattern);
  const entries = staysShallow ? tree.children(glob.base).entries : tree.entriesUnder(glob.base);
  return entries.map((entry) => entry.path).filter(pathMatcher(glob));
}
