// What Nx needs to build an export: a workspace that has fewer projects, and does not load our plugin.
import { decodeText } from '../../../core/profiles/decode';
import { childOf } from '../../../core/support/paths';
import { exportMembers } from './packages';
import type { Exported, ExportParts, Workspace } from '../../../core/workspace/tool';
import { localBaseOf, readNxJsonAt } from '../../../tools/nx/nx-json';
import { withoutOurPlugin } from '../../init/nx-edits';

export async function exportNx(workspace: Workspace, exported: Exported): Promise<ExportParts> {
  const { revision, workspaceRoot: root } = workspace;
  const parts = await exportMembers(workspace, exported);
  const files = ['nx.json', localBaseOf(await readNxJsonAt(revision, root)) ?? []].flat();
  const contents = await revision.read(files.map((file) => childOf(root, file)));
  const texts = Array.from(contents, ([file, bytes]) => [file, withoutOurPlugin(file, decodeText(bytes))] as const);
  return { ...parts, rewritten: new Map([...parts.rewritten, ...texts]) };
}
