// What real plugins infer from absent files is in a sparse checkout's task graph as it is in a full clone's.
const { install, nx, nxSandbox, pathsWorkspace, tryNx } = require('./support/nx');

const PLUGINS = [
  { plugin: '@nx/eslint/plugin', options: { targetName: 'lint' } },
  { plugin: '@nx/jest/plugin', options: { targetName: 'test' } },
];

function workspace(plugins) {
  const files = pathsWorkspace();
  for (const root of Object.keys(files).flatMap((file) => /(.*)\/project\.json$/.exec(file)?.[1] ?? [])) {
    files[`${root}/jest.config.js`] = "module.exports = { preset: '../../jest.preset.js' };\n";
    files[`${root}/src/index.test.js`] = "test('it', () => {});\n";
  }
  for (const name of ['eslint', 'jest']) {
    files['package.json'].devDependencies[name] = '*';
    files['package-lock.json'] = {
      ...files['package-lock.json'],
      packages: { ...files['package-lock.json'].packages, [`node_modules/${name}`]: { version: '1.0.0' } },
    };
  }
  // A manifest that only amends an inferred target.
  files['apps/api/project.json'].targets.lint = { dependsOn: ['validate'] };
  return {
    ...files,
    'eslint.config.js': "module.exports = [{ files: ['**/*.ts'] }];\n",
    'jest.preset.js': 'module.exports = {};\n',
    'nx.json': {
      defaultBase: 'main',
      plugins,
      targetDefaults: { test: { dependsOn: ['^build', 'lint'] }, lint: { dependsOn: ['^lint'] } },
    },
  };
}

/** All that Nx says of the tasks, but where its cache lies. */
function taskGraph(repo, ...args) {
  const { tasks } = JSON.parse(nx(repo, [...args, '-t', 'lint', 'test', '--graph=stdout']).stdout);
  const sorted = (list) => list.map((one) => JSON.stringify(one)).sort();
  const dependencies = Object.entries(tasks.dependencies).map(([id, needs]) => [id, sorted(needs)]);
  return { tasks: tasks.tasks, dependencies: Object.fromEntries(dependencies), roots: sorted(tasks.roots) };
}

test.each([
  ['first', ['monosparse', ...PLUGINS]],
  ['last', [...PLUGINS, 'monosparse']],
])('with monosparse %s among the plugins', (_, plugins) => {
  const origin = install(nxSandbox().origin(workspace(plugins)), 'nx-plugins');
  origin.cli('init');
  origin.push();
  const repo = install(origin.clone('--profile', 'web', '--lean'), 'nx-plugins');
  expect(repo.has('apps/api/jest.config.js')).toBe(false);
  const whole = taskGraph(origin, 'run-many');
  expect(Object.keys(whole.tasks)).toEqual(expect.arrayContaining(['api:lint', 'api:test', 'api:validate']));
  expect(taskGraph(repo, 'run-many')).toEqual(whole);
  for (const file of ['eslint.config.js', 'jest.preset.js']) {
    const affected = taskGraph(origin, 'affected', `--files=${file}`);
    expect(Object.keys(affected.tasks).filter((id) => id.startsWith('api:'))).not.toEqual([]);
    expect(taskGraph(repo, 'affected', `--files=${file}`)).toEqual(affected);
  }
});

test('an Nx that calls no plugin before its tasks is refused by its version', () => {
  const origin = install(nxSandbox().origin(pathsWorkspace()), 'nx24');
  origin.cli('init');
  origin.push();
  const repo = install(origin.clone('--profile', 'web'), 'nx-too-old');
  const refusal = { code: 1, output: expect.stringContaining('needs Nx 20.4 or later') };
  expect([tryNx(repo, ['validate', 'api']), repo.attempt('graph', '--update')]).toMatchObject([refusal, refusal]);
});
