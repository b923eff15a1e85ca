// Which files to start reading from, and which folders are there by convention.
import type { Skeleton } from '../model/plan';
import type { FileTree } from '../model/tree';
import { decodeText } from '../profiles/decode';
import type { Revision } from '../revision/revision';
import { baseName, childOf, parentOf, resolveInside } from '../support/paths';
import { scriptMentions } from './commands';
import { installMentions, type Data } from './data';
import { isReadable } from './parse';
import { LARGE_FOLDER, type Seed } from './trace';

/** No hook runs from a folder that is outside the cone. */
export const HOOK_FOLDERS: readonly string[] = ['.husky', '.githooks', '.lefthook'];
/** What these hold is no config of a task. */
const NOT_OF_TASKS = /^\.(sparse|yarn|nx|github|changeset|vscode|idea|claude|cursor)$/;
const GRADLE_SETTINGS = ['settings.gradle', 'settings.gradle.kts'];

function dotFoldersIn(tree: FileTree, folder: string): string[] {
  return tree.children(folder).folders.filter((child) => baseName(child).startsWith('.'));
}

/** The configs of a project or of the workspace: its top level, and that of its dot folders and `config`. */
export function configsIn(
  tree: FileTree,
  folder: string,
  filesIn: (folder: string) => string[] = (at) => tree.children(at).entries.map((entry) => entry.path),
): string[] {
  const inner = [
    ...dotFoldersIn(tree, folder).filter((child) => !NOT_OF_TASKS.test(baseName(child))),
    childOf(folder, 'config'),
  ];
  return [...filesIn(folder), ...inner.flatMap((at) => tree.children(at).entries.map((entry) => entry.path))].filter(
    isReadable,
  );
}

export function projectSeed(revision: Revision, root: string): Seed {
  return { own: root, homes: [root], files: configsIn(revision.tree, root, (folder) => revision.filesIn(folder)) };
}

/** What an install does for a package, selected or not. */
export function installSeed(file: string, manifest: Data): Seed {
  return { homes: [parentOf(file)], files: [], mentions: [{ file, mentions: installMentions(manifest) }] };
}

export function hookFiles(tree: FileTree, folders: readonly string[]): string[] {
  return folders
    .flatMap((folder) => tree.entriesUnder(folder).map((entry) => entry.path))
    .filter((file) => !/\.(md|sample)$|ignore$/.test(file));
}

/** The root's dot folders. Of a large one, the parts that are not. */
export function dotFolders(tree: FileTree, home: string): Skeleton {
  const isSmall = (folder: string): boolean => tree.countUnder(folder) <= LARGE_FOLDER;
  const all = dotFoldersIn(tree, home);
  const large = all.filter((folder) => !isSmall(folder));
  const parts = large.map((folder) => tree.children(folder).folders).filter((folders) => folders.length <= 20);
  return {
    whole: [...all, ...parts.flat()].filter(isSmall),
    topLevel: large.filter((folder) => tree.children(folder).entries.length <= LARGE_FOLDER),
  };
}

/** `gradlew` runs for every graph, and needs its wrapper, its catalog and the builds that its settings include. */
export async function gradleFolders(revision: Revision, home: string): Promise<string[]> {
  const { tree } = revision;
  if (![...GRADLE_SETTINGS, 'gradlew'].some((name) => tree.isFile(childOf(home, name)))) return [];
  const settings = await revision.read(GRADLE_SETTINGS.map((name) => childOf(home, name)));
  const words = [...settings.values()].flatMap((bytes) => scriptMentions(decodeText(bytes)).map(({ text }) => text));
  const included = words.filter((_, index) => words[index - 1] === 'includeBuild');
  return ['gradle', 'buildSrc', ...included]
    .flatMap((name) => resolveInside(home, name) || [])
    .filter((folder) => tree.isFolder(folder));
}
