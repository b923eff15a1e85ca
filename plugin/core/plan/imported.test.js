// What sources import and configs name comes with its own needs, though no manifest declares it.
const { member, rootFiles } = require('../../../e2e/support/fixtures');
const { failureOf, planOf } = require('../../../e2e/support/in-memory');
const { explainPath } = require('../../features/query/why');

const BASE = {
  ...rootFiles('npm', ['libs/*']),
  ...member('libs/app'),
  ...member('libs/elm', { name: '@w/elm', dependencies: { seed: '*' } }),
  ...member('libs/seed'),
  ...member('libs/rules', { name: 'eslint-plugin-house' }),
  ...member('libs/other'),
  'kit/deep/helper.ts': "import '@w/elm';",
};
const planWith = (files, flags = { to: ['app'] }) => planOf({ ...BASE, ...files }, flags);
const ELM = ['@w/elm', 'seed'];

test.each([
  ['a name', { 'libs/app/src/a.js': "require('@w/elm/part');" }],
  [
    "a name that tsconfig's paths know too",
    {
      'tsconfig.json': { compilerOptions: { paths: { '@w/elm': ['./libs/elm/src'] } } },
      'libs/app/src/a.ts': "import '@w/elm';",
    },
  ],
  ['a path to what is built', { 'libs/app/src/a.js': "require('../../elm/dist');" }],
  ['a stylesheet', { 'libs/app/src/a.css': "@import '@w/elm/a.css';" }],
  ['a helper outside every project', { 'libs/app/test/a.ts': "import '../../../kit/deep/helper';" }],
  [
    'an inherited baseUrl',
    {
      'tsconfig.base.json': { compilerOptions: { baseUrl: '.' } },
      'libs/app/tsconfig.spec.json': { extends: '../../tsconfig.base' },
      'libs/app/src/a.ts': "import 'kit/deep/helper';",
    },
  ],
  [
    "the root's paths",
    {
      'tsconfig.json': { compilerOptions: { paths: { '*': ['./none/*'], '~kit/*': ['./none/*', './kit/*'] } } },
      'libs/app/src/a.ts': "import '~kit/deep/helper';",
    },
  ],
  ['a folder that tsconfig includes', { 'libs/app/tsconfig.json': { include: ['../../kit'] } }],
  [
    'what an inherited include names',
    { 'tsconfig.json': { include: ['kit'] }, 'libs/app/tsconfig.json': { extends: '../../tsconfig.json' } },
  ],
  ['a linked source', { 'libs/app/src/a.ts': { link: '../../../kit/deep/helper.ts' } }],
  ['a linked folder', { 'libs/app/src/kit': { link: '../../../kit' } }],
  [
    'a linked config, read from where it points',
    { 'libs/app/a.config.js': { link: '../../kit/a.js' }, 'kit/a.js': "require('./deep/helper');" },
  ],
  ["a name in the project's config", { 'libs/app/next.config.js': "module.exports = { compile: ['@w/elm'] };" }],
  ["a plugin in the root's config", { '.prettierrc.json': { plugins: ['@w/elm'] } }],
  ["a shared config in the root's manifest", { 'package.json': { ...BASE['package.json'], prettier: '@w/elm' } }],
  ['a config that is nothing but a name', { '.prettierrc': '"@w/elm"' }],
])('%s brings the project with its dependencies', async (_, files) => {
  const { summary, held, files: onDisk } = await planWith(files);
  expect([summary.projects, summary.importedProjects]).toEqual([['app'], ELM]);
  expect(held.map(({ name }) => name).sort()).toEqual(['app', ...ELM].sort());
  expect(onDisk).toContain('libs/seed/src/index.js');
});

test.each([
  ['a comment', { 'libs/app/src/a.js': "// require('@w/elm');" }],
  ["an unselected project's source", { 'libs/other/src/a.js': "require('@w/elm');" }],
  [
    "an unselected project's program",
    { ...member('libs/other', { bin: 'run.js' }), 'libs/other/run.js': "require('./dist/main'); require('@w/elm');" },
  ],
  [
    'an include that is replaced',
    {
      'tsconfig.json': { include: ['kit'] },
      'libs/app/tsconfig.base.json': { extends: '../../tsconfig.json', include: ['src'] },
    },
  ],
  ["ng-update's list", member('libs/app', { 'ng-update': { packageGroup: ['@w/elm'] } })],
  ["a list in the root's config", { 'release.config.json': { linked: ['@w/elm'] } }],
  [
    'a version from the registry',
    { ...member('libs/app', { dependencies: { '@w/elm': '^9.0.0' } }), 'libs/app/src/a.js': "require('@w/elm');" },
  ],
  [
    "a fixture's own dependency",
    { 'libs/app/test/f/package.json': { dependencies: { seed: '1' } }, 'libs/app/test/f/a.js': "require('seed');" },
  ],
])('%s brings no project', async (_, files) => {
  expect((await planWith(files)).summary.importedProjects).toEqual([]);
});

test.each([
  ['a relative path', { 'libs/app/test/a.ts': "import '../../elm/src/one/a.js';" }],
  ['a source that tsconfig lists', { 'libs/app/tsconfig.json': { files: ['../elm/src/one/a.js'] } }],
])('%s brings that file of another project with what it reaches, and no more', async (_, importer) => {
  const reached = {
    'libs/elm/src/one/a.js': "import '../two/b'; import 'other'; read(path.join(__dirname, 'data/c.txt'));",
    'libs/elm/src/two/b.js': '',
    'libs/elm/src/one/data/c.txt': '',
    'libs/elm/tsconfig.json': { extends: '../../bases/strict/tsconfig.json', include: ['src'] },
    'bases/strict/tsconfig.json': {},
  };
  const { files, summary } = await planWith({ ...importer, ...reached, 'libs/elm/src/three/d.js': '' });
  expect([files, summary.importedProjects]).toEqual([expect.arrayContaining(Object.keys(reached)), ['other']]);
  expect(files.filter((file) => /three|seed\/src/.test(file))).toEqual([]);
});

test.each([
  ['app', { lint: 'node ../../kit/deep/helper.ts' }, true],
  ['seed', { lint: 'node ../../kit/deep/helper.ts' }, false],
  ['seed', { 'lint:types': 'node ../../kit/deep/helper.ts', build: 'run-s lint:*' }, true],
])('whether the scripts of %s, %j, bring what they name: %s', async (name, scripts, isBrought) => {
  const { files, held } = await planWith({
    ...member('libs/app', { dependencies: { seed: '*' } }),
    ...member(`libs/${name}`, { scripts }),
  });
  expect([files.includes('kit/deep/helper.ts'), held.flatMap(({ missedByChores }) => missedByChores ?? [])]).toEqual(
    isBrought ? [true, []] : [false, ['kit/deep/helper.ts']],
  );
});

test.each([
  ['a sentence', 'libs/app/a.config.js', "throw new Error('Read the page (../../deploy/a/x) first.');"],
  ['a pattern for a rule', '.prettierrc.json', { overrides: [{ files: ['deploy/**/x'] }] }],
])('%s brings no file', async (_, file, content) => {
  expect((await planWith({ [file]: content, 'deploy/a/x': '' })).files).not.toContain('deploy/a/x');
});

test('why gives each file on the way', async () => {
  const plan = await planWith({ 'libs/app/src/a.js': "\nimport '../../../kit/deep/helper';" });
  expect((await explainPath(plan, 'libs/elm', false, plan.graph.get('@w/elm'))).chain.slice(2)).toEqual([
    'app',
    'kit/deep/helper.ts, for libs/app/src/a.js:2',
    '@w/elm, for kit/deep/helper.ts:1',
  ]);
});

test('a Dockerfile that a script names is read', async () => {
  const { files } = await planWith({
    ...member('libs/app', { scripts: { image: 'docker build -f ../../images/app.Dockerfile ../..' } }),
    'images/app.Dockerfile': 'COPY kit /kit',
  });
  expect(files).toContain('kit/deep/helper.ts');
});

test("a folder in an editor's settings does not come", async () => {
  const { files } = await planWith({ 'libs/app/.vscode/launch.json': { cwd: '${workspaceFolder}/../../kit' } });
  expect(files).not.toContain('kit/deep/helper.ts');
});

test('what comes in brings its own imports, and why gives each file and line', async () => {
  const plan = await planWith({
    'libs/app/src/a.js': "\nrequire('@w/elm');",
    'libs/seed/.eslintrc.json': { plugins: ['house'] },
  });
  expect((await explainPath(plan, 'libs/rules', false, plan.graph.get('eslint-plugin-house'))).chain).toEqual([
    'the command line',
    '--to app',
    'app',
    '@w/elm, for libs/app/src/a.js:2',
    'seed, which @w/elm depends on',
    'eslint-plugin-house, for libs/seed/.eslintrc.json:3',
  ]);
});

test('--only, an exclusion and --drop win over an import', async () => {
  const source = { 'libs/app/src/a.js': "require('@w/elm');" };
  const declared = { ...member('libs/app', { dependencies: { '@w/elm': '*' } }), ...source };
  const profile = { selections: [{ selector: '--to', argument: 'app' }], excludeFolders: ['libs/elm'] };
  const plans = [
    await planWith(declared, { only: ['app'] }),
    await planWith({ ...source, '.sparse/profiles/p.json': profile }, { profile: ['p'] }),
    await planOf({ ...BASE, ...source }, { drop: ['elm'] }, { after: await planWith(source) }),
  ];
  expect(plans.map(({ files }) => files.includes('libs/elm/src/index.js'))).toEqual([false, false, false]);
});

test.each([
  ['libs/app/Dockerfile.prod', 'COPY deploy/a/x /etc'],
  ['libs/app/docker/web.Dockerfile', 'COPY deploy/a/x /etc'],
  ['Dockerfile.dev', 'COPY deploy/a/x /etc'],
  ['.vscode/tasks.json', { tasks: [{ args: ['${workspaceFolder}/deploy/a/x'] }] }],
  ['.claude/settings.json', { hooks: { Stop: [{ command: '"$CLAUDE_PROJECT_DIR"/deploy/a/x' }] } }],
  ['libs/app/src/a.css', '@source "../../../deploy/**/x";'],
  ['libs/app/test/a.js', "fs.readFileSync(path.join(__dirname, '../../..', 'deploy/a/x'));"],
])('%s brings the file that it names', async (file, content) => {
  expect((await planWith({ [file]: content, 'deploy/a/x': '' })).files).toContain('deploy/a/x');
});

test.each([
  ['vitest.config.js', "export default { test: { projects: ['libs/*'] } };", true],
  ['vitest.config.js', "export default { test: { projects: ['libs/*/vitest.config.js'] } };", true],
  ['vitest.config.js', 'export default { test: { projects: findAll() } };', true],
  ['vitest.config.js', 'export default { test: { projects: [{}, ...all.map((test) => ({ test }))] } };', false],
  ['vitest.workspace.json', ['libs/*'], true],
  ['vitest.config.js', "export default { test: { include: ['libs/*'] } };", false],
  ['jest.config.js', "module.exports = { projects: ['<rootDir>/libs/*'] };", false],
])("whether %s with %j loads an absent project's Vitest config: %s", async (file, content, isLoaded) => {
  const { files } = await planWith({
    [file]: content,
    'libs/other/vitest.config.js': "import './setup/limits.js';",
    'libs/other/setup/limits.js': '',
  });
  expect([files.includes('libs/other/setup/limits.js'), files.includes('libs/other/src/index.js')]).toEqual([
    isLoaded,
    false,
  ]);
});

test('the plan lists the packages that an install must serve beyond the manifests', async () => {
  const { uses } = await planWith({
    ...member('libs/app', { dependencies: { own: '1' } }),
    ...member('libs/other', { devDependencies: { preset: '1' } }),
    'libs/app/src/a.js': "require('own'); require('fs'); require('node:test'); require('hoisted/part');",
    'tsconfig.json': { references: [{ path: 'libs/other' }] },
    'libs/other/tsconfig.json': { extends: 'preset/tsconfig.json' },
  });
  expect(uses.filter(({ isSure }) => isSure)).toEqual([
    { name: 'hoisted', file: 'libs/app/src/a.js', isSure: true },
    { name: 'preset', file: 'libs/other/tsconfig.json', declaredIn: 'other', isSure: true },
  ]);
});

test.each([
  ['libs/app/babel.config.js', '@babel/react', '@babel/preset-react'],
  ['libs/app/src/build.js', '@babel/react', '@babel/preset-react'],
  ['libs/app/src/build.js', '@babel/syntax-jsx', '@babel/plugin-syntax-jsx'],
  ['libs/app/test/a.js', '@babel/preset-env', '@babel/preset-env'],
  ['libs/app/test/a.js', 'babel-plugin-macros', 'babel-plugin-macros'],
])('where %s hands %s to a tool, an install must serve %s', async (file, written, name) => {
  const { uses } = await planWith({ [file]: `module.exports = { presets: jsx ? [['${written}', {}]] : [] };` });
  expect(uses).toContainEqual({ name, file, isSure: false });
});

test("a source that only names a member's plugin does not bring it", async () => {
  const { files } = await planWith({ 'libs/app/src/a.js': "log('eslint-plugin-house');" });
  expect(files).not.toContain('libs/rules/src/index.js');
});

test('a plugin that a source names and then imports is brought', async () => {
  const { files } = await planWith({
    'libs/app/test/tsconfig.json': {},
    'libs/app/test/a.js': "describe('eslint-plugin-house', () => require('eslint-plugin-house'));",
  });
  expect(files).toContain('libs/rules/src/index.js');
});

test("the summary has the root's dependencies, and the files that they add", async () => {
  const { summary } = await planWith(rootFiles('npm', ['libs/*'], { devDependencies: { '@w/elm': '*' } }));
  expect(summary.rootDependencies).toEqual({ projects: ELM, files: 2 });
});

test('a file past the limits is named, and one that is broken or a loop stops nothing', async () => {
  const aliases = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`);
  const { warnings } = await planWith({
    'libs/app/big.json': JSON.stringify('x'.repeat(2 ** 20)),
    'libs/app/deep.json': `${'['.repeat(100)}${']'.repeat(100)}`,
    'libs/app/many.yml': ['a0: &a0 x', ...aliases].join('\n'),
    'libs/app/src/big.js': ' '.repeat(2 ** 23 + 1),
    'libs/app/loop.config.js': { link: 'loop.config.js' },
    'libs/app/test/f/package.json': 'not json',
    'libs/app/test/f/tsconfig.json': { extends: './tsconfig.json' },
    'libs/app/test/f/a.js': "require('x');",
  });
  expect(warnings).toEqual([
    expect.stringContaining(': libs/app/big.json, libs/app/deep.json, libs/app/many.yml, libs/app/src/big.js.'),
  ]);
});

test('members that share a name are chosen by it', async () => {
  const files = { ...member('libs/v1', { name: '@w/dial' }), ...member('libs/v2', { name: '@w/dial' }) };
  for (const name of ['@w/dial', 'dial']) {
    expect((await planWith(files, { to: [name] })).summary.projects).toEqual(['libs/v1', 'libs/v2']);
  }
});

test('a package outside the workspace is chosen by its name or path if it has a lockfile', async () => {
  const site = member('extras/site', { name: 'handbook', dependencies: { seed: 'file:../../libs/seed' } });
  for (const name of ['handbook', './extras/site']) {
    const { summary } = await planWith({ ...site, 'extras/site/yarn.lock': '' }, { to: [name] });
    expect(summary.projects).toEqual(['handbook', 'seed']);
  }
  expect(await failureOf(planWith(site, { to: ['handbook'] }))).toMatchObject({ code: 2 });
});

test('a project of which a profile excludes a folder comes whole when another choice imports it at second hand', async () => {
  const files = {
    '.sparse/profiles/part.json': {
      selections: [{ selector: '--to', argument: 'seed' }],
      excludeFolders: ['libs/seed/src'],
    },
    'libs/app/src/a.js': "import 'other';",
    'libs/other/src/a.js': "import 'seed';",
  };
  expect((await planWith(files, { profile: ['part'], to: ['app'] })).files).toContain('libs/seed/src/index.js');
});
