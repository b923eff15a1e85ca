// What Nx needs to build an export: a workspace that has fewer projects, and does not load our plugin.
import type { JSONPath } from 'jsonc-parser';
import { decodeText } from '../../../core/profiles/decode';
import { parseObject } from '../../../core/profiles/json';
import { withJsonValue } from '../../../core/profiles/json-edit';
import { childOf } from '../../../core/support/paths';
import { asList, asObject } from '../../../core/support/values';
import type { Workspace } from '../../../core/workspace/tool';
import { hasOurPlugin, localBaseOf, readNxJsonAt, SYNC_GENERATOR } from '../../../tools/nx/nx-json';
import { exportMembers } from './packages';
import type { Exported, ExportParts } from './parts';

export async function exportNx(workspace: Workspace, exported: Exported): Promise<ExportParts> {
  const { revision, workspaceRoot: root } = workspace;
  const parts = await exportMembers(workspace, exported);
  const files = ['nx.json', localBaseOf(await readNxJsonAt(revision, root)) ?? []].flat();
  const contents = await revision.read(files.map((file) => childOf(root, file)));
  const texts = Array.from(contents, ([file, bytes]) => [file, withoutOurPlugin(file, decodeText(bytes))] as const);
  return { ...parts, rewritten: new Map([...parts.rewritten, ...texts]) };
}

/** The text of nx.json, or of the file that it extends, with our plugin and our sync generator taken out. */
function withoutOurPlugin(file: string, text: string): string {
  const { plugins, sync } = parseObject(file, Buffer.from(text));
  const lists: [JSONPath, unknown[]][] = [
    [['plugins'], asList(plugins)],
    [['sync', 'globalGenerators'], asList(asObject(sync).globalGenerators)],
  ];
  return lists.reduce((edited, [location, list]) => {
    const others = list.filter((entry) => entry !== SYNC_GENERATOR && !hasOurPlugin({ plugins: [entry] }));
    return others.length < list.length ? withJsonValue(edited, location, others) : edited;
  }, text);
}
