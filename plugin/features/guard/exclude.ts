// Keeps those of the guard's files out of `git status` that cannot ignore themselves, which are Yarn's. Worktrees share
// Git's list, so each has a block of its own there.
import * as path from 'node:path';
import { exists, readText } from '../../core/support/disk';
import { replaceUsersFile } from '../../core/support/links';

const BLOCK = /# >>> monosparse: the script guard of the (?:main worktree|worktree (.*))\n[^]*?# <<< monosparse\n/g;

export function exclude(home: string, files: readonly string[]): void {
  const gitDir = path.resolve(home, '..', '..');
  const commonDir = path.resolve(gitDir, readText(path.join(gitDir, 'commondir'))?.trim() ?? '.');
  const own = commonDir === gitDir ? undefined : path.basename(gitDir);
  const file = path.join(commonDir, 'info', 'exclude');
  const before = readText(file) ?? '';
  const hasEnded = (worktree?: string): boolean => !!worktree && !exists(path.join(commonDir, 'worktrees', worktree));
  const rest = before.replace(BLOCK, (block, worktree?: string) =>
    worktree === own || hasEnded(worktree) ? '' : block,
  );
  const lines = files
    .filter((name) => /(^|\/)(\.env)?\.yarn[^/]*$/.test(name))
    .map((name) => `/${name.replace(/[*?[\\]/g, '\\$&')}\n`);
  const heading = `# >>> monosparse: the script guard of the ${own ? `worktree ${own}` : 'main worktree'}\n`;
  // Our block goes first, so that the user's own lines stay as they are, down to a missing line end.
  const after = lines.length === 0 ? rest : `${heading}${lines.join('')}# <<< monosparse\n${rest}`;
  if (after !== before) replaceUsersFile(file, after);
}
