// No hook runs before `git switch` writes its files. But Git asks the program named in `core.fsmonitor` as it first reads
// the index, so that is where ../rescue/ takes its snapshot. Git's question then goes to the user's own monitor.
import * as fs from 'node:fs';
import { configEdit, editConfig } from '../git/config';
import { MONITOR_COMMAND, MONITOR_SETTING } from '../git/own-settings';
import { sharedPath, type Repository } from '../git/repository';
import { enableWorktreeConfig, worktreeConfigFile } from '../git/sparse';
import { LIST_UNTRACKED } from '../rescue/snapshot';
import { exists, readText, updateFile } from '../support/disk';
import { scriptPath } from '../support/install-location';
import { shellWord } from '../support/text';
import { BEFORE_ADD, COMMIT_HOOK, INDEX_HOOK } from './blocks';
import { ANSWER } from './monitor-answer';
import { COMMON, FIND_COMMAND, HAS_LOST_GUARD, MOVERS, nodeCandidates } from './shell';

/** Beyond these numbers of files, Node is quicker than the shell. */
const MOST_TO_LINK = 20;
const MOST_TO_COMPARE = 2000;

/** `rescue` starts ../rescue/main.ts, without the variables that slow Node's start. `home` is our shared folder. */
const rescueFunctions = (): string => `rescue() (
  set +f
  unset NODE_OPTIONS NODE_EXTRA_CA_CERTS
  for node in ${nodeCandidates()}; do [ ! -x "$node" ] || exec "$node" "$home/rescue.cjs" "$git_dir" "$@"; done
  echo "monosparse: Node was not found, so local files cannot be rescued. Any that Git has overwritten are in $own/snapshots." >&2
  exit 1
)
each_snapshot() {
  action=$1
  set +f; set -- "$own"/snapshots/[0-9]*-*; set -f
  for old; do [ ! -d "$old" ] || "$action" "$old" || return; done
}
is_intact() {
  [ -f "$1/list" ] || return 0
  line=0
  while IFS= read -r file; do
    [ $line -lt ${MOST_TO_COMPARE} ] && [ "./$file" -ef "$1/$line" ] || return
    line=$((line + 1))
  done <"$1/list"
}
note_add() { case "$command" in add | stage | '') printf '%s\\n' "$words" >>"$own/adds" ;; esac; }`;

/** Defines `rescue_files` for the index hook, which takes that hook's two flags. It fails if it has rewritten the index. */
export const rescueInIndexHook = (): string => `home=\${0%/*}
${rescueFunctions()}
rescue_files() {
  [ -f "$home/rescue.cjs" ] && [ -d "$own" ] || return 0
  find_command
  note_add
  case "$1$2 $command $GIT_INDEX_FILE$words" in
    '01 update-index  '*--*skip-worktree* | '01 update-index  '*--no-assume-unchanged* | '01  ')
      ! rescue marks "\${command:+$pid}" || return 1 ;;
  esac
  [ -n "$command" ] || [ ! -f "$git_dir/info/sparse-checkout.lock" ] || command=sparse-checkout
  [ "$command" != sparse-checkout ] || rescue leftovers
  case "$command" in ${MOVERS.join(' | ')} | '') ;; *) return 0 ;; esac
  [ ! -s "$own/hidden" ] && each_snapshot is_intact || rescue moved
  return 0
}`;

/**
 * A snapshot is named for its Git, and stays until that has ended. It has the command's words, unless they may hold a
 * password. A command that cannot be made safe is stopped.
 */
const SNAPSHOTS = `link_few() (
  IFS='
'
  line=0
  set -- $files
  [ $# -le ${MOST_TO_LINK} ] && [ ! -s "$own/hidden" ] || exit
  for file; do [ -f "./$file" ] && [ ! -h "./$file" ] || exit; done
  for file; do ln "./$file" "$snapshot/$line" || { rm -rf "$snapshot"; exit 1; }; line=$((line + 1)); done
  printf '%s\\n' "$@" >"$snapshot/list"
) 2>/dev/null
take_snapshot() {
  [ ! -d "$snapshot" ] || return 0
  mkdir -p "$snapshot" 2>/dev/null
  files=$(unset GIT_INDEX_FILE; quiet_git ${LIST_UNTRACKED.map(shellWord).join(' ')}) && [ -z "$files" ] && [ ! -s "$own/hidden" ] && return
  link_few || rescue snapshot "$snapshot" || {
    echo "monosparse has stopped this command, since it might overwrite untracked files of which no copy could be kept." >&2
    echo "Mend that, or put those files away. To run it all the same: git -c ${MONITOR_SETTING}=false $command" >&2
    rm -rf "$snapshot"
    kill "$PPID"
    exit 1
  }
  case "$words" in *://*) ;; *) printf '%s\\n' "$words" >"$snapshot/words" ;; esac
}
drop_if_ended() {
  owner=\${1##*/}
  owner=\${owner%-*}
  [ "$1" != "$snapshot" ] && { [ "$owner" = "$pid" ] || ! kill -0 "$owner" 2>/dev/null; } || return 0
  if is_intact "$1"; then rm -rf "$1"; else rescue drop "$1" || true; fi
}`;

/** An install may have emptied Git's folder of hooks, and then no hook is left to put the others back. */
const RESTORE_HOOKS = `mend_hooks() {
  [ -f "$home/../hooks/${COMMIT_HOOK}" ] || [ ! -f "$home/hook" ] || [ -n "$(git config core.hooksPath)" ] ||
    MONOSPARSE_PARENT=$PPID sh "$home/hook" ${INDEX_HOOK} 0 0 </dev/null >&2
}`;

/**
 * A reset writes files only under --hard, --keep or --merge. A stash that is being made leaves that to such a reset. Git
 * reads our output to its end, and so also waits for a snapshot that is taken in the background.
 */
const monitorScript = (): string => `${ANSWER}
[ -z "$MONOSPARSE_ACTIVE" ] || know_nothing "$@"
${[COMMON, FIND_COMMAND, rescueFunctions(), SNAPSHOTS, RESTORE_HOOKS, HAS_LOST_GUARD].join('\n')}
home=\${monitor%/*} pid= MONOSPARSE_PARENT=$PPID
find_command
[ -n "$command" ] || pid=$$
snapshot=$own/snapshots/$pid-$born
note_add 2>/dev/null
case "$command$words$GIT_INDEX_FILE" in
  *index.stash.*) ;;
  'stash pop '* | 'stash apply '* | 'stash branch '* | reset*' --'[hkm]*) take_snapshot & ;;
  stash* | reset*) ;;
  commit*) mend_hooks ;;
  add* | stage*) ! has_lost_guard || [ ! -f "$home/hook" ] || sh "$home/hook" ${BEFORE_ADD} </dev/null >&2 ;;
  *) case "$command" in ${MOVERS.join(' | ')} | '') take_snapshot & ;; esac ;;
esac
each_snapshot drop_if_ended
pass_on "$@"
know_nothing "$@"
`;

export function hasMonitor(repo: Repository): boolean {
  return repo.config.asksOurMonitor && ['monitor', 'rescue.cjs'].every((name) => exists(sharedPath(repo, name)));
}

/** The setting goes last in the worktree's own config, where it overrules the user's without changing it. */
export async function installMonitor(repo: Repository): Promise<void> {
  updateFile(sharedPath(repo, 'rescue.cjs'), fs.readFileSync(scriptPath('rescue'), 'utf8'));
  updateFile(sharedPath(repo, 'monitor'), monitorScript());
  if (repo.config.asksOurMonitor) return;
  await enableWorktreeConfig(repo);
  await removeMonitor(repo);
  await editConfig(repo.git, worktreeConfigFile(repo), [configEdit.add(MONITOR_SETTING, MONITOR_COMMAND)]);
}

/** `gitDir` is that of any worktree of the repository. */
export async function removeMonitor(repo: Repository, gitDir = repo.gitDir): Promise<void> {
  const file = worktreeConfigFile({ gitDir });
  if (readText(file)?.includes('/monosparse/monitor')) {
    await editConfig(repo.git, file, [configEdit.drop(MONITOR_SETTING, MONITOR_COMMAND)]);
  }
}
