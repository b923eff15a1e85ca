// From a path as a person wrote it to the path in the repository.
import { isGlob } from '../model/globs';
import type { FileTree } from '../model/tree';
import { badInput } from '../support/errors';
import { LIMITS } from '../support/limits';
import { baseName, closestIn, parentOf, pathsOf, resolveInside } from '../support/paths';
import { didYouMean } from '../support/text';
import type { Revision } from './revision';

export interface PathScope {
  revision: Revision;
  /** The folders that a path may start at, the likeliest first. */
  bases: readonly string[];
  warnings: string[];
}

export interface FoundPath {
  path: string;
  kind: 'file' | 'folder' | 'absent';
}

export function normalizeTypedPath(written: string): string {
  const segments = written.split(/[/\\]/);
  return segments.map((segment) => segment.trim()).join('/');
}

function kindIn(tree: FileTree, path: string): FoundPath['kind'] {
  if (tree.isFile(path)) return 'file';
  return path === '' || tree.isFolder(path) || tree.isSubmodule(path) ? 'folder' : 'absent';
}

function childrenOf(tree: FileTree, folder: string): string[] {
  const { entries, folders } = tree.children(folder);
  return [...folders, ...pathsOf(entries)];
}

/** The path in the tree that `fold` makes equal to `path`. */
function spelledInTree(tree: FileTree, path: string, fold: (name: string) => string): string | undefined {
  let matches = [''];
  for (const segment of path.split('/').map(fold)) {
    const children = matches.flatMap((folder) => childrenOf(tree, folder));
    matches = children.filter((child) => fold(baseName(child)) === segment);
  }
  return matches[0];
}

/** The exact spelling wins, so that a name which really has a backslash or an outer space can be given. */
export function findInTree(written: string, tree: FileTree, bases: readonly string[]): FoundPath | undefined {
  // The common case, in a list of thousands.
  if (bases[0] === '' && tree.isFile(written)) return { path: written, kind: 'file' };
  for (const spelling of new Set([written, normalizeTypedPath(written)])) {
    for (const base of bases) {
      const path = resolveInside(base, spelling);
      if (path !== undefined && kindIn(tree, path) !== 'absent') return { path, kind: kindIn(tree, path) };
    }
  }
  return undefined;
}

/** `where` names the file and key or line, for errors. */
export function findPath(written: string, where: string, { revision, bases }: PathScope): FoundPath {
  if (written.trim() === '') throw badInput(`${where}: a path is empty.`, 'Remove it, or write "." for everything.');
  if (written.length > LIMITS.pathLength || written.includes('\0')) {
    throw badInput(
      `${where}: a path has a zero byte, or is over the limit of ${LIMITS.pathLength} characters.`,
      'Check that this is the right file.',
    );
  }
  const { tree } = revision;
  const exact = findInTree(written, tree, bases);
  if (exact) return exact;
  const path = /^([a-z]:|~|\/)\//i.test(normalizeTypedPath(written))
    ? undefined
    : resolveInside(bases[0] ?? '', normalizeTypedPath(written));
  if (path === undefined) {
    throw badInput(`${where}: "${written}" leaves the repository.`, 'Write the path from the root of the workspace.');
  }
  // Accents are typed composed and often stored decomposed.
  const composed = spelledInTree(tree, path, (name) => name.normalize());
  if (composed !== undefined) return { path: composed, kind: kindIn(tree, composed) };
  const otherCase = spelledInTree(tree, path, (name) => name.normalize().toLowerCase());
  if (otherCase !== undefined) {
    throw badInput(`${where}: "${written}" differs in letter case from "${otherCase}".`, 'Write it as Git has it.');
  }
  const inSubmodule = closestIn({ has: (folder) => tree.isSubmodule(folder) }, path) !== undefined;
  if (revision.isFile(path)) return { path, kind: 'file' };
  return { path, kind: inSubmodule || revision.isFolder(path) ? 'folder' : 'absent' };
}

export function nearestPath(tree: FileTree, path: string): string {
  const name = didYouMean(baseName(path), childrenOf(tree, parentOf(path)).map(baseName));
  return name || (isGlob(path) ? 'Wildcards work only in includeFiles. ' : '');
}

/** A folder that is absent is left out with a warning, since another branch may have it. */
export function findFolders(written: readonly string[] | undefined, where: string, scope: PathScope): string[] {
  return (written ?? []).flatMap((text) => {
    const { path, kind } = findPath(text, where, scope);
    if (kind === 'file') {
      throw badInput(`${where}: "${text}" is a file, not a folder.`, 'Name its folder, or list it under includeFiles.');
    }
    if (kind === 'folder') return [path];
    scope.warnings.push(
      `${where}: the folder "${text}" does not exist at this revision. ${nearestPath(scope.revision.tree, path)}`.trim(),
    );
    return [];
  });
}
