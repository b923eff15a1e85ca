// The inputs of the plan that is checked out, written so that a hook's shell code can compare them without starting
// Node. In any doubt it starts Node.
import * as path from 'node:path';
import { PICKAXE } from '../git/diffs';
import { privatePath, type Repository } from '../git/repository';
import { joinRecords } from '../git/run';
import type { Layout } from '../model/layout';
import { NAMING_LINE, TOUCHES_INPUTS, type Inputs } from '../revision/inputs';
import { answersAlike, type Revision } from '../revision/revision';
import { exists, listFolder, lstat, pathInside, readText, remove, writeAtomically } from '../support/disk';
import { shellWord } from '../support/text';

/**
 * `known` has the commit, and then a line for each question to its list of files. Three more letters mark a file that
 * was read (R), a name in a folder that was listed on disk (L), and the id of the inputs (I). A line of input that is
 * not from the diff is such a name, and a path that Git has quoted cannot be looked up.
 */
const VERDICT = String.raw`
NR == FNR { known[$0]; next }
!/^:/ { if (("L" $0) in known) next; exit 1 }
{ file = substr($0, index($0, "\t") + 1) }
file ~ /^"/ || ("R" file) in known { exit 1 }${TOUCHES_INPUTS}`;

/** Defines the shell function `plan_holds`. The time of `known` is when the files were last seen unchanged. */
export const PLAN_HOLDS = `look() { [ ! -s "$watch/$1" ] || xargs -0 sh -c "$2" "$watch/known" <"$watch/$1"; }
plan_holds() {
  watch=$own/watch
  [ -f "$watch/known" ] && read -r commit <"$watch/known" || return
  [ -z "$(look present 'find -H "$@" -prune ! -type d -cnewer "$0"' 2>&1 || echo gone)" ] &
  edits=$!
  [ -z "$(look absent 'find -H "$@" -prune' 2>/dev/null)" ] &
  arrivals=$!
  sources=$({
    GIT_NO_LAZY_FETCH=1 GIT_INDEX_FILE= git -c core.quotePath=false -c core.fsmonitor=false diff-tree -t --no-renames --ignore-submodules=none "$commit" HEAD -- || echo failed
    look listed 'find -H "$@" -mindepth 1 -maxdepth 1' || echo gone
  } 2>/dev/null | LC_ALL=C awk '${VERDICT}' "$watch/known" - 2>/dev/null) && wait $edits && wait $arrivals || return
  [ -z "$sources" ] || [ -z "$(printf '%s\\n' "$sources" | tr '\\n' '\\0' | GIT_NO_LAZY_FETCH=1 GIT_INDEX_FILE= xargs -0 \\
    git -c core.fsmonitor=false ${PICKAXE.join(' ')} ${shellWord(`-G${NAMING_LINE}`)} "$commit" HEAD -- 2>&1 || echo failed)" ]
}`;

const knownFile = (repo: Repository): string => privatePath(repo, 'watch', 'known');

export function stopWatching(repo: Repository): void {
  remove(knownFile(repo));
}

export function isWatching(repo: Repository, { id }: Inputs): boolean {
  return readText(knownFile(repo))?.includes(`\nI${id}\n`) ?? false;
}

function writeLists(
  repo: Repository,
  commit: string,
  { id, answers, questions }: Inputs,
  ownFiles: readonly string[],
): void {
  const lists = { present: [] as string[], absent: [] as string[], listed: [] as string[] };
  const known = [commit, `I${id}`, ...questions];
  for (const [lookup, file] of [...answers, ...ownFiles.map((own) => ['outside', own] as const)]) {
    const inside = lookup === 'outside' ? pathInside(repo.root, file) : file;
    const absolute = inside === undefined ? file : `${repo.root}${path.sep}${inside}`;
    const word = inside === undefined ? file.replaceAll(path.sep, '/') : inside === '' ? '.' : `./${inside}`;
    const isThere = exists(absolute);
    const isListed = isThere && (lookup === 'filesIn' || lookup === 'newFoldersIn');
    lists[isListed ? 'listed' : isThere ? 'present' : 'absent'].push(word);
    if (isListed) for (const name of listFolder(absolute)) known.push(`L${word}/${name}`);
    // A file that was found on disk may be outside the checkout by now, where only the diff shows a change to it.
    if (lookup === 'content' || lookup === 'isFile') known.push((lookup === 'content' ? 'R' : 'P') + file);
  }
  for (const [name, files] of Object.entries(lists)) {
    writeAtomically(privatePath(repo, 'watch', name), joinRecords(files));
  }
  writeAtomically(knownFile(repo), joinRecords(known, '\n'));
}

/** `layout` of `revision` is what is checked out now. A change to one of `ownFiles` starts Node too. */
export function watch(revision: Revision, layout: Layout, inputs: Inputs, ownFiles: readonly string[]): void {
  const { repo } = revision.session;
  stopWatching(repo);
  try {
    writeLists(repo, revision.commit, inputs, ownFiles);
    // The hook would take an edit that was made since the planning for old. A first checkout had no file to edit.
    const isOld = (file: string): boolean =>
      !revision.overlay || (lstat(`${repo.root}/${file}`)?.ctimeMs ?? Infinity) < repo.openedAt - 2000;
    const answers = inputs.answers.filter(([lookup, file]) => lookup !== 'content' || !isOld(file));
    if (!answersAlike({ ...inputs, answers }, { ...revision, overlay: { layout, changed: new Set() } })) {
      stopWatching(repo);
    }
  } catch {
    stopWatching(repo);
  }
}
