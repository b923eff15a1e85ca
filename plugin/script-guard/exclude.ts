// Keeps the guard's files out of `git status`. Worktrees share Git's list, so each has a block of its own there.
import * as path from 'node:path';
import { readBytes, readText } from '../support/disk';
import { replaceUsersFile } from '../support/links';
import { encodeNames } from '../support/names';
import { unique } from '../support/text';
import { STOP_FOLDER } from './shim';

const END = '# <<< monosparse\n';

/** A stop folder ignores itself, and one line serves all shims of a name. */
function patternsFor(files: readonly string[]): string[] {
  const lines = files
    .filter((file) => !file.includes(STOP_FOLDER))
    .map((file) => `/${file.replace(/[*?[\\]/g, '\\$&')}`.replace(/^.*(?=\/node_modules\/\.bin\/)/, '**'));
  return unique(lines);
}

export function exclude(home: string, files: readonly string[]): void {
  const gitDir = path.resolve(home, '..', '..');
  const common = readText(path.join(gitDir, 'commondir'))?.trim();
  const file = path.resolve(gitDir, common ?? '.', 'info', 'exclude');
  const start = `# >>> monosparse: the script guard of ${common ? `the worktree ${path.basename(gitDir)}` : 'the main worktree'}\n`;
  const before = readBytes(file) ?? Buffer.alloc(0);
  const from = before.indexOf(start);
  const to = from === -1 ? -1 : before.indexOf(END, from);
  const rest = to === -1 ? before : Buffer.concat([before.subarray(0, from), before.subarray(to + END.length)]);
  const lines = patternsFor(files).map((line) => `${line}\n`);
  // It goes first, so that the user's own lines stay as they are, down to a missing line end.
  const after = lines.length === 0 ? rest : Buffer.concat([encodeNames(start + lines.join('') + END), rest]);
  if (!after.equals(before)) replaceUsersFile(file, after);
}
