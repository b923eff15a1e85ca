// `git stash --all` takes the guard's files along, and we put them back at once. Git would then fail to restore them.
import { guardFiles, guardHome, guardListFile } from '../../core/git/guard-home';
import type { Repository } from '../../core/git/repository';
import { writeRecord } from '../../core/support/disk';
import { STOP_FOLDER } from '../../core/support/stop-folder';
import { unique } from '../../core/support/text';
import { YARN_METADATA } from './front-files';
import { markUnwired, unwire } from './wiring';

/** The stash may be from a time when other members were absent. */
export function guardFilesAmong(repo: Repository, paths: readonly string[]): Set<string> {
  const current = new Set(guardFiles(guardHome(repo)));
  return new Set(
    paths.filter((path) => current.has(path) || path.includes(STOP_FOLDER) || path.endsWith(YARN_METADATA)),
  );
}

/** They stay on the guard's list, so that it sorts them out once they are back. */
export function makeWayForStash(repo: Repository, files: readonly string[]): void {
  if (files.length === 0) return;
  const home = guardHome(repo);
  markUnwired(home);
  writeRecord(guardListFile(home), { files: unique(guardFiles(home), files) });
  unwire(repo.root, files);
}
