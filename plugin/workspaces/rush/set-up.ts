// Where Rush expects a plugin's files.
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
