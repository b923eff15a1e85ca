// The shell code that the hooks' launcher and the monitor share. It needs only what POSIX, BusyBox and macOS all have.
import * as path from 'node:path';
import { GUARD_HOME } from '../git/guard-home';
import { isSamePlace } from '../support/disk';
import { findProgram } from '../support/programs';
import { shellWord } from '../support/text';

/** `quiet_git` reads the index without looking behind its skip bits, which is most of the cost. */
export const COMMON = `set -f
git_dir=\${GIT_DIR:-.git}
[ -d "$git_dir" ] || git_dir=$(git rev-parse --git-dir)
own=$git_dir/monosparse
quiet_git() { git -c core.quotePath=false -c core.fsmonitor=false -c sparse.expectFilesOutsideOfPatterns=true "$@" 2>/dev/null; }`;

/** Defines `has_lost_guard`, which reads the samples that features/guard/place-files.ts has noted. It starts no process. */
export const HAS_LOST_GUARD = `has_lost_guard() {
  samples=$git_dir/${GUARD_HOME}/samples
  [ -d "\${samples%/*}" ] || return
  [ -f "$samples" ] && [ ! "$git_dir/info/sparse-checkout" -nt "$samples" ] || return 0
  while IFS= read -r sign && IFS= read -r file; do
    [ ! -e "./$sign" ] || { [ -e "./$file" ] && [ ! -h "./$file" ] && [ ! "./$file" -nt "$samples" ]; } || return 0
  done <"$samples"
  return 1
}`;

/** The commands that may write files from a commit. */
export const MOVERS = [
  ...['checkout', 'switch', 'merge', 'pull', 'rebase', 'cherry-pick', 'revert', 'reset', 'restore', 'stash', 'am'],
  ...['bisect', 'read-tree', 'checkout-index', 'merge-recursive', 'merge-subtree', 'history'],
];
const COMMANDS = [...MOVERS, 'add', 'stage', 'apply', 'commit', 'sparse-checkout', 'update-index'];
/** These commands are listed so that a word among their arguments is not taken for the command. */
const READERS = ['status', 'diff', 'log', 'show', 'grep', 'ls-files'];

/**
 * Git does not tell a hook which command it serves, so `find_command` reads that from the nearest Git among its parents.
 * It sets `command`, which is `other` for one that is not listed here and empty where the system will not say; `words`,
 * which follow the command; and `pid` and `born`, which name that Git. From `ps`, a word with a space looks like two.
 */
export const FIND_COMMAND = String.raw`find_command() {
  [ -z "$pid" ] || return 0
  command= words= born= pid=${'$'}{MONOSPARSE_PARENT:-$PPID}
  for _ in 1 2 3 4; do
    if [ -r "/proc/$pid/stat" ]; then
      read -r line <"/proc/$pid/stat"
      set -- ${'$'}{line##*) }
      case "$line" in *' (git) '* | *' (git-'*) born=${'$'}{20} ;; *) pid=$2; continue ;; esac
      set -- $(LC_ALL=C tr '\0 \n\t' ' ___' <"/proc/$pid/cmdline")
    else
      set -- $(ps -ww -o ppid= -o ucomm= -o args= -p "$pid" 2>/dev/null)
      case "$2" in '') return ;; git | git-*) shift 2 ;; *) pid=$1; continue ;; esac
    fi
    while [ $# -gt 0 ]; do
      command=${'$'}{1##*git-}
      shift
      case "$command" in -[cC]) shift ;; ${[...COMMANDS, ...READERS].join(' | ')}) words=" $* "; return ;; esac
      command=other
    done
    return
  done
}`;

/** A GUI client starts hooks with a bare PATH, so the places where installers put Node are tried too. */
const USUAL_NODES = [
  '/opt/homebrew/bin/node',
  '/usr/local/bin/node',
  '"$HOME"/.volta/bin/node',
  '"$HOME"/.nvm/versions/node/v[2-9]?.*/bin/node',
  '"$HOME"/.local/share/fnm/aliases/default/bin/node',
  '"$HOME"/.local/share/mise/shims/node',
  '"$HOME"/.asdf/shims/node',
  '"/c/Program Files/nodejs/node.exe"',
];

export const pathWord = (file: string): string => shellWord(file.split(path.sep).join('/'));

/** The places where Node may be, as shell words with wildcards. */
export function nodeCandidates(): string {
  // An upgrade removes the folder of this version, but keeps the link on PATH that leads to it.
  const link = findProgram('node');
  const nodes = new Set([process.execPath, ...(link && isSamePlace(link, process.execPath) ? [link] : [])]);
  return [...Array.from(nodes, pathWord), '"$(command -v node)"', ...USUAL_NODES].join(' ');
}
