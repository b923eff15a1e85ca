// The selection flags that name paths, commits or projects, applied at one revision and in the folder where they were typed.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { amendSelection } from '../model/amend-selection';
import { pathArgument } from '../model/arguments';
import {
  emptySelection,
  selectorsIn,
  type AskedSelection,
  type SelectionOptions,
  type Selector,
} from '../model/selection';
import { refreshBase } from '../plan/affected';
import type { Revision } from '../revision/revision';
import { findInTree, findPath, nearestPath } from '../revision/written-paths';
import { pathInside } from '../support/disk';
import { badInput } from '../support/errors';
import { scopeOf, workspaceOf } from '../workspace/open-workspace';
import { drop, folderAt, undoDrops } from './drop';

/** Where the user stood: in a folder of a worktree, or in a folder that is in none. */
export type TypedIn = { root: string; prefix: string } | { outside: string };

export async function amendInWorkspace(
  revision: Revision,
  current: AskedSelection | undefined,
  options: SelectionOptions,
  typedIn: TypedIn = revision.session.repo,
): Promise<AskedSelection | undefined> {
  const workspace = await workspaceOf(revision);
  const { root, prefix } = 'outside' in typedIn ? workspace.repo : typedIn;
  const start = 'outside' in typedIn ? workspace.workspaceRoot : prefix;
  const anchorSelector = (selector: Selector): Selector => {
    const written = pathArgument(selector.argument);
    if (written === undefined || selector.selector.endsWith('-policy') || selector.selector === '--subspace') {
      return selector;
    }
    const inside = pathInside(root, path.resolve(root, start, written.replaceAll('\\', '/')));
    // Outside the repository, a leading slash is read as its root.
    return { ...selector, argument: `path:${inside === undefined ? written : `/${inside}`}` };
  };
  const anchorManifest = (file: string): string => {
    const absolute = path.resolve('outside' in typedIn ? typedIn.outside : path.join(root, prefix), file);
    const inside = pathInside(workspace.repo.root, absolute);
    if (inside !== undefined && fs.existsSync(absolute)) return inside;
    const tracked = findInTree(file, revision.tree, [prefix, ...workspace.homes]);
    return tracked?.kind === 'file' ? tracked.path : (inside ?? absolute);
  };
  const anchorFolder = (written: string): string => {
    const found = folderAt(workspace, written, start);
    if (found !== undefined) return found;
    const { path: missing, kind } = findPath(written, '--folder', scopeOf(workspace));
    if (kind === 'folder') return missing;
    throw kind === 'file'
      ? badInput(`--folder: "${written}" is a file.`, 'Name its folder.')
      : badInput(
          `--folder: "${written}" does not exist at this revision.`,
          `${nearestPath(revision.tree, missing)}Check the path, and the branch.`,
        );
  };
  const base = options.affected ? await refreshBase(workspace, options) : options.base;
  const anchors = { selector: anchorSelector, manifest: anchorManifest, folder: anchorFolder };
  let selection = amendSelection(current, { ...options, base }, anchors);
  if (selection?.dropped) {
    const folders = (options.folder ?? []).map(anchorFolder);
    selection = await undoDrops(workspace, selection, selectorsIn(options).map(anchorSelector), folders);
  }
  for (const name of options.drop ?? []) {
    selection = await drop(workspace, selection ?? emptySelection(), name, start);
  }
  return selection;
}
