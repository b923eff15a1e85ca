// Where our blocks go. Never into a file that `git status` would show, unless the user asks for that.
import * as fs from 'node:fs';
import * as path from 'node:path';
import type { Repository } from '../git/repository';
import { areIgnored } from '../git/status';
import { rebasedBranch } from '../git/unfinished';
import { linkedWorktrees } from '../git/worktrees';
import { exists, pathInside, readText, remove, writeAtomically } from '../support/disk';
import { linkOnTheWay } from '../support/links';
import { childOf } from '../support/paths';
import {
  addBlock,
  hasOurBlock,
  HOOK_NAMES,
  hookNamesFor,
  INDEX_HOOK,
  isForJob,
  LATE_HOOK,
  removeBlock,
  takesHint,
  TEAM_HOOKS,
} from './blocks';
import { dispatcherFolder, installDispatcher, removeDispatcher, teamHooksDir, usesDispatcher } from './dispatcher';
import { hasLauncher, launcherFile, writeLauncher } from './launcher';
import { hasLayoutList } from './layout-list';
import { shouldUseDispatcher } from './managers';
import { installMonitor, removeMonitor } from './monitor';

export interface HookReport {
  /** Absolute paths. */
  changed: string[];
  /** Hook files that other repositories share, and so were not touched. */
  skipped: string[];
  /** Set when Git has just been pointed away from this folder of the team's. */
  passedOnTo?: string;
}

/** Husky points Git at generated stubs in `.husky/_`, which call the team's scripts one folder up. */
function isHuskyStubs(folder: string): boolean {
  return path.basename(folder) === '_' && (path.dirname(folder).endsWith('.husky') || exists(path.join(folder, 'h')));
}

/** `.git/hooks` may be a link to a tracked folder, and a folder of the worktree may lie behind a link that leads out. */
function realFolder(folder: string): string {
  if (fs.existsSync(folder)) return fs.realpathSync(folder);
  const above = path.dirname(folder);
  return above === folder ? folder : path.join(realFolder(above), path.basename(folder));
}

function worktreePath(repo: Repository, folder: string): string | undefined {
  const real = realFolder(folder);
  return pathInside(repo.commonDir, real) === undefined ? pathInside(repo.root, real) : undefined;
}

function isInRepository(repo: Repository, folder: string): boolean {
  return [repo.commonDir, repo.root].some((top) => pathInside(top, realFolder(folder)) !== undefined);
}

/** Whether these hooks of a folder are tracked, or would be by the next `git add`. */
async function areVisibleToGit(repo: Repository, folder: string, hooks: readonly string[]): Promise<boolean> {
  const inside = worktreePath(repo, folder);
  const files = hooks.map((hook) => childOf(inside ?? '', hook));
  return inside !== undefined && !(await areIgnored(repo.git, files));
}

/** The hooks that lack our block, in the script that Git runs and in any that this one calls. */
function hooksWithoutBlock(repo: Repository, folder: string): string[] {
  const isLive = (file: string): boolean => process.platform === 'win32' || Boolean(fs.statSync(file).mode & 0o111);
  const calledFrom = (hook: string): string | undefined => {
    if (isHuskyStubs(folder)) return exists(path.join(folder, hook)) ? path.dirname(folder) : undefined;
    const isRushWrapper = readText(path.join(folder, hook))?.includes('SCRIPT_IMPLEMENTATION_PATH');
    return isRushWrapper ? path.join(repo.root, 'common/git-hooks') : undefined;
  };
  return hookNamesFor(repo).filter((hook) => {
    const [file, team] = [path.join(folder, hook), calledFrom(hook)];
    return !(hasOurBlock(file) && isLive(file)) && !(team && hasOurBlock(path.join(team, hook)));
  });
}

export function missingHooks(repo: Repository): string[] {
  return hasLauncher(repo) ? hooksWithoutBlock(repo, repo.hooksDir) : hookNamesFor(repo);
}

/** Runs before husky's first install too, which will point Git at the stubs. The ignore file is husky's own. */
async function prepareHuskyStubs(repo: Repository): Promise<void> {
  const folder = isHuskyStubs(repo.hooksDir) ? repo.hooksDir : path.join(repo.root, '.husky', '_');
  const indexHook = path.join(folder, INDEX_HOOK);
  const isOurs = isInRepository(repo, folder) && !linkOnTheWay(repo.root, pathInside(repo.root, folder) ?? '');
  if (!isOurs || !exists(path.dirname(folder)) || hasOurBlock(indexHook)) return;
  if (!exists(folder)) writeAtomically(path.join(folder, '.gitignore'), '*');
  if (!(await areVisibleToGit(repo, folder, [INDEX_HOOK]))) addBlock(indexHook);
}

async function addHints(repo: Repository, folder: string): Promise<void> {
  const hooks = Object.keys(TEAM_HOOKS).filter((hook) => takesHint(path.join(folder, hook)));
  if (hooks.length === 0 || !isInRepository(repo, folder) || (await areVisibleToGit(repo, folder, hooks))) return;
  hooks.forEach((hook) => addBlock(path.join(folder, hook)));
}

/** With `mayEditShared`, also writes to a hooks folder that other repositories use. */
export async function addHooks(repo: Repository, mayEditShared: boolean): Promise<HookReport> {
  if (hasLayoutList(repo)) await installMonitor(repo);
  const report = await installOwnHooks(repo, mayEditShared);
  await addHints(repo, exists(dispatcherFolder(repo)) ? dispatcherFolder(repo) : repo.hooksDir);
  return report;
}

async function installOwnHooks(repo: Repository, mayEditShared: boolean): Promise<HookReport> {
  const folder = repo.hooksDir;
  const wereWiped = hasLauncher(repo) && !HOOK_NAMES.some((hook) => hasOurBlock(path.join(folder, hook)));
  writeLauncher(repo);
  await prepareHuskyStubs(repo);
  if (usesDispatcher(repo) || (!mayEditShared && !isForJob(repo) && shouldUseDispatcher(repo, wereWiped))) {
    return { changed: await installDispatcher(repo), skipped: [] };
  }
  const hooks = hooksWithoutBlock(repo, folder).filter((hook) => !hasOurBlock(path.join(folder, hook)));
  const files = hooks.map((hook) => path.join(folder, hook));
  if (files.length === 0 || !(mayEditShared || isInRepository(repo, folder))) return { changed: [], skipped: files };
  if (await areVisibleToGit(repo, folder, hooks)) {
    return { changed: await installDispatcher(repo), skipped: [], passedOnTo: folder };
  }
  files.forEach(addBlock);
  return { changed: files, skipped: [] };
}

/** Why the team's own hooks will not run in this worktree. A relative `core.hooksPath` leads to a folder in each. */
export function teamHooksWarning(repo: Repository): string | undefined {
  const folder = teamHooksDir(repo);
  const inside = worktreePath(repo, folder);
  const isDead = isHuskyStubs(folder) ? !exists(path.join(folder, 'h')) : !exists(folder);
  if (inside === undefined || !isDead) return undefined;
  return `The team's own hooks, such as pre-commit, will not run in this worktree: core.hooksPath names ${inside}, which is generated and is not set up here.`;
}

/** The folders of the worktree from which the team's hooks run, or will after its next install. */
export function teamHookFolders(repo: Repository, installed: string | undefined): string[] {
  const [current, husky] = [teamHooksDir(repo), path.join(repo.root, '.husky')];
  const own = isHuskyStubs(current) ? path.dirname(current) : realFolder(current);
  const folders = [installed, exists(husky) && husky, worktreePath(repo, own) !== undefined && own];
  return [...new Set(folders.flatMap((folder) => folder || []))];
}

/** Writes the block into the team's committed hooks, which the user has asked for. */
export function installTeamHooks(folder: string): string[] {
  // Husky has no stub that would call the index hook.
  const hooks = HOOK_NAMES.filter((hook) => hook !== INDEX_HOOK || !folder.endsWith('.husky'));
  const changed = hooks.map((hook) => path.join(folder, hook)).filter((file) => !hasOurBlock(file));
  changed.forEach(addBlock);
  return changed;
}

/** Gives the files that it changed. A block that the team has stays, and without the launcher does nothing. */
export async function removeHooks(repo: Repository): Promise<string[]> {
  remove(launcherFile(repo));
  for (const { gitDir } of [{ gitDir: repo.commonDir }, ...linkedWorktrees(repo)]) await removeMonitor(repo, gitDir);
  const changed: string[] = [];
  const folders = [repo.hooksDir, path.join(repo.commonDir, 'hooks'), path.join(repo.root, '.husky', '_')];
  for (const folder of new Set(folders)) {
    for (const hook of [...HOOK_NAMES, LATE_HOOK, ...Object.keys(TEAM_HOOKS)]) {
      const file = path.join(folder, hook);
      if (!hasOurBlock(file) || (await areVisibleToGit(repo, folder, [hook]))) continue;
      removeBlock(file);
      changed.push(file);
    }
  }
  await removeDispatcher(repo);
  return changed;
}

/** Has the launcher called at each change of a ref, until the rebase that is under way has moved its branch. */
export async function addLateHook(repo: Repository): Promise<void> {
  const file = path.join(repo.hooksDir, LATE_HOOK);
  if (!rebasedBranch(repo.gitDir) || !hasLauncher(repo) || isForJob(repo)) return;
  if (hasOurBlock(file) || !isInRepository(repo, repo.hooksDir)) return;
  if (!exists(file) || !(await areVisibleToGit(repo, repo.hooksDir, [LATE_HOOK]))) addBlock(file);
}

export function removeLateHook(repo: Repository): void {
  const file = path.join(repo.hooksDir, LATE_HOOK);
  if (hasOurBlock(file)) removeBlock(file);
}
