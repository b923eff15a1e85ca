// The shell side of the check at commit time. It only tells whether there may be anything to judge, so that an ordinary
// commit starts no Node. In any doubt it says yes. The rules are in features/commit-check/.
import { SIGNATURE } from '../git/guard-home';
import { SEPARATORS } from '../model/path-words';
import { STOP_FOLDER } from '../support/stop-folder';

const AWK_SEPARATORS = SEPARATORS.replace("'", '\\047');

/**
 * Reads a raw diff and then a patch. Fails at a path outside the checkout or in an absent project, at a deletion in a
 * folder of which only part is there, at a file of the guard's, and where a file has an absent project's name less often than before. Prints the
 * paths that the patch names less often than before, and that may be absent.
 */
const JUDGE_DIFF = String.raw`
function count(folder, word,   parts, n, i) {
  n = split(word, parts, "/")
  for (i = 1; i <= n; i++) {
    if (parts[i] == "..") { if (folder == "") return; folder = parent(folder) }
    else if (parts[i] != "" && parts[i] != ".") folder = (folder == "" ? "" : folder "/") parts[i]
  }
  if (folder != "" && !is_whole(folder)) lost[folder] += sign
}
function count_words(separators,   words, n, i, word) {
  n = split(line, words, separators)
  for (i = 1; i <= n; i++) {
    word = words[i]
    gsub(/^[- ]+|[. ]+$/, "", word)
    if (word == "" || (word !~ /\// && is_whole(home))) continue
    count(home, word)
    if (home != "") count("", word)
  }
}
function count_names(   words, n, i, name, tail) {
  n = split(line, words, "[]${AWK_SEPARATORS} ]+")
  for (i = 1; i <= n; i++) {
    name = words[i]
    if (!match(name, /^(@[^\/@]+\/)?[^\/@]+/)) continue
    name = tail = substr(name, 1, RLENGTH)
    sub(/.*\//, "", tail)
    if (("N" name) in known || ("N" tail) in known) entries[target, name] += sign
  }
}
/^:/ {
  file = substr($0, index($0, "\t") + 1)
  if (!is_held(file) || in_absent_project(file) || (/D\t/ && parent(file) != "" && !is_whole(file))) exit 1
}
/^diff / { in_header = 1; is_gone = 0 }
in_header { if (/^\+\+\+ /) home = parent(target = substr($0, 7)); if (/^@@/ && !is_gone) in_header = 0; if (/^deleted file/) is_gone = 1; next }
/^[+].*${SIGNATURE}/ { exit 1 }
/^[-+]/ { sign = /^-/ ? 1 : -1; line = substr($0, 2); count_names() }
/^[-+]/ && (/[\/\\]/ || !is_whole(home)) {
  gsub(/\\+/, "/", line)
  count_words("[]${AWK_SEPARATORS} ]+")
  count_words("[]${AWK_SEPARATORS}]+")
}
END {
  for (name in entries) if (entries[name] > 0) exit 1
  for (name in lost) if (lost[name] > 0 && (!(("T" name) in known) || in_absent_project(name))) print name
}`;

/**
 * Git has just noted the id of the commit's tree in the index (gitformat-index), and `write-tree` would load every entry
 * to tell it. The last extension says where the first one starts. Fails where there is no such note.
 */
const NOTED_TREE = `noted_tree() {
  index=\${GIT_INDEX_FILE:-$git_dir/index}
  set -- $(tail -c 52 "$index" | od -An -v -tx1)
  [ "$1$2$3$4" = 454f4945 ] || return
  set -- $(od -An -v -tx1 -j $((0x$9\${10}\${11}\${12})) -N 320 "$index")
  [ "$1$2$3$4" != 49454f54 ] || { [ $((0x$5$6$7$8)) -lt 240 ] && shift $((8 + 0x$5$6$7$8)); }
  [ "$1$2$3$4$9" = 5452454500 ] && [ "\${10}" != 2d ] && shift 9 || return
  while [ "$1" != 0a ]; do shift; done
  tree=
  while [ \${#tree} -lt 40 ]; do shift; tree=$tree$1; done
}`;

/**
 * Asking Git for all work takes as long as the commit. So it is asked only if a folder outside the cone is on disk, and
 * is tracked or not ignored. The time of `nothing-outside` is when there last was none.
 */
const HAS_WORK_OUTSIDE = String.raw`has_work_outside() {
  if [ -f "$own/partial-folders" ]; then
    [ -f "$own/nothing-outside" ] && list='exec find "$@" -prune -newer "$0"' || list='printf "%s\n" "$@"'
    changed=$(xargs -0 sh -c "$list" "$own/nothing-outside" <"$own/partial-folders" 2>/dev/null)
    [ -n "$changed" ] || return
    : >"$own/looking"
    folders=$(printf '%s\n' "$changed" | tr '\n' '\0' | xargs -0 sh -c 'find "$@" -mindepth 1 -maxdepth 1 -type d ! -name "$0"' '${STOP_FOLDER}' 2>/dev/null |
      by_layout '{ p = substr($0, 3) } p != ".git" && !(("T" p) in known || is_whole(p))')
    [ -n "$folders" ] && {
      printf '%s\n' "$folders" | quiet_git check-ignore --no-index --stdin -v -n | grep -Eq '^::|^[^:]*:[0-9]*:!' ||
        printf '%s\n' "$folders" | sed 's/^/HEAD:/' | quiet_git cat-file --batch-check | grep -q ' tree '
    } || { mv -f "$own/looking" "$own/nothing-outside"; return 1; }
  fi
  git -c core.quotePath=false -c core.fsmonitor=false ls-files --modified --others --exclude-standard 2>/dev/null | any_outside
}`;

/**
 * What Git itself has merged is no work of the user's. The diff is taken away from the worktree, so that no attribute
 * hides a lockfile's lines.
 */
const MAY_BE_DAMAGED = String.raw`may_be_damaged() {
  noted_tree || tree=$(quiet_git write-tree) || return 0
  [ -f "$git_dir/MERGE_MSG" ] && base=$(git rev-parse -q --verify AUTO_MERGE) || base=HEAD
  names=$({
    GIT_INDEX_FILE= GIT_NO_LAZY_FETCH=1 git -c core.quotePath=false -c core.fsmonitor=false -C "$git_dir" --git-dir=. --work-tree=. \
      diff-tree -r --raw -p -U0 --no-renames "$base" "$tree" -- 2>/dev/null || printf ':D\tfailed/\n'
  } | by_layout '${JUDGE_DIFF}') || return 0
  [ -n "$names" ] || return
  found=$(IFS='
'; quiet_git --literal-pathspecs ls-tree "$tree" -- $names) || return 0
  [ -n "$found" ] && ! printf '%s\n' "$found" |
    by_layout '{ p = substr($0, index($0, "\t") + 1) } / tree / || !is_held(p) || in_absent_project(p) { exit 1 }'
}`;

/** Defines the shell function `needs_check`. */
export const NEEDS_CHECK = `${NOTED_TREE}
${HAS_WORK_OUTSIDE}
${MAY_BE_DAMAGED}
needs_check() {
  [ -f "$own/layout" ] && [ ! "$git_dir/info/sparse-checkout" -nt "$own/layout" ] || return 0
  [ ! -f "$own/blind-writes.json" ] || return 0
  [ -s "$own/hidden" ] && quiet_git diff-index --cached --name-only HEAD -- | grep -qFxf "$own/hidden" && return
  [ ! -f "$git_dir/MERGE_MSG" ] && has_work_outside &
  may_be_damaged
  is_damaged=$?
  wait $! || return $is_damaged
}`;
