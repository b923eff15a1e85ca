// The inputs of the plan that is checked out, written so that a hook's shell code can compare them without starting
// Node. In any doubt it starts Node.
import * as path from 'node:path';
import { privatePath, type Repository } from '../git/repository';
import { joinLines, joinRecords } from '../git/run';
import type { Layout } from '../model/layout';
import { ALTERS_ANSWERS, stemOf } from '../model/questions';
import { blobId, type Answer, type Inputs } from '../revision/inputs';
import { changedAnswers } from '../revision/recorder';
import type { Revision } from '../revision/revision';
import { listFolder, lstat, pathInside, readBytes, readText, remove, stat, updateFile } from '../support/disk';
import { quoteForGit, shellWord } from '../support/text';

/**
 * A line of a source that can name a path or a package, or can turn other lines into a comment or a string, or back. It is
 * written for `git diff-tree -G`.
 */
const NAMING_LINE = [
  '(import|require|from|[mM]ock|resolve|reference|@[a-z]+)[^"\'`]*["\'`]',
  '(import|require|from)[ (]*$|^[[:space:]]*["\']|(plugin|preset)-|dirname|(join|resolve|URL)[(] *$',
  '[.][.]["\'/]|/[*]|[*]/|`|[$][{]|\\\\$',
].join('|');

/**
 * `known` has the commit, and then a line for each question to its list of files. Three more letters mark a file that
 * was read (R), a name in a folder that was listed on disk (L), and the id of the inputs (I). A line of input that is
 * not from the diff is such a name, and a path that Git has quoted cannot be looked up.
 */
const VERDICT = String.raw`
NR == FNR { known[$0]; next }
!/^:/ { if (("L" $0) in known) next; exit 1 }
{ file = substr($0, index($0, "\t") + 1) }
file ~ /^"/ || ("R" file) in known { exit 1 }${ALTERS_ANSWERS}`;

/** Defines the shell function `plan_holds`. */
export const PLAN_HOLDS = `look() { [ ! -s "$watch/$1" ] || xargs -0 sh -c "$2" sh <"$watch/$1"; }
diff_tree() { GIT_NO_LAZY_FETCH=1 GIT_INDEX_FILE= git -c core.quotePath=false -c core.fsmonitor=false --literal-pathspecs diff-tree --no-renames "$@"; }
plan_holds() {
  watch=$own/watch
  [ -f "$watch/known" ] && read -r commit <"$watch/known" || return
  [ "$(git hash-object --no-filters --stdin-paths <"$watch/present" 2>&1)" = "$(cat "$watch/ids")" ] &
  edits=$!
  [ -z "$(look absent 'find -H "$@" -prune' 2>/dev/null)" ] &
  arrivals=$!
  sources=$({
    diff_tree -t --ignore-submodules=none "$commit" HEAD -- || echo failed
    look listed 'find -H "$@" -mindepth 1 -maxdepth 1' || echo gone
  } 2>/dev/null | LC_ALL=C awk '${VERDICT}' "$watch/known" - 2>/dev/null) && wait $edits && wait $arrivals || return
  [ -z "$sources" ] || [ -z "$(IFS='
'; diff_tree -r --name-only --no-textconv -a ${shellWord(`-G${NAMING_LINE}`)} "$commit" HEAD -- $sources 2>&1 || echo failed)" ]
}`;

const knownFile = (repo: Repository): string => privatePath(repo, 'watch', 'known');

export function stopWatching(repo: Repository): void {
  remove(knownFile(repo));
}

export function isWatching({ session, commit }: Revision, { id }: Inputs): boolean {
  return readText(knownFile(session.repo))?.startsWith(`${commit}\nI${id}\n`) ?? false;
}

/** Writes the lists, and gives the answers that the shell code will not compare with the disk. */
function writeLists(
  { session: { repo }, commit }: Revision,
  { id, answers, questions }: Inputs,
  ownFiles: readonly string[],
): Answer[] {
  const lists = { absent: new Set<string>(), listed: new Set<string>() };
  const ids = new Map<string, string>();
  const known = [commit, `I${id}`, ...questions];
  const own = ownFiles.map((file): Answer => ['outside', file, blobId(readBytes(file), commit)]);
  const trusted: Answer[] = [];
  for (const [lookup, file, answer] of [...answers, ...own]) {
    const inside = lookup === 'outside' ? pathInside(repo.root, file) : file;
    const absolute = inside === undefined ? file : `${repo.root}${path.sep}${inside}`;
    const word = inside === undefined ? file.replaceAll(path.sep, '/') : inside === '' ? '.' : `./${inside}`;
    // A file that was found on disk may be outside the checkout by now, where only the diff shows a change to it.
    if (lookup === 'content' || lookup === 'isFile') known.push(lookup === 'content' ? `R${file}` : `P${stemOf(file)}`);
    const stats = lstat(absolute);
    const isCompared = (lookup === 'content' || lookup === 'outside') && stats?.isFile() === true;
    if (isCompared) ids.set(word, answer);
    else if (!stats) lists.absent.add(word);
    else if (!stat(absolute)?.isDirectory()) ids.set(word, ids.get(word) ?? blobId(readBytes(absolute), commit));
    else if (!lists.listed.has(word)) {
      lists.listed.add(word);
      for (const name of listFolder(absolute)) known.push(`L${word}/${name}`);
    }
    if (!isCompared) trusted.push([lookup, file, answer]);
  }
  const write = (name: string, text: string): void => updateFile(privatePath(repo, 'watch', name), text);
  for (const [name, files] of Object.entries(lists)) write(name, joinRecords(files));
  write('present', joinLines([...ids.keys()].map(quoteForGit)));
  write('ids', joinLines(ids.values()));
  write('known', joinLines(known));
  return trusted;
}

/** `layout` of `revision` is what is checked out now. A change to one of `ownFiles` starts Node too. */
export function watch(revision: Revision, layout: Layout, inputs: Inputs, ownFiles: readonly string[]): void {
  const { repo } = revision.session;
  stopWatching(repo);
  try {
    const answers = writeLists(revision, inputs, ownFiles);
    // The disk may have changed since the plan was made.
    const changed = changedAnswers(answers, { ...revision, overlay: { layout, changed: new Set() } });
    if (changed.length > 0) stopWatching(repo);
  } catch {
    stopWatching(repo);
  }
}
