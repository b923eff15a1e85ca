// Small monorepos, as maps from path to content.

const selecting = (selector, ...names) => ({ selections: names.map((argument) => ({ selector, argument })) });

/** `projects` maps a name to `{ folder, deps, manifest, ...rush.json keys }`. */
function rushFiles(projects, rushJson = {}) {
  const files = {};
  const entries = Object.entries(projects).map(([packageName, { folder, deps = [], manifest, ...entry }]) => {
    const dependencies = Object.fromEntries(deps.map((name) => [name, 'workspace:*']));
    files[`${folder}/package.json`] = { name: packageName, version: '1.0.0', dependencies, ...manifest };
    files[`${folder}/src/index.js`] = `// ${packageName}\n`;
    return { packageName, projectFolder: folder, ...entry };
  });
  return {
    ...files,
    'rush.json': {
      rushVersion: '5.179.0',
      pnpmVersion: '9.15.9',
      projectFolderMaxDepth: 4,
      projectFolderMinDepth: 1,
      ...rushJson,
      projects: entries,
    },
  };
}

/** web -> ui -> util <- api, with a project nested in ui, a docs folder, and a profile for each app. */
function shop() {
  return {
    ...rushFiles({
      '@shop/web': { folder: 'apps/web', deps: ['@shop/ui'], tags: ['front'] },
      '@shop/api': { folder: 'apps/api', deps: ['@shop/util'] },
      '@shop/ui': { folder: 'libs/ui', deps: ['@shop/util'], tags: ['front'] },
      '@shop/ui-e2e': { folder: 'libs/ui/e2e', deps: ['@shop/ui'] },
      '@shop/util': { folder: 'libs/util' },
    }),
    '.gitignore': 'node_modules/\ndist/\n.env*\n',
    'apps/web/src/page.js': '// page\n',
    'docs/index.md': '# Docs\n',
    'docs/guide/start.md': '# Start\n',
    'docs/videos/intro.mp4': 'video\n',
    'common/sparo-profiles/web.json': { description: 'The shop front', ...selecting('--to', '@shop/web') },
    'common/sparo-profiles/api.json': selecting('--to', 'api'),
    'common/sparo-profiles/docs.json': { includeFolders: ['docs'] },
  };
}

/** The projects whose sources are on disk, by the last part of their folder. */
function sources(folder) {
  return folder
    .files()
    .flatMap((file) => /([^/]+)\/src\/index\.[jt]s$/.exec(file)?.[1] ?? [])
    .sort();
}

const WEB = ['ui', 'util', 'web'];
const API = ['api', 'util'];

module.exports = { API, WEB, rushFiles, selecting, shop, sources };
