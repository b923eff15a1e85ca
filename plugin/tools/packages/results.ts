import * as path from 'node:path';
import { listFolder } from '../../core/support/disk';
import { parentOf, withAncestors } from '../../core/support/paths';
import type { Workspace } from '../../core/workspace/tool';
import { dropCache } from '../common/caches';

/** Some releases of Turborepo hash by Git's index, which lists absent files too, so a skeleton's result passes for the real one. */
export function forgetTurboResults(workspace: Workspace, files: readonly string[]): void {
  const { repo, workspaceRoot } = workspace;
  const ranIn = (folder: string): boolean =>
    folder !== workspaceRoot &&
    listFolder(path.join(repo.root, folder, '.turbo')).some((name) => name.endsWith('.log'));
  if (![...withAncestors(files.map(parentOf))].some(ranIn)) return;
  // Entries are named by their hash alone.
  for (const cache of ['.turbo/cache', 'node_modules/.cache/turbo']) dropCache(workspace, cache);
}
