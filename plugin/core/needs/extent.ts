// How much to check out for a path that a file names. Too much only costs space, while too little breaks a task. Pure.
import { coversWholeFolder, entriesNear, pathsMatching, type Glob } from '../model/globs';
import { projectAt } from '../model/graph';
import { DEEP_CONFIG } from '../model/questions';
import type { FileTree } from '../model/tree';
import { MonosparseError } from '../support/errors';
import { baseName, childOf, isWithin, parentOf, pathsOf, relativeTo } from '../support/paths';
import type { Mention } from './mention';
import { CONFIG_NAME, isReadable } from './parse';
import type { Named, TraceScope } from './resolve';

/** A folder that the skeleton's own files merely name is taken only up to this many files. */
export const LARGE_FOLDER = 500;
export const EDITOR_FOLDERS: readonly string[] = ['.vscode', '.claude', '.cursor'];
/** A project's sources are read with the project, and not as configs. */
const SOURCES = /^(src|lib)\//;

/** Yarn's own releases and plugins are bundles of megabytes, which need no other file. */
const VENDORED = /(^|\/)\.yarn\/(releases|plugins\/@yarnpkg)\//;

export interface Extent {
  folders: { path: string; isWhole: boolean }[];
  /** A file to read in turn. Of a local package, only what installs it is read. */
  next?: { file: string; as: 'config' | 'package' };
}

const NOTHING: Extent = { folders: [] };

export function isOwn({ graph, own }: TraceScope, path: string): boolean {
  return own !== undefined && graph.ownerOf(path)?.root === own;
}

/** A glob may match folders too, which `cp -r` takes whole. */
function foldersMatching(tree: FileTree, glob: Glob): Extent['folders'] {
  try {
    const near = entriesNear(tree, glob);
    const [files, folders] = [pathsOf(near.entries), pathsMatching(glob, near.folders)];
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

function extentOfFile(scope: TraceScope, path: string, { use }: Mention): Extent {
  const project = projectAt(scope.graph, path);
  const isSource =
    project !== undefined && SOURCES.test(relativeTo(project, path)) && (isOwn(scope, path) || use === 'path');
  const isProgram = use === 'load' || use === 'argument' || !path.endsWith('.json') || CONFIG_NAME.test(baseName(path));
  const isManifest = /^(package|project)\.json$/.test(baseName(path));
  const isScript = isReadable(path) || DEEP_CONFIG.test(path) || (use === 'argument' && !baseName(path).includes('.'));
  const isRead = isScript && isProgram && !isManifest && !VENDORED.test(path) && (!isSource || use === 'argument');
  return {
    folders: [{ path: parentOf(path), isWhole: false }],
    next: isRead ? { file: path, as: 'config' } : undefined,
  };
}

export function extentOf(scope: TraceScope, named: Named, mention: Mention, file: string): Extent {
  const { tree, graph, own, homes } = scope;
  const { use, text } = mention;
  const { path } = named;
  const whole: Extent = { folders: [{ path, isWhole: true }] };
  // The workspace's own files list its projects, and what to lint or format in them, without needing any.
  const isWorkspaceFile = own === undefined || parentOf(file) === graph.root;
  const isNeededToRun = use === 'load' || use === 'package' || (use === 'argument' && named.kind === 'file');
  const project = projectAt(graph, path);
  if (isWorkspaceFile && project !== undefined && !isNeededToRun && homes[0] !== project) return NOTHING;
  if (named.kind === 'file') return extentOfFile(scope, path, mention);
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
  const holdsProjects = graph.rootsBeneath(path).length > 0;
  const isVague = isAround || holdsProjects || (isWord && use !== 'path');
  if (isWorkspaceFile && (isVague || tree.hasMoreThan(LARGE_FOLDER, path))) return NOTHING;
  // A folder around the file is only the base of other paths, and a plain word that matches a folder of projects is chance.
  if (named.kind === 'folder') return isAround || (isWord && (use === 'text' || holdsProjects)) ? NOTHING : whole;
  if (coversWholeFolder(named.glob) || named.glob.pattern === '*') return isAround ? NOTHING : whole;
  const isSpecific = !isAround || /^[^*]*\w[^*]*\/|\/\w[^*/]*(\/|$)/.test(named.glob.pattern);
  return !isOwn(scope, path) && isSpecific ? { folders: foldersMatching(tree, named.glob) } : NOTHING;
}
