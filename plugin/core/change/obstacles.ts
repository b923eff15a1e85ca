// Untracked and ignored files where Git is about to write. In a sparse checkout Git would overwrite them.
import * as path from 'node:path';
import { sameOnDisk } from '../git/objects';
import type { Repository } from '../git/repository';
import { isOwnHookFile } from '../hooks/blocks';
import { SUBMODULE_MODE, type TreeEntry } from '../model/tree';
import { DiskProbe, walkFiles } from '../support/disk';
import type { Blocker } from './change';

export interface Obstacles {
  blockers: Blocker[];
  /** Files that already hold what Git would write. */
  identical: TreeEntry[];
}

/**
 * `entering` will be written. `appearing` become tracked outside the layout, which would turn a file there into a
 * modification. `removed` are tracked files that go first.
 */
export async function findObstacles(
  repo: Repository,
  entering: readonly TreeEntry[],
  appearing: readonly TreeEntry[],
  removed: readonly string[],
): Promise<Obstacles> {
  const fold = (name: string): string => (repo.config.flag('core.ignoreCase') ? name.toLowerCase() : name);
  const probe = new DiskProbe(repo.root);
  let going: Set<string> | undefined;
  const stays = (file: string): boolean => !(going ??= new Set(removed.map(fold))).has(fold(file));
  const blockers = new Map<string, string>();
  const occupied = appearing.filter(
    (entry) => entry.mode !== SUBMODULE_MODE && probe.stats(entry.path)?.isDirectory() === false && stays(entry.path),
  );
  for (const entry of entering) {
    const inPlaceOfFolder = probe.nonFolderAbove(entry.path);
    const stats = probe.stats(entry.path);
    if (inPlaceOfFolder !== undefined) {
      if (stays(inPlaceOfFolder)) blockers.set(inPlaceOfFolder, 'a file where a folder belongs');
    } else if (stats?.isDirectory()) {
      const inside = entry.mode === SUBMODULE_MODE ? [] : walkFiles(repo.root, entry.path);
      if (inside.some(stays)) blockers.set(entry.path, 'a folder where a file belongs');
    } else if (stats && stays(entry.path) && !isOwnHookFile(path.join(repo.root, entry.path))) {
      occupied.push(entry);
    }
  }
  const same = await sameOnDisk(repo, occupied);
  for (const entry of occupied) if (!same.has(entry.path)) blockers.set(entry.path, 'untracked or ignored');
  return {
    blockers: Array.from(blockers, ([file, what]) => ({ path: file, what, danger: 'overwritten' })),
    identical: occupied.filter((entry) => same.has(entry.path)),
  };
}
