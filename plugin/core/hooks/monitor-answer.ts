// Git asks one file-system monitor which files have changed, and that is ours. We do not know, so we ask the user's.
import { MONITOR_SETTING } from '../git/own-settings';

/**
 * Asks Git's own daemon over its socket, in Git's packets (gitprotocol-common). An answer that is cut short would hide
 * changes, so it fails. This is Perl since it runs for every Git command, and Node would take five times as long to start.
 */
const ASK_DAEMON = String.raw`use Socket;
  my ($git_dir, $token) = @ARGV;
  chdir($git_dir) && socket(DAEMON, AF_UNIX, SOCK_STREAM, 0) or exit 1;
  connect(DAEMON, sockaddr_un("fsmonitor--daemon.ipc")) or exit 1;
  binmode DAEMON; binmode STDOUT;
  syswrite DAEMON, sprintf("%04x%s0000", length($token) + 4, $token);
  while (read(DAEMON, $size, 4) == 4) {
    if ($size eq "0000") { print $answer; exit 0 }
    read(DAEMON, $answer, hex($size) - 4, length $answer);
  }
  exit 1`;

/**
 * Defines two shell functions, which take the version of Git's question and its token. `pass_on` exits if the user's
 * monitor has answered. As Git does, it starts a daemon that is not running. `know_nothing` has Git look at every file.
 */
export const ANSWER = String.raw`know_nothing() { [ "$1" = 1 ] || printf '%s\0' "$2"; printf '/\0'; exit 0; }
ask_daemon() { perl -e '${ASK_DAEMON}' -- "$git_dir" "$1" 2>/dev/null && exit; }
pass_on() {
  newline='
'
  theirs=$(git config --get-all ${MONITOR_SETTING})
  theirs=${'$'}{theirs%"${'$'}{newline}monitor="*}
  theirs=${'$'}{theirs##*"$newline"}
  case "$theirs" in
    '' | monitor=* | 0 | [Ff][Aa][Ll][Ss][Ee] | [Nn][Oo] | [Oo][Ff][Ff]) ;;
    1 | [Tt][Rr][Uu][Ee] | [Yy][Ee][Ss] | [Oo][Nn]) [ "$1" = 1 ] || ask_daemon "$2" ||
      { git -c ${MONITOR_SETTING}=true fsmonitor--daemon start >/dev/null 2>&1 && ask_daemon "$2"; } ;;
    *) exec sh -c "$theirs \"\$@\"" "$theirs" "$@" ;;
  esac
}`;
