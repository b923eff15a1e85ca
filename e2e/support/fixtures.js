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

/** The root's files for these globs of members. */
function rootFiles(manager, patterns, manifest = {}) {
  const root = { name: 'root', private: true, ...manifest };
  return {
    '.gitignore': 'node_modules\ndist\n.turbo\n.yarn\n.nx\n*.ran\n',
    'package.json': manager === 'pnpm' ? root : { ...root, workspaces: patterns },
    ...(manager === 'pnpm' && { 'pnpm-workspace.yaml': `packages: ${JSON.stringify(patterns)}\n` }),
    ...(manager === 'berry' && { '.yarnrc.yml': 'nodeLinker: node-modules\n', 'yarn.lock': '' }),
  };
}

/** A member of a package workspace, with one source file. */
function member(folder, manifest = {}) {
  const name = folder.split('/').at(-1);
  return {
    [`${folder}/package.json`]: { name, version: '1.0.0', ...manifest },
    [`${folder}/src/index.js`]: `// ${name}\n`,
  };
}

/** Under pnpm and Turborepo: web -> ui, web's build waits for schema's, api links to db, and the root needs lint. */
function turboShop() {
  const BUILD = {
    build: `node -e "fs.mkdirSync('dist',{recursive:true});fs.cpSync('sr'+'c','dist',{recursive:true})"`,
  };
  return {
    ...rootFiles('pnpm', ['apps/*', 'libs/*'], {
      packageManager: 'pnpm@10.34.10',
      scripts: { build: 'turbo run build --filter=api', count: `node -p "fs.readdirSync('desi'+'gn').length"` },
      devDependencies: { lint: 'workspace:*' },
    }),
    'turbo.json': {
      globalDependencies: ['shared/env/**'],
      tasks: {
        build: { dependsOn: ['^build'], outputs: ['dist/**'] },
        'web#build': {
          dependsOn: ['^build', 'schema#build'],
          inputs: ['$TURBO_DEFAULT$', '$TURBO_ROOT$/design/tokens/**'],
          outputs: ['dist/**'],
        },
      },
    },
    ...member('apps/web', { dependencies: { ui: 'workspace:*' }, scripts: BUILD }),
    ...member('apps/api', { dependencies: { db: 'workspace:../../libs/db' }, scripts: BUILD }),
    ...Object.assign({}, ...['ui', 'schema', 'db', 'docs'].map((name) => member(`libs/${name}`, { scripts: BUILD }))),
    ...member('libs/lint'),
    ...member('libs/idle'),
    'shared/env/a': '',
    'design/tokens/b': '',
    'design/drafts/c': '',
  };
}

/** The projects whose sources are among these files, by the last part of their folder. */
const sourcesIn = (files) => files.flatMap((file) => /([^/]+)\/src\/index\.[jt]s$/.exec(file)?.[1] ?? []).sort();
const sources = (folder) => sourcesIn(folder.files());

const WEB = ['ui', 'util', 'web'];
const API = ['api', 'util'];

module.exports = { API, WEB, member, rootFiles, rushFiles, selecting, shop, sources, sourcesIn, turboShop };
