// Where Rush expects a plugin's files.
import { parseObject } from '../../profiles/json';
import { childOf } from '../../support/paths';
import { asList, asObject, type Json } from '../../support/values';
import type { Workspace } from '../tool';

export const RUSH_AUTOINSTALLER_NAME = 'monosparse';
export const RUSH_AUTOINSTALLER = `common/autoinstallers/${RUSH_AUTOINSTALLER_NAME}`;
export const RUSH_PLUGINS_FILE = 'common/config/rush/rush-plugins.json';
export const RUSH_PLUGIN_ENTRY = {
  packageName: 'monosparse',
  pluginName: 'monosparse',
  autoinstallerName: RUSH_AUTOINSTALLER_NAME,
};

/** The files of the package that Rush reads before it installs anything, and where it wants their copies. */
export const RUSH_COPIES = {
  'rush-plugin-manifest.json': `${RUSH_AUTOINSTALLER}/rush-plugins/monosparse/rush-plugin-manifest.json`,
  'command-line.json': `${RUSH_AUTOINSTALLER}/rush-plugins/monosparse/monosparse/command-line.json`,
};

/** The manifest of 0.1.0 has Rush load the plugin only for our own commands. */
export async function isRushGuarded({ revision, workspaceRoot }: Workspace): Promise<boolean> {
  const [list = '', manifest = ''] = [RUSH_PLUGINS_FILE, RUSH_COPIES['rush-plugin-manifest.json']].map((name) =>
    childOf(workspaceRoot, name),
  );
  const contents = await revision.read([list, manifest]);
  const entries = (file: string): Json[] => asList(parseObject(file, contents.get(file)).plugins).map(asObject);
  return (
    entries(list).some(({ packageName }) => packageName === 'monosparse') &&
    entries(manifest).some((plugin) => !plugin.associatedCommands)
  );
}
