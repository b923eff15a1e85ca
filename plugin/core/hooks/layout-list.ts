// What is checked out and which projects are absent, written so that a hook's shell code can look paths up.
import { patternsFile, privatePath, type Repository } from '../git/repository';
import { joinRecords, splitRecords } from '../git/run';
import type { Layout } from '../model/layout';
import type { FileTree } from '../model/tree';
import { exists, lstat, readText, remove, writeAtomically } from '../support/disk';
import { baseName } from '../support/paths';
import { unique } from '../support/text';

/** The folder of each project, with its names and whether the plan holds it. */
export type ProjectRoots = ReadonlyMap<string, { names: readonly string[]; isHeld: boolean }>;

/**
 * A line is a letter and a path: a whole folder (W), a folder's top level (T), a single file (F), or the root of a
 * project that is held (H) or absent (A), followed by its names (n if held, else N). A path that Git has quoted is never found, and so starts Node.
 */
const LOOKUPS = String.raw`
NR == FNR { known[$0]; next }
function parent(p) { return sub(/\/[^\/]*$/, "", p) ? p : "" }
function is_whole(p) { for (; !(("W" p) in known); p = parent(p)) if (p == "") return 0; return 1 }
function is_held(p) { return ("F" p) in known || ("T" parent(p)) in known || is_whole(p) }
function in_absent_project(p) {
  for (; p != "" && !(("H" p) in known); p = parent(p)) if (("A" p) in known) return !is_whole(p)
  return 0
}`;

/** Defines two shell functions. `by_layout` runs an awk program on its input, and `any_outside` takes a list of files. */
export const BY_LAYOUT = `by_layout() { LC_ALL=C awk '${LOOKUPS}
'"$1" "$own/layout" -; }
any_outside() { ! by_layout '!is_held($0) { exit 1 }'; }`;

const listFile = (repo: Repository): string => privatePath(repo, 'layout');

/** Only a worktree in which the hooks are to act has a layout list. */
export function hasLayoutList(repo: Repository): boolean {
  return exists(listFile(repo));
}

export function removeLayoutList(repo: Repository): void {
  ['layout', 'partial-folders', 'last-index'].forEach((name) => remove(privatePath(repo, name)));
}

export function readProjectRoots(repo: Repository): ProjectRoots | undefined {
  const text = readText(listFile(repo));
  if (text === undefined) return undefined;
  return new Map(
    Array.from(text.matchAll(/^([AH])(.*)((?:\n[nN].*)*)/gm), ([, letter, root = '', names = '']) => [
      root,
      { names: splitRecords(names, '\n').map((line) => line.slice(1)), isHeld: letter === 'H' },
    ]),
  );
}

export function writeLayoutList(repo: Repository, layout: Layout, tree: FileTree, roots: ProjectRoots): void {
  const submodules = tree.submodules().flatMap(({ path }) => (layout.holds(path) ? path : []));
  const lines = [
    ...[...layout.whole, ...submodules].map((folder) => `W${folder}`),
    ...[...layout.topLevel].map((folder) => `T${folder}`),
    ...[...layout.files].map((file) => `F${file}`),
    ...layout.entriesByGlob(tree).map(({ path }) => `F${path}`),
    ...[...roots].flatMap(([root, { names, isHeld }]) => [
      (isHeld ? 'H' : 'A') + root,
      ...unique(names, [baseName(root)]).map((name) => (isHeld ? 'n' : 'N') + name),
    ]),
  ];
  // An empty list would make awk take its input for the list.
  const text = joinRecords(['#', ...lines], '\n');
  const [listedAt = 0, patternsAt = 0] = [listFile(repo), patternsFile(repo)].map((file) => lstat(file)?.mtimeMs);
  if (listedAt >= patternsAt && readText(listFile(repo)) === text) return;
  // In a cone, whatever is outside lies in a subfolder of one of these.
  const partial = [...layout.topLevel].map((folder) => `./${folder}`.replace(/\/$/, ''));
  if (layout.mode === 'files' || layout.globs.all.length > 0) remove(privatePath(repo, 'partial-folders'));
  else writeAtomically(privatePath(repo, 'partial-folders'), joinRecords(partial));
  remove(privatePath(repo, 'nothing-outside'));
  writeAtomically(listFile(repo), text);
}
