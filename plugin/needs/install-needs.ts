// The folders that a package manager touches for a package, even one that is not selected.
import type { Skeleton } from '../planning/plan';
import type { FileTree } from '../planning/tree';
import { parentOf, resolveInside } from '../support/paths';
import { asObject, asText, textsIn } from '../support/values';

const SPEC_FIELDS = ['dependencies', 'devDependencies', 'optionalDependencies', 'resolutions', 'overrides', 'pnpm'];
const INSTALL_SCRIPTS = ['preinstall', 'install', 'postinstall', 'prepare'];

/** The path in `file:../x`, `link:x`, `portal:x` or Yarn's `patch:name@1#./x.patch`. */
export function localTarget(spec: string): string | undefined {
  return /^(?:file|link|portal):(.+)/.exec(spec)?.[1] ?? /^patch:[^#]*#(?:~\/)?([^:]+)/.exec(spec)?.[1];
}

/** A folder is needed whole; for a file, the top level of its folder is. What is not tracked is passed over. */
export function needsOfPaths(tree: FileTree, folder: string, written: readonly string[]): Skeleton {
  const paths = written.flatMap((path) => resolveInside(folder, path) || []).filter((path) => path !== folder);
  return {
    whole: paths.filter((path) => tree.isFolder(path) || tree.isSubmodule(path)),
    topLevel: paths.filter((path) => tree.isFile(path)).map(parentOf),
  };
}

export function installNeeds(tree: FileTree, folder: string, manifest: Record<string, unknown>): Skeleton {
  const patches = textsIn([manifest.patchedDependencies, asObject(manifest.pnpm).patchedDependencies]);
  const targets = textsIn(SPEC_FIELDS.map((field) => manifest[field])).flatMap((spec) => localTarget(spec) ?? []);
  const bins = textsIn([manifest.bin, asObject(manifest.directories).bin]);
  const needs = needsOfPaths(tree, folder, [...patches, ...targets, ...bins]);
  // A script that an install runs may load its neighbours.
  const words = INSTALL_SCRIPTS.flatMap((name) => asText(asObject(manifest.scripts)[name])?.split(/[\s"'=;&|]+/) ?? []);
  const scripts = words.filter((word) => word.includes('/')).flatMap((word) => [word, `${word}.js`]);
  const scriptFolders = needsOfPaths(tree, folder, scripts).topLevel.filter(
    (found) => found !== folder && found !== '',
  );
  return { whole: [...needs.whole, ...scriptFolders], topLevel: needs.topLevel };
}
