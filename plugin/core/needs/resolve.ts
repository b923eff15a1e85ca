// From a string to the tracked paths that it names. Pure.
import { posix } from 'node:path';
import { globFrom, isGlob, type Glob } from '../model/globs';
import type { ProjectGraph } from '../model/graph';
import type { FileTree } from '../model/tree';
import { LIMITS } from '../support/limits';
import { baseName, childOf, parentOf, relativeTo, resolveInside } from '../support/paths';
import { HERE, UNKNOWN, type Mention, type Use } from './mention';
import type { Seed } from './need';

const EXTENSIONS = ['.ts', '.js', '.cts', '.cjs', '.mts', '.mjs', '.tsx', '.json'];
const IMPORT_EXTENSIONS = ['.tsx', '.jsx', '.d.ts', '.vue', '.css', '.scss', '.sass', '.less', '.styl'];

/** What stands for the file's folder, the workspace, the project and Jest's root. An editor puts the root into any variable. */
const START_MARK = new RegExp(
  String.raw`^(?:(${HERE})|(\{workspaceRoot\})|(\{projectRoot\}|\$\{configDir\}|<projectFolder>)|(<rootDir>)|(?:${UNKNOWN}|\$\{?\w+\}?|\$\w+\$)(?=/))`,
);

/** The seed on whose behalf a string is resolved, and the files and projects that the string may name. */
export interface TraceScope extends Pick<Seed, 'own' | 'homes'> {
  tree: FileTree;
  graph: ProjectGraph;
}

export type Named =
  { kind: 'file'; path: string } | { kind: 'folder'; path: string } | { kind: 'glob'; path: string; glob: Glob };

/** The tracked file that Node or TypeScript would load for a path. */
export function resolveModule(tree: FileTree, path: string): string | undefined {
  if (path !== '' && !tree.hasStem(path)) return undefined;
  const stem = path.replace(/\.[cm]?js$/, '');
  const candidates = [
    path,
    ...EXTENSIONS.map((extension) => stem + extension),
    ...EXTENSIONS.map((extension) => childOf(path, `index${extension}`)),
  ];
  return candidates.find((file) => tree.isFile(file));
}

/** The tracked file behind a source's import, which a bundler or Sass may resolve too. */
export function resolveImport(tree: FileTree, path: string): string | undefined {
  if (path !== '' && !tree.hasStem(path)) return undefined;
  const partial = childOf(parentOf(path), `_${baseName(path)}`);
  const stems = [path.replace(/\.jsx?$/, ''), childOf(path, 'index'), partial, childOf(path, '_index')];
  const candidates = [partial, ...stems.flatMap((stem) => IMPORT_EXTENSIONS.map((extension) => stem + extension))];
  return resolveModule(tree, path) ?? candidates.find((file) => tree.isFile(file));
}

/** The folders that the string may start at, and the rest of it. */
function startsOf({ text, use, from }: Mention, here: string, scope: TraceScope): { starts: string[]; rest: string } {
  const { homes } = scope;
  const { root } = scope.graph;
  const [home = root] = homes;
  const [mark, own, workspace, project, jest] = START_MARK.exec(text) ?? [];
  if (mark) {
    const starts = own ? [here] : workspace ? [root] : project ? [home] : jest ? [here, home] : [here, ...homes, root];
    return { starts, rest: `.${text.slice(mark.length)}` };
  }
  if (use === 'import' || (use === 'load' && here !== root)) {
    return { starts: text.startsWith('.') ? [here] : [], rest: text };
  }
  // A word with no slash is seldom a path from the root, and one that starts with a wildcard would match everything.
  const isFromRoot = (text.includes('/') || use === 'argument' || use === 'path') && !isGlob(text.split('/')[0] ?? '');
  if (!isFromRoot || from === undefined) return { starts: [here].concat(homes, isFromRoot ? root : []), rest: text };
  const given = [root, ...homes].flatMap((start) => {
    const written = from
      .replace('{projectRoot}', relativeTo(start, home))
      .replace('{workspaceRoot}', relativeTo(start, root));
    return resolveInside(start, written) ?? [];
  });
  return { starts: [...given.slice(0, 1), here, ...homes, ...given, root], rest: text };
}

function namedAt(start: string, rest: string, use: Use, tree: FileTree): Named | undefined {
  const path = resolveInside(start, rest);
  if (path === undefined) return undefined;
  if (use === 'load' || use === 'argument') {
    // `node tools/build` runs tools/build.js.
    const file = use === 'load' || (rest.includes('/') && !tree.isFolder(path)) ? resolveModule(tree, path) : undefined;
    if (file !== undefined) return { kind: 'file', path: file };
  }
  if (path === '' || tree.hasStem(path)) {
    if (tree.isFile(path)) return { kind: 'file', path };
    if (path === '' || tree.isFolder(path) || tree.isSubmodule(path)) return { kind: 'folder', path };
  }
  const glob = isGlob(rest) ? globFrom(start, posix.normalize(rest)) : undefined;
  return glob && (glob.base === '' || tree.isFolder(glob.base)) ? { kind: 'glob', path: glob.base, glob } : undefined;
}

/** What the string names, from the first folder at which it names anything. `here` is the folder of its file. */
export function resolveMention(mention: Mention, here: string, scope: TraceScope): Named | undefined {
  const { text, use } = mention;
  if (use === 'name' || use === 'plugin' || use === 'program') return undefined;
  if (text === '' || text.length > LIMITS.pathLength || /^[!/~]|\n|:\/\//.test(text)) return undefined;
  const { starts, rest } = startsOf(mention, here, scope);
  // A part that is computed may be anything, but a path that is little else says nothing.
  const pattern = rest
    .replaceAll('\\', '/')
    .replaceAll(UNKNOWN, '*')
    .replace(/\*+(?=\*\*)/g, '');
  if (rest.includes(UNKNOWN) && !/^[^*]*[^*./][^*]*\//.test(pattern)) return undefined;
  for (const start of new Set(starts)) {
    const named = namedAt(start, pattern, use, scope.tree);
    if (named) return named;
  }
  return undefined;
}
