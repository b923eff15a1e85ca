// nx.json as Nx reads it: a key of its own replaces that of the file it extends, whole.
import { parseObject } from '../../profiles/json';
import { readOne } from '../../revision/revision';
import type { Revision } from '../../revision/revision';
import { childOf, resolveInside } from '../../support/paths';
import { asList, asObject, asText } from '../../support/values';

type Json = Record<string, unknown>;

/** The file that nx.json extends, from the workspace, unless it comes from a package. */
export function localBaseOf(nxJson: Json): string | undefined {
  const written = asText(nxJson.extends);
  const file = written?.startsWith('.') ? resolveInside('', written) : undefined;
  if (file === undefined || file.split('/').includes('node_modules')) return undefined;
  return file.endsWith('.json') ? file : `${file}.json`;
}

/** A base in a package is not read, since nothing may be installed. */
export async function readNxJsonAt(revision: Revision, root: string): Promise<Json> {
  const read = async (name: string): Promise<Json> =>
    parseObject(childOf(root, name), await readOne(revision, childOf(root, name)));
  const own = await read('nx.json');
  const base = localBaseOf(own);
  return base === undefined ? own : { ...(await read(base)), ...own };
}

export function pluginSpecifiers(nxJson: Json): string[] {
  return asList(nxJson.plugins).flatMap((plugin) => asText(plugin) ?? asText(asObject(plugin).plugin) ?? []);
}

export function hasOurPlugin(nxJson: Json): boolean {
  return pluginSpecifiers(nxJson).includes('monosparse');
}
