import * as fs from 'node:fs';
import * as path from 'node:path';
import { count } from '../support/text';
import { unpushedCommits } from './refs';
import { openRepository } from './repository';
import type { Repository } from './repository';
import { LITERAL, splitRecords } from './run';
import type { Git } from './run';
import { ignoredPaths, surveyWorktree } from './status';

export function isSubmodulePopulated(repo: Repository, submodule: string): boolean {
  return fs.existsSync(path.join(repo.root, submodule, '.git'));
}

export function openSubmodule(repo: Repository, submodule: string): Promise<Repository> {
  return openRepository(repo.git.with({ cwd: path.join(repo.root, submodule), env: { GIT_INDEX_FILE: undefined } }));
}

/** What exists only in this clone, in words: uncommitted files, unpushed commits and stashes. */
export async function unsavedWork(repo: Repository): Promise<string[]> {
  const [{ work }, commits, stashes, inner] = await Promise.all([
    surveyWorktree(repo),
    unpushedCommits(repo.git, ['HEAD', '--branches']),
    repo.git.lines(['stash', 'list', '--format=%H']),
    submoduleNames(repo.git),
  ]);
  const nested: string[] = [];
  for (const submodule of [...inner.keys()].filter((candidate) => isSubmodulePopulated(repo, candidate))) {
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
async function submoduleNames(git: Git): Promise<Map<string, string>> {
  const pattern = ['-z', '--get-regexp', '^submodule\\..*\\.path$'];
  const listing =
    (await git.optional(['config', '--file', '.gitmodules', ...pattern])) ??
    (await git.optional(['config', '--blob', ':.gitmodules', ...pattern]));
  const pairs = splitRecords(listing ?? '').map((record) => record.split('\n'));
  return new Map(
    pairs.map(([key = '', submodule = '']) => [submodule, key.slice('submodule.'.length, -'.path'.length)]),
  );
}

/** Clones a submodule without blobs and checks nothing out. Gives false if `.gitmodules` does not have it, or turns it off. */
export async function cloneSubmodule(repo: Repository, submodule: string): Promise<boolean> {
  const name = (await submoduleNames(repo.git)).get(submodule);
  if (name === undefined) return false;
  const key = `submodule.${name}.update`;
  if ((repo.config.get(key) ?? (await repo.git.optional(['config', '--file', '.gitmodules', key]))) === 'none') {
    return false;
  }
  repo.git.step(`Cloning the submodule ${submodule}`);
  // A custom update command that does nothing leaves the checkout to us. The variables keep the name out of `-c`.
  const slot = Number(process.env.GIT_CONFIG_COUNT ?? 0);
  const env = {
    ...LITERAL.env,
    GIT_CONFIG_COUNT: String(slot + 1),
    [`GIT_CONFIG_KEY_${slot}`]: key,
    [`GIT_CONFIG_VALUE_${slot}`]: '!true',
  };
  await repo.git.bytes(['submodule', 'update', '--init', '--filter=blob:none', '--progress', '--', submodule], {
    env,
    meter: true,
  });
  return true;
}

/** Empties a clean submodule. Gives false, and leaves it, if it holds ignored files, which Git would delete. */
export async function removeSubmodule(repo: Repository, submodule: string): Promise<boolean> {
  const inner = await openSubmodule(repo, submodule);
  const nested = await inner.git.text([
    'submodule',
    'foreach',
    '--quiet',
    '--recursive',
    'git ls-files --others --directory',
  ]);
  if (nested !== '' || (await ignoredPaths(inner.git)).length > 0) return false;
  await repo.git.bytes(['submodule', 'deinit', '--force', '--', submodule], LITERAL);
  return true;
}
