// The script that our blocks call. It alone knows where Node and this package are on this machine.
import * as fs from 'node:fs';
import { GUARD_HOME } from '../git/guard-home';
import { CHECK_SETTING } from '../git/own-settings';
import { sharedPath, type Repository } from '../git/repository';
import { updateFile } from '../support/disk';
import { scriptPath } from '../support/install-location';
import { HINT_VARIABLE } from '../support/variables';
import {
  BEFORE_ADD,
  COMMIT_HOOK,
  FAILED,
  hookNamesFor,
  INDEX_HOOK,
  LATE_HOOK,
  NEW_PATTERNS,
  TEAM_HOOKS,
} from './blocks';
import { NEEDS_CHECK } from './commit-hook';
import { LEFT_WORK } from './index-hook';
import { BY_LAYOUT } from './layout-list';
import { rescueInIndexHook } from './monitor';
import { COMMON, FIND_COMMAND, HAS_LOST_GUARD, nodeCandidates, pathWord } from './shell';
import { PLAN_HOLDS } from './watch';

export function launcherFile(repo: Repository): string {
  return sharedPath(repo, 'hook');
}

/** Reads only the scripts that have changed since the last look. Rush's committed hooks are the team's to mend. */
const HAS_LOST_HOOKS = `has_lost_hooks() {
  hooks=\${MONOSPARSE_SCRIPT%/*}
  [ -n "$hooks" ] || hooks=$(git rev-parse --git-path hooks)
  case "$hooks" in *common/git-hooks) return 1 ;; esac
  for name in ${Object.keys(TEAM_HOOKS).join(' ')}; do
    [ ! -f "$hooks/$name" ] || [ ! -d "$own" ] || [ "$own/team-hooks-seen" -nt "$hooks/$name" ] && continue
    echo >"$own/team-hooks-seen"
    grep -qs '>>> monosparse' "$hooks/$name" || return 0
  done
  looked=
  for name in $hook_names; do
    [ -f "$hooks/$name" ] && [ "$own/hooks-seen" -nt "$hooks/$name" ] && continue
    grep -qs '>>> monosparse' "$hooks/$name" "$hooks/../$name" || return 0
    looked=yes
  done
  [ -z "$looked" ] || [ ! -d "$own" ] || echo >"$own/hooks-seen"
  return 1
}`;

/** Compares the number of an am's last patch with that of its current one. After --continue, am writes the index last. */
const PATCHES_LEFT = `patches_left() {
  am=$git_dir/rebase-apply
  [ -f "$am/applying" ] && read -r last <"$am/last" && read -r next <"$am/next" && [ "$last" "$1" "$next" ]
}`;

const FOLLOW_NEW_PATTERNS = `follow_new_patterns() {
  [ "$command" != sparse-checkout ] || [ ! -d "$git_dir/${GUARD_HOME}" ] || sh "$0" ${NEW_PATTERNS} ${NEW_PATTERNS}
}`;

/**
 * Exits unless Node has something to do, and leaves in `event` what Node is to be told. A commit fires three or four of
 * these hooks, so each process counts: the file `plain-commit` spares post-commit a call of Git.
 */
const GATE = `case "$1" in
  ${FAILED}) [ "$2" -gt 128 ] || [ -n "$${HINT_VARIABLE}" ] || ! grep -qs '^A' "$own/layout" ||
    echo "monosparse: some projects are not checked out. If that is why the $3 hook failed, run: monosparse run -- git $4" >&2
    exit 0 ;;
  ${INDEX_HOOK}) if [ -n "$MONOSPARSE_ACTIVE" ]; then note_index
    elif ! rescue_files "$2" "$3"; then note_index; exit 0
    elif follow_new_patterns; patches_left -lt; then event=last-patch
    elif ! { [ -f "$own/layout" ] && left_work "$2" "$3"; }; then note_index; event=mend; has_lost_hooks || { [ "$command" != sparse-checkout ] && has_lost_guard; } || exit 0; fi ;;
  post-commit) note_index ;;
  ${BEFORE_ADD}) set -- ${INDEX_HOOK} ;;
esac
[ -z "$MONOSPARSE_ACTIVE" ] || exit 0
case "$1" in
  ${COMMIT_HOOK}) [ -f "$own/state.json" ] || exit 0
    [ -f "$git_dir/MERGE_MSG" ] && : >"$own/plain-commit" || echo yes >"$own/plain-commit"
    needs_check && [ "$(git config --bool ${CHECK_SETTING})" != false ] || { true >"$own/adds"; exit 0; } ;;
  post-checkout) [ "$4" = 1 ] && ! plan_holds || exit 0 ;;
  post-merge) ! plan_holds || exit 0 ;;
  post-rewrite) [ "$2" = rebase ] && ! plan_holds || exit 0 ;;
  post-commit) [ ! -s "$own/plain-commit" ] || { : >"$own/plain-commit"; exit 0; }
    case $(git log -g -1 --no-show-signature --format='%P|%gs') in
      *'|cherry-pick'* | *'|commit (cherry-pick)'* | *'|revert'* | *'|commit: Revert '* | *[0-9a-f]' '[0-9a-f]*'|'*) ! plan_holds || exit 0 ;;
      *) exit 0 ;;
    esac ;;
  post-applypatch) if patches_left -eq; then event=last-patch
    else [ -f "$git_dir/rebase-apply/applying" ] && ! plan_holds || exit 0; fi ;;
  ${LATE_HOOK}) [ "$2" = committed ] || exit 0
    branch=$(cat "$git_dir/rebase-merge/head-name" "$git_dir/rebase-apply/head-name" 2>/dev/null)
    [ -z "$branch" ] || [ "$(git rev-parse -q --verify "$branch")" = "$(git rev-parse HEAD)" ] || exit 0 ;;
esac`;

function launcher(repo: Repository): string {
  const cli = pathWord(scriptPath('monosparse'));
  const functions = [FIND_COMMAND, rescueInIndexHook(), BY_LAYOUT, PLAN_HOLDS, LEFT_WORK, NEEDS_CHECK];
  return `${[COMMON, ...functions, HAS_LOST_HOOKS, HAS_LOST_GUARD, PATCHES_LEFT, FOLLOW_NEW_PATTERNS].join('\n')}
event=$2 pid= hook_names='${hookNamesFor(repo).join(' ')}'
${GATE}
set +f
for node in ${nodeCandidates()}; do
  [ -x "$node" ] || continue
  [ ! -f ${cli} ] || exec "$node" ${cli} hooks run "$1" "$event"
  # Global packages move with Node.
  found=$(PATH="\${node%/*}:$PATH" command -v monosparse) || continue
  PATH="\${node%/*}:$PATH" exec "$found" hooks run "$1" "$event"
done
echo 'monosparse or Node has moved, so the sparse checkout was not realigned or checked. Run "monosparse sync".' >&2
`;
}

export function writeLauncher(repo: Repository): void {
  updateFile(launcherFile(repo), launcher(repo));
}

export function hasLauncher(repo: Repository): boolean {
  return fs.existsSync(launcherFile(repo));
}
