// Which files to start reading from, and which folders are there by convention.
import type { Skeleton } from '../model/assemble';
import { filesMatching, globFrom } from '../model/globs';
import type { ProjectGraph } from '../model/graph';
import type { FileTree } from '../model/tree';
import { decodeText } from '../profiles/decode';
import type { Revision } from '../revision/revision';
import { baseName, childOf, parentOf, pathsOf, relativeTo, resolveInside } from '../support/paths';
import { configMentions, installMentions, type Data } from './config-data';
import { EDITOR_FOLDERS, LARGE_FOLDER } from './extent';
import { HERE, UNKNOWN, type Mention } from './mention';
import type { Seed } from './need';
import type { Naming } from './packages';
import { CONFIG_NAME, dataIfValid, isReadable } from './parse';
import { scriptMentions } from './shell-commands';

/** No hook runs from a folder that is outside the cone. */
export const HOOK_FOLDERS: readonly string[] = ['.husky', '.githooks', '.lefthook'];
/** No task reads a config from these dot folders. */
const NOT_OF_TASKS = /^\.(sparse|yarn|nx|github|changeset|vscode|idea|claude|cursor)$/;
const GRADLE_SETTINGS = ['settings.gradle', 'settings.gradle.kts'];

/** The configs of a project or of the workspace: its top level, and that of its dot folders and `config`. */
export function configsIn(tree: FileTree, folder: string, topLevel = tree.configFiles(folder)): string[] {
  const dotted = tree.dotFoldersIn(folder).filter((child) => !NOT_OF_TASKS.test(baseName(child)));
  const inner = [...dotted, childOf(folder, 'config')].flatMap((child) => tree.configFiles(child));
  return [...topLevel, ...inner].filter(isReadable);
}

export function projectSeed(revision: Revision, root: string): Seed {
  return { own: root, homes: [root], files: configsIn(revision.tree, root, revision.filesIn(root)) };
}

/** The settings by which an editor or a coding agent runs scripts. Those in other dot folders count as configs anyway. */
export function editorSettings(tree: FileTree, folder: string): string[] {
  return tree
    .dotFoldersIn(folder)
    .filter((child) => EDITOR_FOLDERS.includes(baseName(child)))
    .flatMap((child) => pathsOf(tree.children(child).entries))
    .filter((file) => /\.jsonc?$/.test(file));
}

/** The files that a listing names, or with `inside` those that match it in the folders that the listing names. */
function filesListed(tree: FileTree, { file, mention: { text } }: Naming, inside?: string): string[] {
  const glob = globFrom(parentOf(file), text.replace(HERE, '.').replace('<rootDir>', '.'));
  // All files with an extension are sources, as under Knip's key `project`.
  if (!glob || /^!|(^|\/)\*\.(?!json$)(\w+|\{.*\})$/.test(text)) return [];
  const own = glob.pattern || (tree.isFolder(glob.base) ? '*' : '');
  const pattern = inside === undefined ? own : childOf(glob.pattern.replace(/\/$/, ''), inside);
  try {
    return filesMatching(tree, { ...glob, pattern });
  } catch {
    return [];
  }
}

/** The files that a listing names, and the configs of the listing's own tool in the folders that it names. */
function listedConfigs(tree: FileTree, graph: ProjectGraph, listing: Naming): string[] {
  const { text } = listing.mention;
  const tool = /^\.?([a-z]+)[.-](config|workspace|projects)\./.exec(baseName(listing.file))?.[1];
  // Vitest takes Vite's config too.
  const isOfTool = (config: string): boolean =>
    [tool, tool?.replace('vitest', 'vite')].some((name) => baseName(config).startsWith(`${name}.config.`));
  // A list that is computed may have any project.
  const configs =
    text.includes(UNKNOWN) && !text.startsWith('!')
      ? graph.projects.flatMap(({ root }) => tree.configFiles(root)).filter(isOfTool)
      : [...filesListed(tree, listing), ...filesListed(tree, listing, '*.config.*').filter(isOfTool)];
  const isConfig = (config: string): boolean =>
    /^[jt]sconfig/.test(baseName(config)) || (tool !== undefined && CONFIG_NAME.test(baseName(config)));
  return configs.filter((config) => isConfig(config) && !/(^|\/)(package|project)\.json$/.test(config));
}

/** A root config may have its tool load the config or tsconfig of every project, selected or not. `known` is added to. */
export function listedSeeds(
  tree: FileTree,
  graph: ProjectGraph,
  listings: readonly Naming[],
  known: Set<string>,
): Seed[] {
  const mentions = listings.map((listing) => ({
    file: listing.file,
    via: listing.via,
    mentions: listedConfigs(tree, graph, listing)
      .filter((config) => !known.has(config) && known.add(config))
      .map((config): Mention => ({
        ...listing.mention,
        text: `${HERE}/${relativeTo(parentOf(listing.file), config)}`,
        use: 'load',
      })),
  }));
  // One seed for all, since these configs refer to each other.
  return mentions.some((one) => one.mentions.length > 0)
    ? [{ homes: [graph.root], files: [], mentions, loadsOnly: true }]
    : [];
}

/** Jest takes a listed project's settings from its package.json too. Only a lean checkout could lack the files that they name. */
export async function listedManifestSeeds(
  revision: Revision,
  root: string,
  listings: readonly Naming[],
): Promise<Seed[]> {
  const manifests = listings.flatMap((listing) =>
    /^(jest\.|package\.json)/.test(baseName(listing.file)) ? filesListed(revision.tree, listing, 'package.json') : [],
  );
  const mentions = Array.from(await revision.read(manifests), ([file, bytes]) => ({
    file,
    mentions: configMentions(dataIfValid(file, bytes), 'jest').filter(({ use }) => use === 'text'),
  }));
  return mentions.length > 0 ? [{ homes: [root], files: [], mentions, loadsOnly: true }] : [];
}

/** What an install does for a package, selected or not. */
export function installSeed(file: string, manifest: Data): Seed {
  const mentions = [{ file, mentions: installMentions(manifest) }];
  return { homes: [parentOf(file)], files: [], mentions, isOfInstall: true };
}

export function hookFiles(tree: FileTree, folders: readonly string[]): string[] {
  const files = folders.flatMap((folder) => pathsOf(tree.entriesUnder(folder)));
  return files.filter((file) => !/\.(md|sample)$|ignore$/.test(file));
}

/** The dot folders of the root. Of a large one, only the small parts are taken. */
export function dotFolders(tree: FileTree, home: string): Partial<Skeleton> {
  const isSmall = (folder: string): boolean => !tree.hasMoreThan(LARGE_FOLDER, folder);
  const all = tree.dotFoldersIn(home);
  const large = all.filter((folder) => !isSmall(folder));
  const parts = large.map((folder) => tree.children(folder).folders).filter((folders) => folders.length <= 20);
  return {
    conventional: [...all, ...parts.flat()].filter(isSmall),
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
