import * as fs from 'node:fs';
import * as path from 'node:path';
import { DiskProbe, exists, listFolder, lstat, remove, removeEmptyFolders, walkFiles } from '../support/disk';
import { refusal } from '../support/errors';
import { withAncestors } from '../support/paths';
import { count, indentedList } from '../support/text';
import { configEdit, editConfig } from './config';
import { unpushedCommits } from './refs';
import { editSharedConfig, openRepository, sharedConfigFile, type Repository } from './repository';
import { gitFailure, LITERAL, splitRecords, type Git } from './run';
import { worktreeConfigFile } from './sparse';
import { ignoredPaths, surveyWorktree } from './status';
import { otherWorktrees } from './worktrees';

export function isSubmodulePopulated(repo: Repository, submodule: string): boolean {
  return fs.existsSync(path.join(repo.root, submodule, '.git'));
}

export function openSubmodule(repo: Repository, submodule: string): Promise<Repository> {
  return openRepository(repo.git.with({ cwd: path.join(repo.root, submodule), env: { GIT_INDEX_FILE: undefined } }));
}

/** What exists only in this clone, in words: uncommitted files, unpushed commits and stashes. */
export async function unsavedWork(repo: Repository): Promise<string[]> {
  const [{ work }, commits, stashes] = await Promise.all([
    surveyWorktree(repo),
    unpushedCommits(repo.git, ['HEAD', '--branches']),
    repo.git.lines(['stash', 'list', '--format=%H']),
  ]);
  const nested: string[] = [];
  for (const submodule of await populatedSubmodules(repo)) {
    nested.push(...(await unsavedWork(await openSubmodule(repo, submodule))).map((item) => `${submodule}: ${item}`));
  }
  return [
    ...work.map((item) => `${item.path} (${item.kind})`),
    ...(commits > 0 ? [count(commits, 'unpushed commit')] : []),
    ...(stashes.length > 0 ? [`${stashes.length} in the stash`] : []),
    ...nested,
  ];
}

/** The names that `.gitmodules` gives the submodules, by path. */
export async function submoduleNames(git: Git): Promise<Map<string, string>> {
  const pattern = ['-z', '--get-regexp', '^submodule\\..*\\.path$'];
  const listing =
    (await git.optional(['config', '--file', '.gitmodules', ...pattern])) ??
    (await git.optional(['config', '--blob', ':.gitmodules', ...pattern]));
  const nameIn = (key: string): string => key.slice('submodule.'.length, -'.path'.length);
  const pairs = splitRecords(listing ?? '').map((record) => record.split('\n'));
  return new Map(pairs.map(([key = '', submodule = '']) => [submodule, nameIn(key)]));
}

/** Clones a submodule without blobs and checks nothing out. Gives false if `.gitmodules` does not have it, or turns it off. */
export async function cloneSubmodule(repo: Repository, submodule: string): Promise<boolean> {
  const name = (await submoduleNames(repo.git)).get(submodule);
  if (name === undefined) return false;
  const key = `submodule.${name}.update`;
  const update = repo.config.get(key) ?? (await repo.git.optional(['config', '--file', '.gitmodules', key]));
  if (update === 'none') return false;
  const isTaken = listFolder(path.join(repo.root, submodule)).length > 0;
  if (isTaken && !exists(path.join(repo.gitDir, 'modules', name))) {
    const files = walkFiles(repo.root, submodule);
    throw refusal(
      `Git clones the submodule ${submodule} only into an empty folder, and it holds:\n${indentedList(files)}`,
      'Move that out of the way.',
      files,
    );
  }
  repo.git.step(`Cloning the submodule ${submodule}`);
  // A custom update command that does nothing leaves the checkout to us. `-c` would cut a name at its `=`.
  const env = { ...LITERAL.env, MONOSPARSE_UPDATE: '!true' };
  const args = ['submodule', 'update', '--init', '--filter=blob:none', '--progress', '--', submodule];
  const result = await repo.git.attempt([`--config-env=${key}=MONOSPARSE_UPDATE`, ...args], { env, isRemote: true });
  if (result.exitCode !== 0) throw gitFailure(args, result);
  return true;
}

export async function populatedSubmodules(repo: Repository): Promise<string[]> {
  return [...(await submoduleNames(repo.git)).keys()].filter((submodule) => isSubmodulePopulated(repo, submodule));
}

export async function holdsIgnoredFiles(repo: Repository, submodule: string): Promise<boolean> {
  const inner = await openSubmodule(repo, submodule);
  for (const nested of await populatedSubmodules(inner)) if (await holdsIgnoredFiles(inner, nested)) return true;
  return (await ignoredPaths(inner.git)).length > 0;
}

/**
 * Takes away the files that the submodule's commit can give back, and its link to its git directory, which stays.
 * `git submodule deinit` would delete all else in the folder too, and unregister it for every worktree.
 */
export async function removeSubmodule(repo: Repository, submodule: string): Promise<void> {
  const link = path.join(repo.root, submodule, '.git');
  if (lstat(link)?.isDirectory()) await repo.git.bytes(['submodule', 'absorbgitdirs', '--', submodule], LITERAL);
  const inner = await openSubmodule(repo, submodule);
  for (const nested of await populatedSubmodules(inner)) await removeSubmodule(inner, nested);
  const { present, work } = await surveyWorktree(inner);
  const dirty = new Set(work.map((item) => item.path));
  const probe = new DiskProbe(inner.root);
  for (const file of present) {
    if (!dirty.has(file) && probe.stats(file)?.isDirectory() === false) remove(path.join(inner.root, file));
  }
  for (const folder of [...withAncestors(present)].sort().reverse()) removeEmptyFolders(inner.root, folder);
  await editConfig(repo.git, sharedConfigFile(inner), [configEdit.unset('core.worktree')]);
  await editConfig(repo.git, worktreeConfigFile(inner), [configEdit.unset('core.worktree')]);
  fs.unlinkSync(link);
  // The submodule is marked inactive, or `git submodule update` would bring it back.
  const name = (await submoduleNames(repo.git)).get(submodule);
  const isUsed = (await otherWorktrees(repo)).some(({ root }) => exists(path.join(root, submodule, '.git')));
  if (name === undefined || isUsed) return;
  await editSharedConfig(repo, [configEdit.set(`submodule.${name}.active`, 'false')]);
}
