// Lets a hook see, without starting Node, that nothing the plan was read from has changed. In any doubt it starts Node.
import * as path from 'node:path';
import type { TreeQuestions } from '../../planning/tree';
import { ALL_NAMES, FILE_NAMES, FOLDER_STAMP, listFolder, remove, writeAtomically } from '../../support/disk';
import { privatePath } from '../repository';
import type { Repository } from '../repository';
import { joinRecords } from '../run';

/** What a plan was read from. */
export interface Sources {
  commit: string;
  /** Every file on disk that was read, or looked for in vain. */
  stamps: readonly (readonly [string, string])[];
  questions: TreeQuestions;
}

/**
 * `known` has the commit, and then a line for each path, after a letter: R was read, P was looked up, C had its children
 * listed, U everything under it, N is a name that was searched for, and L was in a folder that was listed on disk.
 */
const VERDICT = String.raw`
function parent(file) { return sub("/[^/]*$", "", file) ? file : "" }
NR == FNR { known[$0]; next }
!/^:/ { if (("L" $0) in known) next; exit 1 }
{ file = substr($0, index($0, "\t") + 1); name = file; sub(".*/", "", name) }
file ~ /^"/ || $1 ~ /^:1[26]0/ || $2 ~ /^1[26]0/ { exit 1 }
$5 == "M" { if ($2 != "040000" && ("R" file) in known) exit 1; next }
("P" file) in known || ("C" parent(file)) in known || ("N" name) in known || "U" in known { exit 1 }
{ for (; file != ""; file = parent(file)) if (("U" file) in known) exit 1 }`;

/** Defines the shell function `plan_holds`. The time of `known` is when the files were last seen unchanged. */
export const PLAN_HOLDS = `look() { [ ! -s "$watch/$1" ] || xargs -0 sh -c "$2" "$watch/known" <"$watch/$1"; }
plan_holds() {
  watch=$(git rev-parse --git-dir)/monosparse/watch
  [ -f "$watch/known" ] && read -r commit <"$watch/known" || return
  [ -z "$(look present 'find -H "$@" -prune ! -type d -cnewer "$0"' 2>&1 || echo gone)" ] &
  edits=$!
  [ -z "$(look absent 'find -H "$@" -prune' 2>/dev/null)" ] &
  arrivals=$!
  {
    GIT_NO_LAZY_FETCH=1 GIT_INDEX_FILE= git -c core.quotePath=false diff-tree -t --no-renames --ignore-submodules=none "$commit" HEAD -- || echo failed
    look listed 'find -H "$@" -mindepth 1 -maxdepth 1' || echo gone
  } 2>/dev/null | LC_ALL=C awk '${VERDICT}' "$watch/known" - 2>/dev/null && wait $edits && wait $arrivals
}`;

export function stopWatching(repo: Repository): void {
  remove(privatePath(repo, 'watch', 'known'));
}

export function watch(repo: Repository, { commit, stamps, questions }: Sources): void {
  stopWatching(repo);
  const inside = `${repo.root}${path.sep}`;
  const forShell = (file: string): string =>
    (file.startsWith(inside) ? `./${file.slice(inside.length)}` : file).replaceAll(path.sep, '/');
  const lists = { present: [] as string[], absent: [] as string[], listed: [] as string[] };
  const known = [commit];
  for (const [file, stamp] of stamps) {
    const ending = [ALL_NAMES, FILE_NAMES].find((mark) => file.endsWith(mark));
    const names = ending ? listFolder(file.slice(0, -ending.length)) : [];
    const word = forShell(ending ? file.slice(0, -ending.length) : file).replace(/\/$/, '');
    lists[names.length > 0 ? 'listed' : stamp === '' ? 'absent' : 'present'].push(word);
    for (const name of names) known.push(`L${word}/${name}`);
    if (!ending && stamp !== FOLDER_STAMP) known.push(`R${word.slice('./'.length)}`);
  }
  const letters = { P: questions.paths, C: questions.childrenOf, U: questions.everythingUnder, N: questions.names };
  for (const [letter, paths] of Object.entries(letters)) paths.forEach((one) => known.push(letter + one));
  for (const [name, files] of Object.entries(lists)) {
    writeAtomically(privatePath(repo, 'watch', name), joinRecords(files));
  }
  // A name with a line break is quoted in Git's diff, which is a doubt.
  writeAtomically(privatePath(repo, 'watch', 'known'), joinRecords(known, '\n'));
}
