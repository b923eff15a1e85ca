// Paths here are relative to the repository and use forward slashes. The root is the empty string.
import { posix } from 'node:path';

/** A path with `.`, `..` or an empty name. Any other needs none of the work of `posix`, which is slow. */
const UNTIDY = /(^|\/)\.{0,2}(\/|$)/;

export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function childOf(folder: string, name: string): string {
  return folder === '' ? name : `${folder}/${name}`;
}

/** Resolves `.` and `..`. Gives undefined for a path that leaves the repository. */
export function resolveInside(folder: string, path: string): string | undefined {
  if (!UNTIDY.test(path)) return childOf(folder, path);
  let resolved = folder;
  for (const name of path.split('/')) {
    if (name === '..' && resolved === '') return undefined;
    if (name === '..') resolved = parentOf(resolved);
    else if (name !== '' && name !== '.') resolved = childOf(resolved, name);
  }
  return resolved;
}

export function relativeTo(folder: string, path: string): string {
  if (isWithin(folder, path) && !UNTIDY.test(path)) return path.slice(folder === '' ? 0 : folder.length + 1);
  return posix.relative(`/${folder}`, `/${path}`);
}

export function isWithin(folder: string, path: string): boolean {
  return folder === '' || path === folder || (path.startsWith(folder) && path[folder.length] === '/');
}

/** The path itself or its closest ancestor that `folders` has. */
export function closestIn(folders: { has(path: string): boolean }, path: string): string | undefined {
  for (let current = path; ; current = parentOf(current)) {
    if (folders.has(current)) return current;
    if (current === '') return undefined;
  }
}

/** The given folders and all their ancestors, the root included. */
export function withAncestors(folders: Iterable<string>): Set<string> {
  const all = new Set<string>();
  for (const folder of folders) {
    for (let current = folder; !all.has(current); current = parentOf(current)) all.add(current);
  }
  return all;
}

export const pathsOf = (items: readonly { path: string }[]): string[] => items.map(({ path }) => path);

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
