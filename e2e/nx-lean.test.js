// Nx sees a full clone's graph in a lean checkout, and a workspace of its own in an export.
const fs = require('node:fs');
const { edgesOf, install, nx, nxSandbox, referencesWorkspace, tasksOf, tryNx } = require('./support/nx');

let origin;
beforeAll(() => {
  const files = referencesWorkspace();
  Object.assign(files['packages/util/package.json'], {
    scripts: { test: 'ls test/fixtures', 'copy-api-spec': 'echo copied the spec' },
    nx: { targets: { build: { dependsOn: ['^build', 'copy-api-spec'] } } },
  });
  origin = nxSandbox().origin({
    ...files,
    ...Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`packages/util/test/fixtures/${index}`, ''])),
    'packages/api/README.md': '',
    // No plugin of this workspace loads such a config.
    'packages/api/vite.config.ts': "import '../../kit/bundler';",
    'kit/bundler.ts': '',
  });
  nx(install(origin, 'nx24'), ['sync']);
  origin.cli('init');
  origin.push();
});

test('the graph, the tasks and nx sync are those of a full clone, and only the build of a dependency runs, with its steps', () => {
  const repo = origin.clone('--to', '@shop/web');
  expect([repo.has('packages/api/vite.config.ts'), repo.has('kit')]).toEqual([true, false]);
  nx(install(repo, 'nx24'), ['run', 'sparse:checkout', '--lean']);
  expect(
    repo
      .at('packages/api')
      .files()
      .filter((file) => !file.includes('/')),
  ).toEqual(['package.json', 'tsconfig.json', 'tsconfig.lib.json']);
  const all = ['run-many', '-t', 'build', 'typecheck', 'test'];
  expect([edgesOf(repo), tasksOf(repo, all)]).toEqual([edgesOf(origin), tasksOf(origin, all)]);
  nx(repo, ['sync:check']);
  expect(tryNx(repo, ['build', '@shop/web'])).toMatchObject({
    code: 0,
    output: expect.stringContaining('copy-api-spec'),
  });
  expect(tryNx(repo, ['copy-api-spec', '@shop/util']).code).toBe(1);
  expect(tryNx(repo, ['test', '@shop/util'])).toMatchObject({
    code: 1,
    output: expect.stringContaining('monosparse run --'),
  });
  expect(repo.cli('run', '--', 'nx', 'test', '@shop/util').output).toContain('19');
});

test('an export is in sync, and builds without our plugin', () => {
  const out = origin.box.fresh();
  nx(origin, ['run', 'sparse:export', '--to', '@shop/web', '--out', out.root]);
  fs.rmSync(install(out, 'nx24').path('node_modules/monosparse'));
  nx(out, ['build', '@shop/web']);
  expect([out.has('packages/web/dist/index.js'), out.has('.sparse/graph.json'), out.has('packages/api/src')]).toEqual([
    true,
    false,
    false,
  ]);
});
