// The data of a project's tests, which its build does not read. A lean checkout leaves that out of a dependency. Pure.
import { baseName, parentOf, relativeTo } from '../support/paths';
import { projectAt, type Project, type ProjectGraph } from './graph';
import type { FileTree } from './tree';

/** A smaller folder is not worth the patterns that leave it out. */
const LARGE_FROM = 20;
const FOLDER_NAME = /^(_*|.*[-_.])(fixtures?|snapshots|baselines|test-?data)_*$/i;
/** A compiler takes all code in these folders of a project. */
const COMPILED = /^(src|lib)\//;
const TEST_FILE = /(^|\/)(_*tests?_*|specs?|e2e|cypress)\/|[.-](tests?|spec|e2e|bench)\.|(^|\/)test\./;
const TEST_CONFIG = /^(vitest|jest|playwright|cypress|karma)\.([\w-]+\.)*(conf|config|workspace)\.|^\.mocharc\./;
const BUILD_WORD =
  /^(pre|post)?(build|compile|transpile|bundle|generate|codegen|gen|types|dts|dev|watch|start|serve|clean|install|prepare)$/;
const TEST_WORD = /^(pre|post)?(tests?|specs?|e2e|lint|check|fixtures?|snapshots?|coverage|bench|storybook)$/;

/** The outermost folder of fixtures or snapshots that holds a path, in the path's own project. */
export function fixturesAround(graph: ProjectGraph, path: string): string | undefined {
  const root = graph.ownerOf(path)?.root ?? path;
  let found: string | undefined;
  for (let folder = path; folder !== root; folder = parentOf(folder)) {
    if (FOLDER_NAME.test(baseName(folder))) found = folder;
  }
  return found;
}

/** The folders that may be left out of a project, unless its build compiles them. */
export function largeFixtures(tree: FileTree, graph: ProjectGraph, { root }: Project): string[] {
  const search = (parent: string): string[] =>
    tree.children(parent).folders.flatMap((folder) => {
      if (graph.ownerOf(folder)?.root !== root || !tree.hasMoreThan(LARGE_FROM - 1, folder)) return [];
      return FOLDER_NAME.test(baseName(folder)) ? folder : search(folder);
    });
  return root === graph.root ? [] : search(root);
}

/** The code in a folder of a project that a compiler takes, unless it is told otherwise. */
export function codeToCompile(tree: FileTree, root: string, folder: string): string[] {
  const files = COMPILED.test(relativeTo(root, folder)) ? tree.entriesUnder(folder) : [];
  return files.flatMap(({ path }) => (/\.[cm]?[jt]sx?$/.test(path) ? path : []));
}

/** `file` is relative to its project. */
export function isOfTests(file: string): boolean {
  return TEST_FILE.test(file);
}

/** Whether only a test runner reads this config. */
export function isTestConfig(file: string): boolean {
  return TEST_CONFIG.test(baseName(file));
}

/** Whether a file or folder belongs to a project's tests, and lies outside the folders that any compiler takes. */
export function isApartFromBuild(graph: ProjectGraph, path: string): boolean {
  const root = projectAt(graph, path);
  return root !== undefined && isApartFromBuildOf(root, path);
}

export function isApartFromBuildOf(root: string, path: string): boolean {
  const inside = `${relativeTo(root, path)}/`;
  return isOfTests(inside) && !COMPILED.test(inside);
}

const wordsIn = (task: string): string[] =>
  task.split(/[^a-zA-Z\d]+|(?<=[a-z])(?=[A-Z])/).map((word) => word.toLowerCase());

/** After another word, `spec` is as often a specification, as in `copy-api-spec`. */
export function isNamedLikeTest(task: string): boolean {
  return wordsIn(task).some((word, at) => TEST_WORD.test(word) && (at === 0 || word !== 'spec'));
}

/** Whether a script or target of this name only builds its project. Any other could read the fixtures. */
export function onlyBuilds(task: string): boolean {
  const words = wordsIn(task);
  return words.some((word) => BUILD_WORD.test(word)) && !words.some((word) => TEST_WORD.test(word));
}
