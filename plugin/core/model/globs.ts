import picomatch from 'picomatch';
import { withinTime } from '../support/deadline';
import { badInput, type MonosparseError } from '../support/errors';
import { LIMITS } from '../support/limits';
import { childOf, isWithin, parentOf, resolveInside, withAncestors } from '../support/paths';
import { remembered } from '../support/values';
import type { Children, FileTree } from './tree';

/** A pattern beneath a literal folder, so that the folder's own name is never taken for a pattern. */
export interface Glob {
  base: string;
  /** Empty when `base` itself is meant. */
  pattern: string;
}

/** Parentheses alone are part of a name, as in a route group of Next.js. */
const SCANNING = { nonegate: true, noparen: true };

export const isGlob = (text: string): boolean => picomatch.scan(text, SCANNING).isGlob;

/** Gives undefined for a pattern that leaves the repository. */
export function globFrom(folder: string, text: string): Glob | undefined {
  const scanned = picomatch.scan(text, SCANNING);
  const base = resolveInside(folder, scanned.base);
  return base === undefined ? undefined : { base, pattern: scanned.glob };
}

export function coversWholeFolder({ pattern }: Glob): boolean {
  return pattern === '' || pattern === '**' || pattern === '**/*';
}

function tooComplex(pattern: string): MonosparseError {
  return badInput(
    `The pattern "${pattern.slice(0, 80)}" is too complex.`,
    `Use at most ${LIMITS.globWildcards} stars, and few stars or alternatives within one name.`,
  );
}

/** Matching backtracks at every star, group and set of alternatives. With few of them it cannot run away. */
function mayRunAway(pattern: string): boolean {
  return pattern.includes('(') || (pattern.match(/\*+|\{/g) ?? []).length > 3;
}

const compiled = new Map<string, (text: string) => boolean>();

export function textsMatching(pattern: string, texts: readonly string[], takesDots = true): string[] {
  // The stars of a list of whole patterns, such as Nx's plugins join in braces, do not multiply.
  const alternatives = /^\{([^]*)\}$/.exec(pattern)?.[1]?.split(',') ?? [pattern];
  const hasTooManyStars = alternatives.some((one) => (one.match(/\*+/g) ?? []).length > LIMITS.globWildcards);
  if (hasTooManyStars || pattern.length > LIMITS.pathLength) throw tooComplex(pattern);
  const filter = (): string[] => {
    const options = { dot: takesDots, nonegate: true, windows: false };
    const matches = remembered(compiled, `${takesDots} ${pattern}`, () => picomatch(pattern, options));
    return texts.filter((text) => matches(text));
  };
  const matched = mayRunAway(pattern) ? withinTime(LIMITS.globMilliseconds, filter) : filter();
  if (!matched) throw tooComplex(pattern);
  return matched;
}

export function pathsMatching(glob: Glob, paths: readonly string[]): string[] {
  const prefix = childOf(glob.base, '');
  const beneath = paths.filter((path) => path.startsWith(prefix) || (glob.pattern === '' && path === glob.base));
  if (coversWholeFolder(glob) || beneath.length === 0) return beneath;
  const relative = beneath.map((path) => path.slice(prefix.length));
  return textsMatching(glob.pattern, relative).map((rest) => prefix + rest);
}

export function matchesAny(globs: readonly Glob[], paths: readonly string[]): boolean {
  return globs.some((glob) => pathsMatching(glob, paths).length > 0);
}

/**
 * The entries and folders that a glob could match. It goes name by name for as long as it can, so that a pattern for one
 * file of each project does not list all their files.
 */
export function entriesNear(tree: FileTree, { base, pattern }: Glob): Children {
  const { parts = [] } = picomatch.scan(pattern, { parts: true, nonegate: true });
  const [first = pattern, ...rest] = parts;
  if (pattern === '' || /\*\*|\/|^\.\.?$/.test(first)) {
    const entries = tree.entriesUnder(base);
    const folders = withAncestors(entries.map(({ path }) => parentOf(path)));
    return { entries, folders: [...folders].filter((folder) => folder !== base && isWithin(base, folder)) };
  }
  if (rest.length === 0) return tree.children(base);
  const near = pathsMatching({ base, pattern: first }, tree.children(base).folders).map((folder) =>
    entriesNear(tree, { base: folder, pattern: rest.join('/') }),
  );
  // `a/**` matches `a` too.
  const all = rest[0] === '**' ? [tree.children(base), ...near] : near;
  return { entries: all.flatMap((one) => one.entries), folders: all.flatMap((one) => one.folders) };
}

export function filesMatching(tree: FileTree, glob: Glob): string[] {
  if (glob.pattern === '' && tree.entry(glob.base)) return [glob.base];
  const near = entriesNear(tree, glob).entries.map(({ path }) => path);
  return pathsMatching(glob, near);
}
