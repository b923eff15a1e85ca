// The project that carries our targets. Nx cannot hide a project, so the workspace's patterns are kept from matching it.
import { isGlob, textsMatching } from '../../core/model/globs';
import { parentOf } from '../../core/support/paths';
import { asList, asObject, asText, type Json } from '../../core/support/values';

export const DEFAULT_PROJECT_NAME = 'sparse';
/** Nx cannot hash a project with no file, so `init` puts one here. */
export const PLUGIN_PROJECT_FILE = '.sparse/nx/.gitkeep';
/** Stands in where that file is missing. No such folder exists. */
export const VIRTUAL_PROJECT_ROOT = '.nx/sparse';

export function isPluginProject(root: string | undefined): boolean {
  return root === VIRTUAL_PROJECT_ROOT || root === parentOf(PLUGIN_PROJECT_FILE);
}

/** Whether a list of Nx's project patterns would take a project of this name in our folder. */
export function takesPluginProject(patterns: readonly string[], name: string): boolean {
  const subjects = [name, VIRTUAL_PROJECT_ROOT, parentOf(PLUGIN_PROJECT_FILE)];
  return patterns.reduce(
    (isTaken, pattern) => {
      const excludes = pattern.startsWith('!');
      const text = pattern.slice(Number(excludes)).replace(/^(name|directory):/, '');
      // Whoever names it outright means it.
      const matches = (excludes || isGlob(text)) && text !== '' && textsMatching(text, subjects).length > 0;
      return matches ? !excludes : isTaken;
    },
    patterns[0]?.startsWith('!') ?? false,
  );
}

export function pluginProjectName(nxJson: Json): string {
  const entry = asList(nxJson.plugins)
    .map(asObject)
    .find(({ plugin }) => plugin === 'monosparse');
  return asText(asObject(entry?.options).projectName) ?? DEFAULT_PROJECT_NAME;
}
