// `init` changes no answer of Nx's in a full checkout.
const path = require('node:path');
const { install, nx, nxSandbox, referencesWorkspace, tasksOf } = require('./support/nx');

const RECORD = { command: 'node record.js' };
const BASE = {
  '.gitignore': 'node_modules\ndist\n.nx\n',
  'package.json': { name: 'root', private: true, workspaces: ['packages/*'], devDependencies: { '@nx/js': '*' } },
  'packages/a/package.json': { name: '@shop/a', version: '1.0.0', nx: { targets: { build: RECORD } } },
};
const PLUGIN =
  "exports.createNodesV2 = ['packages/*/package.json', (files) => files.map((file) => [file, { projects: { [require('path').dirname(file)]: { targets: { inferred: { command: 'true' } } } } }])];\n";
const INHERITED = { plugins: ['./tools/plugin.js'], sync: { applyChanges: true } };

const KINDS = {
  wildcards: {
    ...BASE,
    'nx.json': { release: { groups: { all: { projects: '*' } } } },
    'e2e/project.json': {
      name: 'e2e',
      implicitDependencies: ['*'],
      targets: {
        build: { ...RECORD, dependsOn: ['^build', '^validate'], inputs: [{ input: 'default', projects: '*' }] },
      },
    },
    'e2e/package.json': { name: 'e2e', version: '1.0.0' },
  },
  'a base of its own': {
    ...BASE,
    'nx.json': { extends: './config/nx.base.json' },
    'config/nx.base.json': INHERITED,
    'tools/plugin.js': PLUGIN,
  },
  'a base in a package': {
    ...BASE,
    'nx.json': { extends: 'preset/nx.json' },
    'node_modules/preset/nx.json': INHERITED,
    'tools/plugin.js': PLUGIN,
  },
  'inferred targets': referencesWorkspace(),
};

/** Every task hashes nx.json and the packages, which gain our entry. So hashes are compared by what else goes into them. */
const ASK = `const { createProjectGraphAsync, createProjectFileMapUsingProjectGraph } = require('@nx/devkit');
const { HashPlanInspector } = require('nx/src/hasher/hash-plan-inspector');
(async () => {
  const graph = await createProjectGraphAsync();
  const names = Object.keys(graph.nodes).filter((name) => name !== 'sparse').sort();
  const inspector = new HashPlanInspector(graph);
  await inspector.init();
  const plans = inspector.inspectHashPlan(names.filter((name) => graph.nodes[name].data.targets.build), ['build']);
  const theirs = (text) => !/sparse/.test(text);
  console.log(JSON.stringify({
    targets: names.map((name) => [name, graph.nodes[name].data.targets]),
    edges: names.map((name) => graph.dependencies[name]),
    hashed: Object.entries(plans).sort().map(([task, plan]) => [task, plan.filter(theirs).sort()]),
    sync: require('nx/src/config/nx-json').readNxJson().sync?.applyChanges,
  }));
  process.exit();
})();`;

const answers = (repo) => ({
  ...JSON.parse(repo.must('node', ['-e', ASK]).stdout),
  tasks: tasksOf(repo, ['run-many', '-t', 'build', 'inferred']),
});
const opened = (files) => install(nxSandbox().origin({ ...files, 'record.js': '' }), 'nx24');

const answersBefore = {};

test.each(Object.keys(KINDS))('projects, targets, edges, tasks and hashed inputs stay, with %s', (kind) => {
  const repo = opened(KINDS[kind]);
  const before = (answersBefore[kind] ??= answers(repo));
  expect(before.hashed.length).toBeGreaterThan(0);
  repo.cli('init');
  expect(answers(repo)).toEqual(before);
  if (kind !== 'wildcards') return;
  repo.commit();
  nx(repo, ['run', 'e2e:build']);
  expect(nx(repo, ['release', 'version', 'patch', '--dry-run']).output).toContain('1.0.1');
});

test.each([
  ['nx24', 'with'],
  ['nx24', 'without'],
  ['nx20', 'without'],
])("what the generators write passes the workspace's Prettier, in %s %s the devkit", (set, devkit) => {
  const files = { ...BASE, 'nx.json': {}, '.prettierrc': { useTabs: true }, '.prettierignore': '' };
  const repo = install(
    nxSandbox().origin({ ...files, 'package.json': { private: true, workspaces: ['packages/*'] } }),
    set,
  );
  const prettier = path.dirname(require.resolve('prettier/package.json'));
  repo.write({
    'node_modules/prettier': { link: prettier },
    ...(devkit === 'without' && { 'node_modules/@nx': null }),
  });
  const env = { NODE_PATH: repo.path('node_modules') };
  nx(repo, ['g', 'monosparse:init'], env);
  nx(repo, ['g', 'monosparse:profile', 'a', '--to', '@shop/a'], env);
  expect(repo.run('node', [path.join(prettier, 'bin/prettier.cjs'), '--check', 'nx.json', '.sparse']).code).toBe(0);
  expect(repo.read('nx.json')).toContain('\t');
});

test('the plugins that the init of 0.1.0 hid come back with nx migrate', () => {
  const repo = opened(KINDS['a base of its own']);
  const before = (answersBefore['a base of its own'] ??= answers(repo));
  repo.write({
    'nx.json': {
      extends: './config/nx.base.json',
      plugins: ['monosparse'],
      sync: { globalGenerators: ['monosparse:graph'] },
    },
  });
  const [[name, migration]] = Object.entries(require('../migrations.json').generators);
  repo.write({ 'migrations.json': { migrations: [{ ...migration, package: 'monosparse', name }] } });
  nx(repo, ['migrate', '--run-migrations'], { NX_MIGRATE_SKIP_INSTALL: 'true', NX_MIGRATE_USE_LOCAL: 'true' });
  repo.write({ 'migrations.json': null }).cli('graph', '--update');
  expect(answers(repo)).toEqual(before);
  expect(repo.json('init').files.filter((file) => file.includes('nx.'))).toEqual([]);
});

test('a graph file in format 1 fails the check, and an update brings it to format 4', () => {
  const repo = opened({
    ...BASE,
    'nx.json': {},
    '.sparse/graph.json': {
      version: 1,
      skeleton: [],
      projects: { '@shop/a': { tags: ['npm:public'], root: 'packages/a' } },
    },
  });
  expect(repo.attempt('graph', '--check')).toMatchObject({ code: 4, stdout: expect.stringContaining('- format 1') });
  repo.cli('graph', '--update');
  expect(JSON.parse(repo.read('.sparse/graph.json')).version).toBe(4);
});
