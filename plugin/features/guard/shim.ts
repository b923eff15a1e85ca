// The guard's front in the shell. A manager puts node_modules/.bin first on PATH, and most then look `sh` up there, so a
// shim of that name sees each script before it starts. For the others, shims stand in for the programs of the scripts.
import { GUARD_HOME, SIGNATURE } from '../../core/git/guard-home';
import { STOP_FOLDER } from '../../core/support/stop-folder';
import { shellWord } from '../../core/support/text';
import { ALLOW_VARIABLE, RUNNER_ALLOWED } from '../../core/support/variables';
import type { GuardRecord } from './record';

/** A packer takes every README, and fails at an ignore file that is a folder. So this stops a pack where no script runs. */
export const PACK_STOP = `${STOP_FOLDER}/.npmignore`;

/** The scripts that an install runs in the root. */
export const INSTALL_EVENTS: readonly string[] = [
  ...['preinstall', 'install', 'postinstall', 'preprepare', 'prepare', 'postprepare'],
  ...['prepublish', 'dependencies', 'pnpm:devPreinstall'],
];
/** How the path of each task runner's script can end. */
export const RUNNER_SCRIPTS: Readonly<Record<string, readonly string[]>> = {
  nx: ['bin/nx', 'bin/nx.js'],
  turbo: ['bin/turbo'],
  lerna: ['bin/lerna', 'lerna/dist/cli.js', 'lerna/cli.js'],
};

export const runnerAt = (script: string): string | undefined =>
  Object.keys(RUNNER_SCRIPTS).find((name) =>
    RUNNER_SCRIPTS[name]?.some((ending) => script.replaceAll('\\', '/').endsWith(ending)),
  );

/** The variables have a prefix, since a script inherits any that the environment has too. */
const PASS_ON = `ms_find() {
  ms_rest=$PATH:
  while [ -n "$ms_rest" ]; do
    ms_found=\${ms_rest%%:*} ms_rest=\${ms_rest#*:}
    ms_found=\${ms_found:-.}/$1
    [ -f "$ms_found" ] && [ -x "$ms_found" ] || continue
    case "$ms_found" in
      */.bin/"$1" | */${GUARD_HOME}/bin/sh) { read -r ms_line; read -r ms_line; } <"$ms_found"; [ "$ms_line" = '# ${SIGNATURE}' ] || return 0 ;;
      *) return 0 ;;
    esac
  done
  return 1
}
case $ms_name in /*) ms_found=$ms_name ;; *) ms_find "$ms_name" || { echo "$ms_name: not found" >&2; exit 127; } ;; esac
ms_real=$ms_found ms_root=.
until [ -e "$ms_root/.git" ] || [ "$ms_root" -ef "$ms_root/.." ] || [ ! -d "$ms_root" ]; do ms_root=$ms_root/..; done
ms_git=$ms_root/.git
[ ! -f "$ms_git" ] || { read -r ms_line ms_git <"$ms_git"; case "$ms_git" in /*) ;; *) ms_git=$ms_root/$ms_git ;; esac; }
# The third word is the name by which a shell speaks of itself.
[ "$ms_name$1$#" != sh-c2 ] || set -- "$@" sh
[ ! -f "$ms_git/${GUARD_HOME}/front.sh" ] || . "$ms_git/${GUARD_HOME}/front.sh"
exec "$ms_real" "$@"
`;

/** The shim is the same in every place. In a tree that has no guard, as in an image, it only starts the real program. */
export const SHIM = `#!/bin/sh\n# ${SIGNATURE}\nms_name=\${0##*/}\n${PASS_ON}`;

/** Yarn 1 starts this in place of each script. Its first argument is only for show, since the script may have changed. */
export const YARN_SHIM = `#!/bin/sh
# ${SIGNATURE}
shift
ms_text=$(NODE_OPTIONS= node -p 'require("./package.json").scripts?.[process.env.npm_lifecycle_event] ?? ""') || exit
[ $# = 0 ] || ms_text="$ms_text \\"\\$@\\""
set -- -c "$ms_text" sh "$@"
ms_name=\${npm_config_script_shell:-sh}
${PASS_ON}`;

export const CANNOT_JUDGE = `monosparse guards the scripts of this sparse checkout, and it or Node has moved. Run "monosparse sync", or set ${ALLOW_VARIABLE}='*' to run on what is here.`;

/**
 * The part of the shims that lies in the git directory. It starts no process for the script of a package that is here,
 * and hands all else to our command line. Node's options are meant for the script, so they wait in another variable.
 */
export function shellFront({ workspace, program: [node = '', script = ''] }: GuardRecord): string {
  const runners = Object.values(RUNNER_SCRIPTS).flatMap((endings) => endings.map((ending) => `node\\ *${ending}`));
  return `ms_is_allowed() { case ":$${ALLOW_VARIABLE}:" in *":$1:"* | *':*:'*) ;; *) return 1 ;; esac; }
ms_hand_over() {
  ms_folder=$1
  shift
  export MONOSPARSE_NODE_OPTIONS="\${NODE_OPTIONS+=$NODE_OPTIONS}" NODE_OPTIONS=
  ms_script=${shellWord(script)} ms_found=${shellWord(node)}
  [ -f "$ms_script" ] || ms_script=$ms_top/node_modules/monosparse/dist/plugin/monosparse.js
  [ -f "$ms_script" ] && { [ -x "$ms_found" ] || ms_find node; } && exec "$ms_found" "$ms_script" guard "$ms_folder" "$ms_real" "$@"
  echo ${shellWord(CANNOT_JUDGE)} >&2
  exit 1
}
ms_event=\${npm_lifecycle_event:-npx} ms_package=. ms_top=$ms_root/${shellWord(workspace)} ms_folder=
[ "$ms_event" = npx ] || [ "\${ms_name##*sh}$1" = -c ] || [ ! -f "$npm_package_json" ] || ms_package=\${npm_package_json%/*}
if [ -d ${shellWord(STOP_FOLDER)} ]; then ms_folder=.
elif [ "$ms_event" = npx ]; then [ ! -d "\${0%/*}"/../../${shellWord(STOP_FOLDER)} ] || ms_folder=\${0%/*}/../..
elif [ -d "$ms_package"/${shellWord(STOP_FOLDER)} ] || [ "$ms_package" -ef "$ms_top" ] || [ ! -f "$ms_git/${GUARD_HOME}/samples" ]; then ms_folder=$ms_package
fi
if [ -n "$ms_folder" ]; then
  ms_folder=$(CDPATH= cd "$ms_folder" && pwd -P)
  case $ms_event in
    ${INSTALL_EVENTS.join(' | ')}) [ -d "$ms_folder"/${shellWord(STOP_FOLDER)} ] || export ${ALLOW_VARIABLE}="$${ALLOW_VARIABLE}:$ms_folder" ;;
  esac
  ms_is_allowed "$ms_folder" || ms_hand_over "$ms_folder" "$@"
fi
case "$ms_name $1" in ${runners.join(' | ')}) ms_is_allowed ${RUNNER_ALLOWED} || ms_hand_over ${RUNNER_ALLOWED} "$@" ;; esac
`;
}
