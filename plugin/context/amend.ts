// The selection flags, applied at one revision and in the folder where they were typed.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { amendSelection } from '../planning/amend';
import { pathArgument } from '../planning/arguments';
import { emptySelection, selectorsIn } from '../planning/selection';
import type { Selection, SelectionOptions, Selector } from '../planning/selection';
import { findInTree, findPath, nearestPath } from '../profiles/written-paths';
import { pathInside } from '../support/disk';
import { badInput } from '../support/errors';
import { refreshBase } from './changes';
import { drop, folderAt, takenBack } from './drop';
import type { View } from './view';

/** `typedIn` is the folder that the user stood in, where that is not inside the worktree. */
export async function amend(
  view: View,
  current: Selection | undefined,
  options: SelectionOptions,
  typedIn?: string,
): Promise<Selection | undefined> {
  const { root, prefix } = view.repo;
  const anchorSelector = (selector: Selector): Selector => {
    const written = pathArgument(selector.argument);
    if (written === undefined || selector.selector.endsWith('-policy') || selector.selector === '--subspace') {
      return selector;
    }
    const start = path.join(root, typedIn === undefined ? prefix : view.place.root);
    const inside = pathInside(root, path.resolve(start, written.replaceAll('\\', '/')));
    // Outside the repository, a leading slash is read as its root.
    return { ...selector, argument: `path:${inside === undefined ? written : `/${inside}`}` };
  };
  const anchorManifest = (file: string): string => {
    const absolute = path.resolve(typedIn ?? path.join(root, prefix), file);
    const inside = pathInside(root, absolute);
    if (inside !== undefined && fs.existsSync(absolute)) return inside;
    const tracked = findInTree(file, view.revision.tree, [prefix, ...view.place.homes]);
    return tracked?.kind === 'file' ? tracked.path : (inside ?? absolute);
  };
  const anchorFolder = (written: string): string => {
    const found = folderAt(view, written, typedIn === undefined ? prefix : view.place.root);
    if (found !== undefined) return found;
    const { path: missing, kind } = findPath(written, '--folder', view.scope);
    if (kind === 'folder') return missing;
    throw kind === 'file'
      ? badInput(`--folder: "${written}" is a file.`, 'Name its folder.')
      : badInput(
          `--folder: "${written}" does not exist at this revision.`,
          `${nearestPath(view.revision.tree, missing)}Check the path, and the branch.`,
        );
  };
  const base = options.affected ? await refreshBase(view, options) : options.base;
  let selection = amendSelection(
    current,
    { ...options, base },
    {
      selector: anchorSelector,
      manifest: anchorManifest,
      folder: anchorFolder,
    },
  );
  if (selection?.dropped) {
    selection = await takenBack(
      view,
      selection,
      selectorsIn(options).map(anchorSelector),
      (options.folder ?? []).map(anchorFolder),
    );
  }
  for (const name of options.drop ?? []) {
    selection = await drop(view, selection ?? emptySelection(), name, typedIn === undefined ? prefix : view.place.root);
  }
  return selection;
}
