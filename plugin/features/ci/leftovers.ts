// What an earlier job left in a reused folder. Nothing here is discarded unless the user has passed `--force`.
import * as path from 'node:path';
import { markInIndex } from '../../core/git/index-update';
import { indexFile, type Repository } from '../../core/git/repository';
import { LITERAL } from '../../core/git/run';
import type { Session } from '../../core/git/session';
import { surveyWorktree, type LocalWork } from '../../core/git/status';
import { isSubmodulePopulated, openSubmodule } from '../../core/git/submodules';
import { unfinishedOperation } from '../../core/git/unfinished';
import { remove, repositoriesUnder } from '../../core/support/disk';
import { refusal } from '../../core/support/errors';
import { indentedList, inlineList } from '../../core/support/text';

export const FORCE_HINT = 'Nothing was changed. Pass --force to discard it.';

/** An untracked file is a stray only inside a tracked folder, since caches and artifacts are restored at the top. */
async function leftovers(repo: Repository): Promise<{ edits: LocalWork[]; strays: string[] }> {
  const { work, present } = await surveyWorktree(repo);
  const topFolderOf = (file: string): string | undefined => /^[^/]+\//.exec(file)?.[0];
  const tops = new Set([...present].flatMap((file) => topFolderOf(file) ?? []));
  const untracked = work.filter(({ kind }) => kind === 'untracked').map((item) => item.path);
  const strays = untracked.filter((file) => tops.has(topFolderOf(file) ?? ''));
  return { edits: work.filter(({ kind }) => kind !== 'untracked'), strays };
}

export async function checkLeftovers({ repo, warnings }: Session): Promise<void> {
  const [{ edits, strays }, operation] = await Promise.all([leftovers(repo), unfinishedOperation(repo)]);
  if (edits.length > 0 || operation) {
    const lines = edits.map((item) => `${item.path} (${item.kind})`);
    if (operation) lines.unshift(`an unfinished ${operation}`);
    const paths = edits.map((item) => item.path);
    throw refusal(`An earlier job left work here:\n${indentedList(lines)}`, FORCE_HINT, paths);
  }
  if (strays.length > 0) {
    warnings.push(`These files are not part of the commit, and stay: ${inlineList(strays)}. --force deletes them.`);
  }
}

/** A nested repository is spared, since its history may exist nowhere else. */
export function discardFiles({ root }: Repository, files: readonly string[]): void {
  const paths = files.map((file) => path.join(root, file));
  paths.filter((file) => repositoriesUnder(file).length === 0).forEach(remove);
}

export async function discardLeftovers(repo: Repository): Promise<void> {
  const { git } = repo;
  // A job that was cancelled can leave Git's locks.
  [`${indexFile(repo)}.lock`, path.join(repo.commonDir, 'shallow.lock')].forEach(remove);
  const operation = await unfinishedOperation(repo);
  if (operation) await git.bytes(operation === 'bisect' ? ['bisect', 'reset', 'HEAD'] : [operation, '--quit']);
  const { edits, strays } = await leftovers(repo);
  discardFiles(repo, [...strays, ...edits.filter((item) => item.isHidden).map((item) => item.path)]);
  if (edits.length === 0) return;
  const assumed = edits.filter((item) => item.isAssumedUnchanged).map((item) => item.path);
  await markInIndex(git, '--no-assume-unchanged', assumed);
  await git.bytes(['reset', '--quiet', '--hard', '--no-recurse-submodules'], { isRemote: true });
  for (const { path: submodule } of edits.filter((item) => item.isSubmodule && isSubmodulePopulated(repo, item.path))) {
    const inner = await openSubmodule(repo, submodule);
    await discardLeftovers(inner);
    await inner.git.bytes(['clean', '--quiet', '--force', '-d']);
    await git.bytes(['submodule', 'update', '--quiet', '--checkout', '--', submodule], { ...LITERAL, isRemote: true });
  }
}
