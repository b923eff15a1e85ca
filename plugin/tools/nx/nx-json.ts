// nx.json as Nx reads it: a key of its own replaces that of the file it extends, whole.
import { objectAt } from '../../core/profiles/json';
import type { Revision } from '../../core/revision/revision';
import { childOf, resolveInside } from '../../core/support/paths';
import { asList, asObject, asText, type Json } from '../../core/support/values';

export const SYNC_GENERATOR = 'monosparse:graph';

/** The file that nx.json extends, from the workspace, unless it comes from a package. */
export function localBaseOf(nxJson: Json): string | undefined {
  const written = asText(nxJson.extends);
  const file = written?.startsWith('.') ? resolveInside('', written) : undefined;
  if (file === undefined || file.split('/').includes('node_modules')) return undefined;
  return file.endsWith('.json') ? file : `${file}.json`;
}

/** A base in a package is not read, since nothing may be installed. */
export async function readNxJsonAt(revision: Revision, root: string): Promise<Json> {
  const own = await objectAt(revision, childOf(root, 'nx.json'));
  const base = localBaseOf(own);
  return base === undefined ? own : { ...(await objectAt(revision, childOf(root, base))), ...own };
}

export function pluginSpecifiers(nxJson: Json): string[] {
  return asList(nxJson.plugins).flatMap((plugin) => asText(plugin) ?? asText(asObject(plugin).plugin) ?? []);
}

export function hasOurPlugin(nxJson: Json): boolean {
  return pluginSpecifiers(nxJson).includes('monosparse');
}

/** Only a plugin loads the projects' configs, and infers projects and targets from them. */
export function hasOtherPlugins(nxJson: Json): boolean {
  return pluginSpecifiers(nxJson).some((name) => name !== 'monosparse');
}
