// The `git add` commands since the last commit, as the hooks' shell code has listed them: a line of words for each.
import { privatePath, type Repository } from '../../core/git/repository';
import { readText, remove } from '../../core/support/disk';
import { baseName } from '../../core/support/paths';

const listFile = (repo: Repository): string => privatePath(repo, 'adds');

/** An empty line is a command whose words the system would not tell. */
function wouldTake(line: string, file: string): boolean {
  const words = line.split(' ').filter(Boolean);
  const paths = words.filter((word) => !word.startsWith('-'));
  if (words.some((word) => /^(-\w*[up]|--update|--patch)/.test(word))) return false;
  const isWide = (word: string): boolean => /^[./:]*$|^:|[*?[]/.test(word);
  // It may have been typed in any folder, so only its last name is compared.
  const names = file.replace(/\s/g, '_').split('/');
  return (
    paths.length === 0 || paths.some((word) => isWide(word) || names.includes(baseName(word.replace(/[/.]+$/, ''))))
  );
}

/** Tells whether any of them would have taken this new file in a full clone. */
export function readAdds(repo: Repository): (file: string) => boolean {
  const lines = (readText(listFile(repo)) ?? '').split('\n').slice(0, -1);
  return (file) => lines.some((line) => wouldTake(line, file));
}

export function forgetAdds(repo: Repository): void {
  remove(listFile(repo));
}
