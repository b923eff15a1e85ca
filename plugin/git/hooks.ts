// Where the hooks go, and the launcher that they call.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { scriptPath } from '../install-location';
import { listFolder, lstat, pathInside, readText, remove, writeAtomically } from '../support/disk';
import { shellWord } from '../support/text';
import { addBlock, hasOurBlock, HOOK_NAMES, isOwnHookFile, removeBlock } from './hook-files';
import type { Repository } from './repository';
import { LITERAL } from './run';

export interface HookReport {
  /** Absolute paths. */
  changed: string[];
  /** Hook files that are tracked, or shared with other repositories, and so were not touched. */
  skipped: string[];
}

/** Fires on every change of a ref, which is too often to keep it installed. */
export const LATE_HOOK = 'reference-transaction';

function launcherFile(repo: Repository): string {
  return path.join(repo.commonDir, 'monosparse', 'hook');
}

function launcher(): string {
  const [node, cli] = [process.execPath, scriptPath('monosparse')].map((file) =>
    shellWord(file.split(path.sep).join('/')),
  );
  return `[ -z "$MONOSPARSE_ACTIVE" ] || exit 0
case "$1" in
  post-checkout) [ "$4" = 1 ] || exit 0 ;;
  post-rewrite) [ "$2" = rebase ] || exit 0 ;;
  ${LATE_HOOK}) [ "$2" = committed ] || exit 0 ;;
  post-commit) git rev-parse -q --verify HEAD^2 >/dev/null || exit 0 ;;
esac
node=${node}
[ -x "$node" ] || node=node
[ ! -f ${cli} ] || exec "$node" ${cli} hooks run "$1" "$2"
! command -v monosparse >/dev/null || exec monosparse hooks run "$1" "$2"
echo 'monosparse has moved, so the sparse checkout was not realigned. Run "monosparse sync".' >&2
`;
}

/** Husky points Git at generated stubs in `.husky/_`, which call the scripts one folder up. */
function isHuskyStubs(folder: string): boolean {
  return path.basename(folder) === '_' && fs.existsSync(path.join(folder, 'h'));
}

/** For each place that hooks run from, now or after husky's next install, the folders to try in order. */
function hookPlaces(repo: Repository): string[][] {
  const husky = path.join(repo.root, '.husky');
  if (isHuskyStubs(repo.hooksDir)) return [[path.dirname(repo.hooksDir), repo.hooksDir]];
  return [[repo.hooksDir], ...(repo.hooksDir !== husky && fs.existsSync(husky) ? [[husky]] : [])];
}

function worktreePath(repo: Repository, file: string): string | undefined {
  return pathInside(repo.commonDir, file) === undefined ? pathInside(repo.root, file) : undefined;
}

function isInRepository(repo: Repository, file: string): boolean {
  return [repo.commonDir, repo.root].some((folder) => pathInside(folder, realFolder(file)) !== undefined);
}

async function isTracked(repo: Repository, file: string): Promise<boolean> {
  const inside = worktreePath(repo, file);
  return inside !== undefined && (await repo.git.text(['ls-files', '--', inside], LITERAL)) !== '';
}

/** Keeps a hook of ours that lies in the worktree out of `git status`. */
function setExcluded(repo: Repository, file: string, excluded: boolean): void {
  const inside = worktreePath(repo, file);
  const excludeFile = path.join(repo.commonDir, 'info', 'exclude');
  const text = readText(excludeFile) ?? '';
  const entry = `\n# monosparse hook\n/${inside?.replace(/[*?[\\]/g, '\\$&')}\n`;
  if (inside !== undefined && text.includes(entry) !== excluded) {
    writeAtomically(excludeFile, excluded ? text + entry : text.replace(entry, ''));
  }
}

export function missingHooks(repo: Repository): string[] {
  const [folders = []] = hookPlaces(repo);
  const runs = (file: string): boolean =>
    hasOurBlock(file) &&
    (folders.length > 1 || process.platform === 'win32' || Boolean(fs.statSync(file).mode & 0o111));
  const isWrapper = (hook: string): boolean =>
    readText(path.join(repo.hooksDir, hook))?.includes('SCRIPT_IMPLEMENTATION_PATH') ?? false;
  const viaRush = (hook: string): boolean =>
    isWrapper(hook) && hasOurBlock(path.join(repo.root, 'common/git-hooks', hook));
  return HOOK_NAMES.filter(
    (hook) =>
      !fs.existsSync(launcherFile(repo)) || !(folders.some((folder) => runs(path.join(folder, hook))) || viaRush(hook)),
  );
}

/** With `mayEditShared`, also writes to a hooks folder that other repositories use. Never to a tracked file. */
export async function installHooks(repo: Repository, mayEditShared: boolean): Promise<HookReport> {
  const report: HookReport = { changed: [], skipped: [] };
  if (readText(launcherFile(repo)) !== launcher()) writeAtomically(launcherFile(repo), launcher());
  for (const folders of hookPlaces(repo)) {
    for (const hook of HOOK_NAMES) {
      const files = folders.map((folder) => path.join(folder, hook));
      if (files.some(hasOurBlock)) continue;
      let chosen: string | undefined;
      for (const file of files) {
        if (!chosen && (isInRepository(repo, file) || mayEditShared) && !(await isTracked(repo, realFolder(file)))) {
          chosen = file;
        }
      }
      if (chosen) addBlock(chosen);
      if (chosen && isOwnHookFile(chosen)) setExcluded(repo, realFolder(chosen), true);
      (chosen ? report.changed : report.skipped).push(chosen ?? files[0] ?? '');
    }
  }
  return report;
}

/** `.git/hooks` may be a link to a tracked folder. */
function realFolder(file: string): string {
  const folder = path.dirname(file);
  return lstat(folder)?.isSymbolicLink() && fs.existsSync(folder)
    ? path.join(fs.realpathSync(folder), path.basename(file))
    : file;
}

/** Writes the block into the team's committed hooks, which the user has asked for. */
export function installTeamHooks(repo: Repository, folder: string): string[] {
  const files = HOOK_NAMES.map((hook) => path.join(folder, hook));
  const changed = files.filter((file) => !hasOurBlock(file));
  changed.forEach(addBlock);
  files.forEach((file) => setExcluded(repo, file, false));
  return changed;
}

export async function uninstallHooks(repo: Repository): Promise<HookReport> {
  const report: HookReport = { changed: [], skipped: [] };
  // Without the launcher, a block that stays does nothing.
  remove(launcherFile(repo));
  const folders = new Set([...hookPlaces(repo).flat(), path.join(repo.commonDir, 'hooks')]);
  for (const file of [...folders]
    .flatMap((folder) => HOOK_NAMES.map((hook) => path.join(folder, hook)))
    .filter(hasOurBlock)) {
    const stays = await isTracked(repo, realFolder(file));
    if (!stays) removeBlock(file);
    setExcluded(repo, realFolder(file), false);
    (stays ? report.skipped : report.changed).push(file);
  }
  return report;
}

/** Has the launcher called once more, at the next change of a ref. */
export async function armLateHook(repo: Repository): Promise<void> {
  const file = path.join(repo.hooksDir, LATE_HOOK);
  if (!hasOurBlock(file) && isInRepository(repo, file) && !(await isTracked(repo, realFolder(file)))) addBlock(file);
}

export function disarmLateHook(repo: Repository): void {
  const file = path.join(repo.hooksDir, LATE_HOOK);
  if (hasOurBlock(file)) removeBlock(file);
}

/** Rush empties `.git/hooks` on install if this folder of the workspace holds any hook. */
export function rushHooksFolder(workspace: string): string | undefined {
  const folder = path.join(workspace, 'common', 'git-hooks');
  return listFolder(folder).some((name) => !name.endsWith('.sample')) ? folder : undefined;
}

/** Runs the user's own hook as Git would have. Gives what to tell the user, if anything. */
export async function runGitHook(
  repo: Repository,
  [hook = '', ...args]: readonly string[],
): Promise<string | undefined> {
  const file = path.join(repo.hooksDir, hook);
  if (!fs.existsSync(file) || isOwnHookFile(file)) return undefined;
  const { exitCode, stderr } = await repo.git
    .with({ signal: undefined })
    .attempt(['hook', 'run', '--ignore-missing', hook, '--', ...args]);
  if (exitCode !== 0) return `The ${hook} hook failed:\n${stderr.trim()}`;
  if (stderr.trim() !== '') repo.git.context.onEvent?.({ type: 'notice', text: stderr.trim() });
  return undefined;
}
