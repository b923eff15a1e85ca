// Nx workspaces, and real Nx in them.
const fs = require('node:fs');
const path = require('node:path');
const { selecting } = require('./fixtures');
const { PACKED, Sandbox } = require('./sandbox');
const { binOf, modulesOf } = require('./tools');

const COMMON = {
  '.gitignore': 'node_modules\ndist\n.nx\n*.tsbuildinfo\n',
  'package-lock.json': {
    lockfileVersion: 3,
    packages: { '': { name: 'shop' }, 'node_modules/typescript': { version: '5.0.0' } },
  },
  '.sparse/profiles/web.json': selecting('--to', 'web'),
};

/** Reading the types of the DOM would be most of each build. */
const QUICK = { target: 'es2020', lib: ['es2015'], types: [], skipLibCheck: true };

/** Each build records its task's hash. */
const RECORD_HASH = 'node tools/record.js';

/** Edges exist only as imports: web -> ui -> util, web ~> lazy, api -> util. */
function pathsWorkspace() {
  const code = {
    'apps/web': "import { ui } from '@shop/ui';\nvoid import('@shop/lazy');\nexport const web = `web ${ui}`;\n",
    'apps/api': "import { util } from '@shop/util';\nimport 'typescript';\nexport const api = util;\n",
    'libs/ui': "import { util } from '@shop/util';\nexport const ui = `ui ${util}`;\n",
    'libs/lazy': 'export const lazy = 1;\n',
    'libs/util': "export const util = 'util';\n",
    'libs/extra': "import '@shop/deeper';\nexport const extra = 1;\n",
    'libs/deeper': 'export const deeper = 1;\n',
  };
  const files = { ...COMMON };
  const paths = {};
  for (const [root, source] of Object.entries(code)) {
    const name = path.basename(root);
    paths[`@shop/${name}`] = [`${root}/src/index.ts`];
    files[`${root}/src/index.ts`] = source;
    files[`${root}/tsconfig.json`] = {
      extends: '../../tsconfig.base.json',
      compilerOptions: { outDir: `../../dist/${name}` },
      include: ['src'],
    };
    const targets = {
      hash: { command: `${RECORD_HASH} ${name}`, inputs: ['default', '^default'] },
      build: { command: `tsc -p ${root}` },
    };
    files[`${root}/project.json`] = { name, tags: [root.split('/')[0]], targets };
  }
  files['libs/ui/project.json'].namedInputs = {
    default: ['{projectRoot}/**/*', '{workspaceRoot}/design/tokens/*.json'],
  };
  files['apps/api/project.json'].targets.validate = { command: 'echo api is valid' };
  return {
    ...files,
    'design/tokens/colors.json': {},
    'design/drafts/idea.txt': '',
    'tools/record.js':
      "const fs = require('fs');\nfs.mkdirSync('dist', { recursive: true });\nfs.writeFileSync(`dist/${process.argv[2]}.hash`, process.env.NX_TASK_HASH);\n",
    'nx.json': '{\n  // Kept by init.\n  "defaultBase": "main"\n}\n',
    'package.json': { name: 'shop', private: true, devDependencies: { '@nx/js': '*', typescript: '*' } },

    'config/tsconfig.strict.json': { compilerOptions: { strict: true } },
    'tsconfig.base.json': {
      extends: './config/tsconfig.strict.json',
      compilerOptions: { ...QUICK, baseUrl: '.', module: 'commonjs', paths },
    },
  };
}

/** Packages linked by the package manager, with project references that `nx sync` keeps: web -> ui -> util <- api. */
function referencesWorkspace() {
  const deps = { web: ['ui'], api: ['util'], ui: ['util'], util: [] };
  const files = { ...COMMON };
  for (const [name, needs] of Object.entries(deps)) {
    const root = `packages/${name}`;
    const exports = { '.': { types: './dist/index.d.ts', default: './dist/index.js' } };
    // api's manifest does not declare its edge, so only its source shows it.
    const dependencies = Object.fromEntries(name === 'api' ? [] : needs.map((need) => [`@shop/${need}`, '*']));
    files[`${root}/package.json`] = {
      name: `@shop/${name}`,
      version: '1.0.0',
      main: './dist/index.js',
      types: './dist/index.d.ts',
      exports,
      dependencies,
    };
    files[`${root}/src/index.ts`] =
      `${needs.map((need) => `import { ${need} } from '@shop/${need}';\n`).join('')}export const ${name} = ['${name}', ${needs.join()}].join(' ');\n`;
    files[`${root}/tsconfig.json`] = {
      extends: '../../tsconfig.base.json',
      files: [],
      references: [{ path: './tsconfig.lib.json' }],
    };
    files[`${root}/tsconfig.lib.json`] = {
      extends: '../../tsconfig.base.json',
      compilerOptions: { rootDir: 'src', outDir: 'dist' },
      include: ['src'],
    };
  }
  return {
    ...files,
    'nx.json': {
      plugins: [
        { plugin: '@nx/js/typescript', options: { build: { targetName: 'build', configName: 'tsconfig.lib.json' } } },
      ],
    },
    'package.json': {
      name: 'shop',
      private: true,
      workspaces: ['packages/*'],
      devDependencies: { '@nx/js': '*', typescript: '*' },
    },
    'tsconfig.base.json': {
      compilerOptions: { ...QUICK, composite: true, declaration: true, module: 'nodenext' },
    },
    'tsconfig.json': { extends: './tsconfig.base.json', files: [], references: [] },
  };
}

function nxSandbox() {
  const box = new Sandbox();
  // Plugin workers double the time of each run, so only the tests of Nx's caches use them.
  box.env.NX_ISOLATE_PLUGINS = 'false';
  Object.assign(box.env, {
    NX_DAEMON: 'false',
    NX_NO_CLOUD: 'true',
    // Nx would leave a copy of its binary in the temporary folder for each workspace.
    NX_SKIP_NATIVE_FILE_CACHE: 'true',
    NX_TUI: 'false',
    NX_SKIP_PROVENANCE_CHECK: 'true',
  });
  return box;
}

/** Stands for an install: links this Nx, the packed package and the workspace's own packages. */
function install(repo, set) {
  const link = (target, name) => repo.write({ [`node_modules/${name}`]: { link: target } });
  for (const name of fs.readdirSync(modulesOf(set))) if (name !== '.bin') link(path.join(modulesOf(set), name), name);
  for (const name of fs.readdirSync(binOf(set))) link(fs.readlinkSync(path.join(binOf(set), name)), `.bin/${name}`);
  link(path.join(PACKED, 'monosparse'), 'monosparse');
  for (const name of repo.has('packages') ? fs.readdirSync(repo.path('packages')) : []) {
    link(`../../packages/${name}`, `@shop/${name}`);
  }
  return repo;
}

/** Past node_modules/.bin, as a global `nx` starts the workspace's own. */
const installedNx = (repo) =>
  path.join(repo.path('node_modules/nx'), JSON.parse(repo.read('node_modules/nx/package.json')).bin.nx);
/** Takes the guard's front away for one command, so that only the plugin stands in its way. */
const nxScript = (repo) => installedNx(repo.write({ '.nx/node_modules': null }));
const tryNx = (repo, args, env) => repo.run(process.execPath, [nxScript(repo), ...args], env);
const nx = (repo, args, env) => repo.must(process.execPath, [nxScript(repo), ...args], env);

/** Each edge between projects as "source -> target type". */
function edgesOf(repo, env) {
  nx(repo, ['graph', '--file=dist/graph.json'], env);
  const { nodes, dependencies } = JSON.parse(repo.read('dist/graph.json')).graph;
  return Object.values(dependencies)
    .flat()
    .filter(({ target }) => nodes[target])
    .map(({ source, target, type }) => `${source} -> ${target} ${type}`)
    .sort();
}

const affectedBy = (repo, file, env) =>
  JSON.parse(nx(repo, ['show', 'projects', '--affected', `--files=${file}`, '--json'], env).stdout).sort();

/** The ids of the tasks that a command line would run. */
const tasksOf = (repo, args, env) =>
  Object.keys(JSON.parse(nx(repo, [...args, '--graph=stdout'], env).stdout).tasks?.tasks ?? {}).sort();

module.exports = {
  tasksOf,
  affectedBy,
  edgesOf,
  install,
  installedNx,
  nx,
  nxSandbox,
  nxScript,
  pathsWorkspace,
  referencesWorkspace,
  tryNx,
};
