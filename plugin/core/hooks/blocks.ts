// Our block in a hook script, which lives beside whatever else the script does.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { isCiJob } from '../git/environment';
import { CI_SETTING, HOOKS_SETTING } from '../git/own-settings';
import type { Repository } from '../git/repository';
import { lstat, readBytes, remove, rename, stat, writeAtomically } from '../support/disk';
import { shellWord } from '../support/text';
import { HINT_VARIABLE, TERMINAL_VARIABLE } from '../support/variables';

/** Checks a commit. It runs after the team's pre-commit, which may change the commit, and before the editor opens. */
export const COMMIT_HOOK = 'prepare-commit-msg';
/** Sees work arrive outside the checkout. Few hook managers overwrite it, so it also puts our other blocks back. */
export const INDEX_HOOK = 'post-index-change';
/** These follow a move of HEAD. post-commit is for a cherry-pick, a revert, and a merge that stopped on conflicts. */
const MOVE_HOOKS = ['post-checkout', 'post-merge', 'post-rewrite', 'post-commit', 'post-applypatch'];
export const HOOK_NAMES = [...MOVE_HOOKS, COMMIT_HOOK, INDEX_HOOK];
/** This hook fires on every change of a ref, so it is installed only to catch the end of one rebase. */
export const LATE_HOOK = 'reference-transaction';
/** Where the team has one of these, our block names the cure if it fails. Each comes with the command that fires it. */
export const TEAM_HOOKS: Readonly<Record<string, string>> = {
  'pre-commit': 'commit',
  'commit-msg': 'commit',
  'pre-push': 'push',
};
/** What the block in a hook of the team's tells the launcher when that hook has failed. */
export const FAILED = 'failed';

/** What the monitor tells the launcher where `git add` is about to pass over a file that the guard has hidden. */
export const BEFORE_ADD = 'before-add';
/** What the launcher tells Node in the middle of a `git sparse-checkout`. */
export const NEW_PATTERNS = 'new-patterns';

/** `git lfs install` fails where one of these has other lines than its own, and a job's later step may run it. */
export const LFS_HOOKS = ['post-checkout', 'post-commit', 'post-merge', 'pre-push'];

/** A job's checkout does not follow HEAD, unless it has run `hooks install`. Its commits are checked like any other. */
export function followsHead({ config }: Repository): boolean {
  return config.flag(HOOKS_SETTING) ?? !config.flag(CI_SETTING);
}

export function isForJob(repo: Repository): boolean {
  return !repo.config.flag(HOOKS_SETTING) && (isCiJob() || !followsHead(repo));
}

export function hookNamesFor(repo: Repository): string[] {
  return isForJob(repo) ? [COMMIT_HOOK, INDEX_HOOK] : HOOK_NAMES;
}

const SHEBANG = '#!/bin/sh\n';
const BLOCK = /# >>> monosparse[^\n]*\n[^]*?# <<< monosparse\r?\n/;
const SHELL = /\b(ba|da|z|k)?sh\b/;
const CHAIN = '# monosparse moved the hook that was here.\n';

/** The block runs its script again to see the exit code, since the script's traps or an `exec` would undo a trap. */
function hintBlockFor(hook: string): string {
  return `# >>> monosparse: says so if this hook may have failed for want of absent projects
if [ "$MONOSPARSE_HINTED_HOOK" != "$0" ] && [ "\${0%/${hook}}" != "$0" ] && [ -x "$0" ]; then
  [ ! -t 2 ] || export ${TERMINAL_VARIABLE}="$(tty <&2)"
  MONOSPARSE_HINTED_HOOK=$0 ${HINT_VARIABLE}=1 "$0" "$@" && exit
  monosparse_code=$? monosparse_hook="$(git rev-parse --git-common-dir)/monosparse/hook"
  [ ! -f "$monosparse_hook" ] || sh "$monosparse_hook" ${FAILED} $monosparse_code ${hook} ${TEAM_HOOKS[hook]} </dev/null || true
  exit $monosparse_code
fi
# <<< monosparse
`;
}

/** The block names no path of this machine, so it can be committed. It leaves standard input to the script. */
function blockFor(hook: string): string {
  if (Object.hasOwn(TEAM_HOOKS, hook)) return hintBlockFor(hook);
  return `# >>> monosparse: keeps the sparse checkout aligned
monosparse_hook=.git/monosparse/hook
[ -d .git ] || monosparse_hook="$(git rev-parse --git-common-dir)/monosparse/hook"
[ ! -f "$monosparse_hook" ] || MONOSPARSE_SCRIPT=$0 MONOSPARSE_PARENT=$PPID sh "$monosparse_hook" ${hook} "$@" </dev/null || ${hook === COMMIT_HOOK ? 'exit' : 'true'}
# <<< monosparse
`;
}

/** Read and written as Latin-1, so that every byte of the user's script survives. */
function scriptAt(file: string): string | undefined {
  return readBytes(file)?.toString('latin1');
}

export function hasOurBlock(file: string): boolean {
  return BLOCK.test(scriptAt(file) ?? '');
}

/** A hook that holds nothing but our block. */
export function isOwnHookFile(file: string): boolean {
  const hook = path.basename(file);
  return HOOK_NAMES.includes(hook) && hasOurBlock(file) && scriptAt(file)?.replace(BLOCK, '') === SHEBANG;
}

/** Where a script that cannot take our block goes. A link keeps its name, which it may dispatch on, and its depth. */
function movedHookFiles(file: string): { link: string; program: string } {
  return {
    link: path.join(`${path.dirname(file)}.before-monosparse`, path.basename(file)),
    program: `${file}.before-monosparse`,
  };
}

function chainTo(file: string, moved: string): string {
  const relative = shellWord(path.relative(path.dirname(file), moved).split(path.sep).join('/'));
  return `${CHAIN}moved="$(dirname "$0")"/${relative}\n[ ! -x "$moved" ] || exec "$moved" "$@"\n`;
}

/** Gives an earlier moved hook a numbered name, since that file may be the only copy. */
function makeRoom(moved: string): void {
  let older = moved;
  for (let number = 1; lstat(older); number++) older = `${moved}.${number}`;
  if (older !== moved) rename(moved, older);
}

/**
 * Whether a hook of the team's can take the block that names the cure. A program that is no shell script would have to be
 * renamed, and git-lfs knows its own hook by the exact text.
 */
export function takesHint(file: string): boolean {
  const script = scriptAt(file) ?? '';
  const isLive = Boolean((stat(file)?.mode ?? 0) & 0o111);
  const isShell = SHELL.test(/^#!.*\n/.exec(script)?.[0] ?? '');
  return isLive && isShell && !BLOCK.test(script) && !/^git lfs pre-push/m.test(script);
}

export function addBlock(file: string): void {
  const block = blockFor(path.basename(file));
  const stats = lstat(file);
  const script = scriptAt(file) ?? '';
  const [firstLine = ''] = /^#!.*\r?\n/.exec(script) ?? [];
  const isShell = firstLine === '' ? !script.includes('\0') : SHELL.test(firstLine);
  // Git does not run a hook that is not executable, and we must not start to. Husky runs its scripts regardless.
  const isLive =
    process.platform === 'win32' ||
    firstLine === '' ||
    Boolean((stats?.mode ?? 0) & 0o111) ||
    path.dirname(file).endsWith('.husky');
  if (!stats) return writeAtomically(file, SHEBANG + block, 0o755);
  if (!stats.isSymbolicLink() && isShell && isLive) {
    return writeAtomically(file, Buffer.from(firstLine + block + script.slice(firstLine.length), 'latin1'), stats.mode);
  }
  const moved = movedHookFiles(file)[stats.isSymbolicLink() ? 'link' : 'program'];
  fs.mkdirSync(path.dirname(moved), { recursive: true });
  // Written first, so that a full disk leaves the user's hook where Git finds it.
  const draft = `${file}.monosparse`;
  writeAtomically(draft, SHEBANG + block + chainTo(file, moved), 0o755);
  makeRoom(moved);
  rename(file, moved);
  rename(draft, file);
}

/** A moved hook comes back only over a script that the user has added nothing to. */
export function removeBlock(file: string): void {
  const rest = (scriptAt(file) ?? '').replace(BLOCK, '');
  const moved = Object.values(movedHookFiles(file)).find(
    (candidate) => rest === SHEBANG + chainTo(file, candidate) && lstat(candidate),
  );
  if (moved) rename(moved, file);
  else if (rest === SHEBANG) remove(file);
  else writeAtomically(file, Buffer.from(rest, 'latin1'), lstat(file)?.mode);
}
