import * as path from 'node:path';
import { exists, remove } from '../../core/support/disk';
import { linkLeadingOut } from '../../core/support/links';
import { childOf } from '../../core/support/paths';
import type { Workspace } from '../../core/workspace/tool';

/** Deletes a tool's cache that may hold the results of absent projects. `folder` is relative to the workspace. */
export function dropCache({ repo, workspaceRoot, warnings }: Workspace, folder: string): void {
  const cache = childOf(workspaceRoot, folder);
  const absolute = path.join(repo.root, cache);
  if (!linkLeadingOut(repo.root, cache)) remove(absolute);
  else if (exists(absolute)) {
    warnings.push(`${cache} may hold what was built without these files. It lies behind a link, so empty it yourself.`);
  }
}
