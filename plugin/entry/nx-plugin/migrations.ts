// What `nx migrate` runs; migrations.json lists them.
import { isDeepStrictEqual } from 'node:util';
import type { Tree } from '@nx/devkit';
import { parseObject } from '../../core/profiles/json';
import { withJsonValue } from '../../core/profiles/json-edit';
import { nxSetUpEdits } from '../../features/init/nx-edits';
import { formatFiles, inheritedNxJson } from '../../tools/nx/installed';
import { hasOtherPlugins, pluginSpecifiers, SYNC_GENERATOR } from '../../tools/nx/nx-json';
import { pluginProjectName } from '../../tools/nx/plugin-project';

/** The init of 0.1.0 gave nx.json keys with just our entries, which hid the lists that it inherits. */
export async function restoreInheritedPlugins(tree: Tree): Promise<void> {
  const read = (file: string): string | undefined => tree.read(file, 'utf-8') ?? undefined;
  const text = read('nx.json') ?? '{}';
  const [own, inherited] = [parseObject('nx.json', Buffer.from(text)), inheritedNxJson(tree.root)];
  const hides = {
    plugins: pluginSpecifiers(own).join() === 'monosparse' && hasOtherPlugins(inherited),
    sync: isDeepStrictEqual(own.sync, { globalGenerators: [SYNC_GENERATOR] }) && 'sync' in inherited,
  };
  const keys = Object.entries(hides).flatMap(([key, isHiding]) => (isHiding ? key : []));
  if (keys.length === 0) return;
  tree.write(
    'nx.json',
    keys.reduce((edited, key) => withJsonValue(edited, [key], undefined), text),
  );
  nxSetUpEdits(read, inherited, pluginProjectName(own)).forEach((content, file) => tree.write(file, content));
  await formatFiles(tree);
}
