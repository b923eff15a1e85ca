// A list of the projects may name each by its package or its folder, with no path. Such a word is often just a word, so it
// counts as an entry only where the file names another project in the same way. Pure.
import { LOCKFILE_OR_MANIFEST, SEPARATORS } from '../../core/model/path-words';
import type { Absence } from './absence';
import type { Edit } from './lines';

/** A word is split as in `pathWords`, and also ends before the `@` of a version. */
const WORD = new RegExp(`@?[^\\]${SEPARATORS} @]+`, 'g');

interface Entry {
  /** The folders of the projects that go by this word. */
  roots: readonly string[];
  /** The text before the word, which the entries of one list share. */
  slot: string;
}

/** A scoped name is surely a package's. So before it, the words may differ from entry to entry, as in a list of imports. */
function shapeOf(left: string, isScoped: boolean): string {
  const isProse = /^[\w ,.]*["'`]?$/.test(left);
  return left.replace(isScoped && !isProse ? /\w[\w ]*/g : /\d+/g, '_');
}

/** A word within a sentence is no entry. */
function entriesOn(line: string, absence: Absence): Entry[] {
  let start: string | undefined;
  return Array.from(line.matchAll(WORD)).flatMap(({ 0: word, index }) => {
    const isScoped = word.startsWith('@');
    const roots = absence.projectsNamed(isScoped ? word.split('/', 2).join('/') : word);
    const left = line.slice(0, index);
    if (roots.length === 0 || (!isScoped && start === undefined && /[a-z] +[[(`]?$/i.test(left))) return [];
    start ??= shapeOf(left, isScoped);
    return { roots, slot: `${start}\0${/["'`]$/.exec(left)?.[0] ?? ''}` };
  });
}

/** For each slot, the projects in it. */
function listsIn(entries: readonly Entry[]): Map<string, Set<string>> {
  const lists = new Map<string, Set<string>>();
  for (const { slot, roots } of entries) lists.set(slot, new Set([...(lists.get(slot) ?? []), ...roots]));
  return lists;
}

/** The folders of the absent projects whose entries the edit takes out. */
export function lostEntries(absence: Absence, { path, before, after }: Edit): string[] {
  // A lockfile or a manifest names dependencies, and lists the members by their paths.
  if (LOCKFILE_OR_MANIFEST.test(path)) return [];
  const [old = [], now = []] = [before, after].map((text) =>
    text.split('\n').flatMap((line) => entriesOn(line, absence)),
  );
  const [oldLists, named] = [listsIn(old), new Set(now.flatMap(({ roots }) => roots))];
  const isAbsent = (root: string): boolean => absence.absentProjectOf(root) === root;
  const isLost = ({ roots, slot }: Entry): boolean => {
    const list = [...(oldLists.get(slot) ?? [])];
    return roots.every((root) => isAbsent(root) && !named.has(root)) && list.some((root) => !roots.includes(root));
  };
  return [...new Set(old.filter(isLost).flatMap(({ roots }) => roots))];
}
