// A worktree is locked in Git's own way until it is whole, and the reason of that lock is its journal. Git writes the
// reason before anything else, so after a kill any later command can finish the worktree or take it away.
import * as path from 'node:path';
import { headCommit, isPopulated, openRepository, type Repository } from '../git/repository';
import type { Git } from '../git/run';
import { orWarn } from '../git/session';
import { readTree } from '../git/trees';
import { runGitHook } from '../hooks/users-hooks';
import { exists, isSamePlace, listFolder, readText, remove, removeEmptyFolders } from '../support/disk';
import { identify, isRunning, type ProcessId } from '../support/processes';
import { copyIncluded } from './included';
import { recoverIfNeeded } from './worktree-lock';

const REASON = 'monosparse is making this worktree: ';

export interface NewWorktree {
  folder: string;
  /** Whether the folder was there before, empty. */
  existed: boolean;
  /** The worktree that it starts from. A bare repository has none. */
  source?: string;
}

interface UnfinishedWorktree extends NewWorktree {
  maker: ProcessId;
  gitDir: string;
}

function journals(commonDir: string): UnfinishedWorktree[] {
  return listFolder(path.join(commonDir, 'worktrees')).flatMap((name) => {
    const gitDir = path.join(commonDir, 'worktrees', name);
    const reason = readText(path.join(gitDir, 'locked')) ?? '';
    const isWhole = reason.startsWith(REASON) && reason.endsWith('}\n');
    return isWhole ? { ...(JSON.parse(reason.slice(REASON.length)) as UnfinishedWorktree), gitDir } : [];
  });
}

/** Makes the worktree with no files. */
export async function beginWorktree(git: Git, worktree: NewWorktree): Promise<void> {
  const reason = REASON + JSON.stringify({ ...worktree, maker: identify(process.pid) });
  const flags = ['--no-checkout', '--detach', '--lock', '--reason', reason];
  await git.bytes(['worktree', 'add', ...flags, '--', worktree.folder, 'HEAD']);
}

function isLinked({ folder, gitDir }: UnfinishedWorktree): boolean {
  const target = /^gitdir: (.*)/.exec(readText(path.join(folder, '.git')) ?? '')?.[1];
  return target !== undefined && isSamePlace(path.resolve(folder, target), gitDir);
}

/** The files that we wrote are undone already. `git worktree remove` would take whatever else has appeared there. */
function removeUnfinished(journal: UnfinishedWorktree): void {
  const { folder, existed, gitDir } = journal;
  if (isLinked(journal)) remove(path.join(folder, '.git'));
  if (!existed) removeEmptyFolders(path.dirname(folder), path.basename(folder));
  remove(gitDir);
}

/** Takes away what this process has begun in that folder. */
export function abandonWorktree(commonDir: string, folder: string): void {
  journals(commonDir)
    .filter((journal) => journal.folder === folder && journal.maker.pid === process.pid)
    .forEach(removeUnfinished);
}

/** What follows the checkout. The worktree is whole by now, so a failure is a warning. Gives the files that it copied. */
export async function finishWorktree(
  made: Repository,
  commit: string,
  source: string | undefined,
  warnings: string[],
): Promise<string[]> {
  let copied: string[] = [];
  await orWarn(warnings, 'The files that .worktreeinclude lists were not all copied', async () => {
    if (source !== undefined) {
      copied = await copyIncluded(made.git.with({ cwd: source }), made.root, () => readTree(made, commit));
    }
  });
  // `git worktree add` sets ORIG_HEAD, so we do too.
  await orWarn(warnings, 'ORIG_HEAD was not set', () => made.git.bytes(['update-ref', 'ORIG_HEAD', commit]));
  await runGitHook(made, ['post-checkout', '0'.repeat(commit.length), commit, '1'], warnings);
  remove(path.join(made.gitDir, 'locked'));
  return copied;
}

/** Opens a new worktree if its checkout has landed. A checkout that was under way is finished or undone first. */
async function landedWorktree(git: Git, journal: UnfinishedWorktree): Promise<Repository | undefined> {
  if (!isLinked(journal) || !exists(path.join(journal.gitDir, 'monosparse'))) return undefined;
  const opened = await openRepository(git.with({ cwd: journal.folder }));
  const { repo } = await recoverIfNeeded({ repo: opened, warnings: [] });
  return isPopulated(repo) ? repo : undefined;
}

/** Deals with the worktrees whose making was killed. Gives what it did, in words. */
export async function recoverNewWorktrees(git: Git, commonDir: string): Promise<string[]> {
  const said: string[] = [];
  for (const journal of journals(commonDir).filter(({ maker }) => !isRunning(maker))) {
    await orWarn(said, `The half-made worktree ${journal.folder} could not be dealt with`, async () => {
      const made = await landedWorktree(git, journal);
      if (made) await finishWorktree(made, headCommit(made), journal.source, said);
      else removeUnfinished(journal);
      said.push(`An interrupted "monosparse worktree add" of ${journal.folder} was ${made ? 'finished' : 'undone'}.`);
    });
  }
  return said;
}
