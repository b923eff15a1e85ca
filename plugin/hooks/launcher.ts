// The script that our blocks call. It alone knows where Node and this package are on this machine.
import * as fs from 'node:fs';
import * as path from 'node:path';
import type { Repository } from '../git/repository';
import { scriptPath } from '../install-location';
import { isSamePlace, readText, writeAtomically } from '../support/disk';
import { findProgram } from '../support/programs';
import { shellWord } from '../support/text';
import { HOOK_NAMES, LATE_HOOK, MENDING_HOOK } from './files';
import { PLAN_HOLDS } from './watch';

export function launcherFile(repo: Repository): string {
  return path.join(repo.commonDir, 'monosparse', 'hook');
}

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

function launcher(): string {
  const word = (file: string): string => shellWord(file.split(path.sep).join('/'));
  const cli = word(scriptPath('monosparse'));
  // An upgrade removes the folder of this version, but keeps the link on PATH that leads to it.
  const link = findProgram('node');
  const nodes = [process.execPath, ...(link && isSamePlace(link, process.execPath) ? [link] : [])].map(word);
  return `[ -z "$MONOSPARSE_ACTIVE" ] || exit 0
case "$1" in
  post-checkout) [ "$4" = 1 ] || exit 0 ;;
  post-rewrite) [ "$2" = rebase ] || exit 0 ;;
  ${LATE_HOOK}) [ "$2" = committed ] || exit 0 ;;
  ${MENDING_HOOK}) [ "$2" = 1 ] || exit 0
    hooks=$(git rev-parse --git-path hooks)
    lost=
    for hook in ${HOOK_NAMES.join(' ')}; do
      grep -qs '>>> monosparse' "$hooks/$hook" "$hooks/../$hook" || lost=1
    done
    [ -n "$lost" ] || exit 0 ;;
  post-commit) case $(git log -g -1 --no-show-signature --format=%gs) in
      cherry-pick* | 'commit (cherry-pick)'* | revert* | 'commit: Revert '*) ;;
      *) git rev-parse -q --verify HEAD^2 >/dev/null || exit 0 ;;
    esac ;;
esac
${PLAN_HOLDS}
case "$1" in ${HOOK_NAMES.join(' | ')}) ! plan_holds || exit 0 ;; esac
for node in ${[...new Set(nodes)].join(' ')} "$(command -v node)" ${USUAL_NODES.join(' ')}; do
  [ -x "$node" ] || continue
  [ ! -f ${cli} ] || exec "$node" ${cli} hooks run "$1" "$2"
  # Global packages move with Node.
  found=$(PATH="\${node%/*}:$PATH" command -v monosparse) || continue
  PATH="\${node%/*}:$PATH" exec "$found" hooks run "$1" "$2"
done
echo 'monosparse or Node has moved, so the sparse checkout was not realigned. Run "monosparse sync".' >&2
`;
}

export function writeLauncher(repo: Repository): void {
  const script = launcher();
  if (readText(launcherFile(repo)) !== script) writeAtomically(launcherFile(repo), script);
}

export function hasLauncher(repo: Repository): boolean {
  return fs.existsSync(launcherFile(repo));
}
