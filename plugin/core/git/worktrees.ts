import * as path from 'node:path';
import { isSamePlace, listFolder, readText } from '../support/disk';
import { BRANCHES, type Repository } from './repository';
import { branchInOperation } from './unfinished';

export interface LinkedWorktree {
  root: string;
  gitDir: string;
}

/** The linked worktrees, from Git's own records. Their folders may be gone. */
export function linkedWorktrees({ commonDir }: Pick<Repository, 'commonDir'>): LinkedWorktree[] {
  return listFolder(path.join(commonDir, 'worktrees')).flatMap((name) => {
    const gitDir = path.join(commonDir, 'worktrees', name);
    const link = readText(path.join(gitDir, 'gitdir'))?.replace(/\r?\n$/, '');
    return link === undefined ? [] : { gitDir, root: path.dirname(path.resolve(gitDir, link)) };
  });
}

/** The worktrees but this one, each with the branch that it has checked out, or is rebasing or bisecting. */
export async function otherWorktrees(repo: Repository): Promise<{ root: string; branch?: string }[]> {
  const linked = linkedWorktrees(repo);
  if (linked.length === 0) return [];
  const blocks = (await repo.git.text(['worktree', 'list', '--porcelain', '-z'])).split('\0\0').filter(Boolean);
  return blocks.flatMap((block) => {
    const lines = block.split('\0');
    const value = (start: string): string | undefined =>
      lines.find((line) => line.startsWith(start))?.slice(start.length);
    const root = path.resolve(value('worktree ') ?? '');
    if (lines.includes('bare') || isSamePlace(root, repo.root)) return [];
    const gitDir = linked.find((worktree) => isSamePlace(worktree.root, root))?.gitDir ?? repo.commonDir;
    return { root, branch: value(`branch ${BRANCHES}`) ?? branchInOperation(gitDir) };
  });
}
