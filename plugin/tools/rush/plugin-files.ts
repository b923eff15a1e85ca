// Where Rush expects a plugin's files.
import { asList, asObject, type Json } from '../../core/support/values';
import type { Workspace } from '../../core/workspace/tool';
import { readConfig } from './command';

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
export async function isRushGuarded(workspace: Workspace): Promise<boolean> {
  const pluginsIn = async (name: string): Promise<Json[]> =>
    asList((await readConfig(workspace, name)).plugins).map(asObject);
  return (
    (await pluginsIn(RUSH_PLUGINS_FILE)).some(({ packageName }) => packageName === 'monosparse') &&
    (await pluginsIn(RUSH_COPIES['rush-plugin-manifest.json'])).some((plugin) => !plugin.associatedCommands)
  );
}
