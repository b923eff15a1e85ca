// The `git add` commands since the last commit, as the hooks' shell code has listed them: a line of words for each.
import { privatePath, type Repository } from '../git/repository';
import { readText, remove } from '../support/disk';

const listFile = (repo: Repository): string => privatePath(repo, 'adds');

/** An empty line is a command whose words the system would not tell. */
function wouldTake(line: string, folder: string): boolean {
  const words = line.split(' ').filter(Boolean);
  const paths = words.filter((word) => !word.startsWith('-'));
  if (words.some((word) => /^(-\w*[up]|--update|--patch)/.test(word))) return false;
  const isWide = (word: string): boolean => /^[./:]*$|^:|[*?[]/.test(word);
  return paths.length === 0 || paths.some((word) => isWide(word) || word.includes(folder.replaceAll(' ', '_')));
}

/** Tells whether any of them would have taken this folder of the root in a full clone. */
export function readAdds(repo: Repository): (folder: string) => boolean {
  const lines = (readText(listFile(repo)) ?? '').split('\n').slice(0, -1);
  return (folder) => lines.some((line) => wouldTake(line, folder));
}

export function forgetAdds(repo: Repository): void {
  remove(listFile(repo));
}
