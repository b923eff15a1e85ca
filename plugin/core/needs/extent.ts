// How much to take for a path that a file names. Too much is a cost, and too little a fault. Pure.
import { coversWholeFolder, entriesNear, pathsMatching, type Glob } from '../model/globs';
import type { ProjectGraph } from '../model/graph';
import { DEEP_CONFIG } from '../model/questions';
import type { FileTree } from '../model/tree';
import { MonosparseError } from '../support/errors';
import { baseName, childOf, isWithin, parentOf, relativeTo } from '../support/paths';
import type { Mention } from './mention';
import { CONFIG_NAME, isReadable } from './parse';
import type { Named } from './resolve';

/** A folder that the skeleton's own files merely name is taken only up to this many files. */
export const LARGE_FOLDER = 500;
export const EDITOR_FOLDERS: readonly string[] = ['.vscode', '.claude', '.cursor'];
/** A project's sources are read with the project, and not as configs. */
const SOURCES = /^(src|lib)\//;

/** Yarn's own releases and plugins are bundles of megabytes, which need no other file. */
const VENDORED = /(^|\/)\.yarn\/(releases|plugins\/@yarnpkg)\//;

/** On whose behalf a path is weighed. */
export interface Scales {
  tree: FileTree;
  graph: ProjectGraph;
  /** The folders that have projects beneath them. */
  containers: ReadonlySet<string>;
  own?: string;
  homes: readonly string[];
}

export interface Weight {
  folders: { path: string; isWhole: boolean }[];
  /** A file to read in turn. Of a local package, only what installs it is read. */
  next?: { file: string; as: 'config' | 'package' };
}

const NOTHING: Weight = { folders: [] };

/** The folder of the project that holds a path. A project at the root does not count, since it holds all. */
export function projectAt(graph: ProjectGraph, path: string): string | undefined {
  return [graph.ownerOf(path)?.root].find((root) => root !== graph.root);
}

export function isOwn({ graph, own }: Pick<Scales, 'graph' | 'own'>, path: string): boolean {
  return own !== undefined && graph.ownerOf(path)?.root === own;
}

/** A glob may match folders too, which `cp -r` takes whole. */
function foldersMatching(tree: FileTree, glob: Glob): Weight['folders'] {
  try {
    const near = entriesNear(tree, glob);
    const [files, folders] = [near.entries.map((entry) => entry.path), pathsMatching(glob, near.folders)];
    return [
      ...folders.map((path) => ({ path, isWhole: true })),
      ...[...new Set(pathsMatching(glob, files).map(parentOf))].map((path) => ({ path, isWhole: false })),
    ];
  } catch (error) {
    // A string with that many stars is a regular expression.
    if (error instanceof MonosparseError) return [];
    throw error;
  }
}

function weighFile(scales: Scales, path: string, { use }: Mention): Weight {
  const project = projectAt(scales.graph, path);
  const isSource =
    project !== undefined && SOURCES.test(relativeTo(project, path)) && (isOwn(scales, path) || use === 'path');
  const isProgram = use === 'load' || use === 'argument' || !path.endsWith('.json') || CONFIG_NAME.test(baseName(path));
  const isManifest = /^(package|project)\.json$/.test(baseName(path));
  const isScript = isReadable(path) || DEEP_CONFIG.test(path) || (use === 'argument' && !baseName(path).includes('.'));
  const isRead = isScript && isProgram && !isManifest && !VENDORED.test(path) && (!isSource || use === 'argument');
  return {
    folders: [{ path: parentOf(path), isWhole: false }],
    next: isRead ? { file: path, as: 'config' } : undefined,
  };
}

export function weigh(scales: Scales, named: Named, mention: Mention, file: string): Weight {
  const { tree, graph, containers, own, homes } = scales;
  const { use, text } = mention;
  const { path } = named;
  const whole: Weight = { folders: [{ path, isWhole: true }] };
  // The workspace's own files list its projects, and what to lint or format in them, without needing any.
  const isSparing = own === undefined || parentOf(file) === graph.root;
  const isNeededToRun = use === 'load' || use === 'package' || (use === 'argument' && named.kind === 'file');
  const project = projectAt(graph, path);
  if (isSparing && project !== undefined && !isNeededToRun && homes[0] !== project) return NOTHING;
  if (named.kind === 'file') return weighFile(scales, path, mention);
  // A pattern in a config of the workspace says which files a rule is for.
  if (named.kind === 'glob' && own === undefined && use === 'text') return NOTHING;
  // An editor runs scripts. The folders in its settings are where to search, or what to debug.
  if (EDITOR_FOLDERS.includes(baseName(parentOf(file))) && /\.jsonc?$/.test(file)) return NOTHING;
  if (use === 'package') {
    // A link to a project is an edge, and its top level is enough to install it.
    if (project === path || path === graph.root) return { folders: [{ path, isWhole: false }] };
    return { ...whole, next: { file: childOf(path, 'package.json'), as: 'package' } };
  }
  const isAround = [graph.root, parentOf(file), ...homes].some((folder) => isWithin(path, folder));
  const isWord = !text.includes('/');
  if (
    isSparing &&
    (isAround || containers.has(path) || (isWord && use !== 'path') || tree.hasMoreThan(LARGE_FOLDER, path))
  ) {
    return NOTHING;
  }
  // A folder around the file is where paths start, and a word that is also a folder of projects is a word.
  if (named.kind === 'folder') {
    return isAround || (isWord && (use === 'text' || containers.has(path))) ? NOTHING : whole;
  }
  if (coversWholeFolder(named.glob) || named.glob.pattern === '*') return isAround ? NOTHING : whole;
  const isSpecific = !isAround || /^[^*]*\w[^*]*\/|\/\w[^*/]*(\/|$)/.test(named.glob.pattern);
  return !isOwn(scales, path) && isSpecific ? { folders: foldersMatching(tree, named.glob) } : NOTHING;
}
