// The shell side of post-index-change, the only hook that a stash, a reset, a patch or a conflict fires. It fires on
// every write of the index, so Node starts only if that very command has left work outside the checkout.
import * as fs from 'node:fs';
import { indexFile, privatePath, type Repository } from '../git/repository';
import { lstat, remove } from '../support/disk';

/**
 * What Git has just done. `untracked` is a stash that is about to bring back its untracked files. `stored` is an add,
 * a stash or a wider cone, which may have taken in a file that was written outside the checkout.
 */
export const INDEX_EVENTS = ['reset', 'edit', 'conflict', 'untracked', 'stored'] as const;
export type IndexEvent = (typeof INDEX_EVENTS)[number];

/**
 * Defines the shell functions `note_index`, and `left_work`, which takes the hook's two flags and sets `event`. Git
 * replaces the index by renaming, so a hard link keeps the one before.
 */
export const LEFT_WORK = `note_index() { [ "$git_dir/index" -ef "$own/last-index" ] || ln -f "$git_dir/index" "$own/last-index" 2>/dev/null; }
staged_in() { GIT_INDEX_FILE=$1 quiet_git diff-index --cached --name-only --no-renames $2 HEAD --; }
left_work() {
  find_command
  case "$1 $2 $command $GIT_INDEX_FILE" in
    *' read-tree '*index.stash.*) event=untracked; quiet_git ls-files | any_outside ;;
    *' update-index '*index.stash.*) event=stored; staged_in "$GIT_INDEX_FILE" --diff-filter=M | any_outside ;;
    *index.stash.*) false ;;
    *' sparse-checkout '*) event=stored ;;
    *' add '*) event=stored; case "$words" in *' --sparse '*) staged_in "$git_dir/index" --diff-filter=M | any_outside ;; *) false ;; esac ;;
    '0 1 '*) event=reset; { staged_in "$git_dir/index"; staged_in "$own/last-index"; } | any_outside ;;
    '0 0 stash '* | '0 0 apply '* | '0 0 restore '*)
      event=edit; { staged_in "$git_dir/index"; staged_in "$own/last-index"; } | any_outside ;;
    '1 0 merge '* | '1 0 rebase '* | '1 0 cherry-pick '* | '1 0 revert '* | ?' 0 am '* | '1 0 stash '*)
      event=conflict; quiet_git ls-files --unmerged | cut -f 2- | any_outside ;;
    *) false ;;
  esac
}`;

const lastIndexFile = (repo: Repository): string => privatePath(repo, 'last-index');

/** As the shell's `note_index`, for an index that we have written ourselves. */
export function noteIndex(repo: Repository): void {
  if (lstat(lastIndexFile(repo))?.ino === lstat(indexFile(repo))?.ino) return;
  try {
    remove(lastIndexFile(repo));
    fs.linkSync(indexFile(repo), lastIndexFile(repo));
  } catch {
    // A file system without hard links. The index before is then not known.
  }
}

/**
 * The index that the current one has replaced. A program that runs no hooks may have written one in between, but the
 * time of change of our link shows when it stopped being the index.
 */
export function indexBefore(repo: Repository): string | undefined {
  const [last, current] = [lastIndexFile(repo), indexFile(repo)].map(lstat);
  return last && current && last.ctimeMs >= current.mtimeMs ? lastIndexFile(repo) : undefined;
}
