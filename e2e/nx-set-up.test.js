const path = require('node:path');
const { sources } = require('./support/fixtures');
const { affectedBy, edgesOf, install, nx, nxSandbox, pathsWorkspace, tryNx } = require('./support/nx');
const { modulesOf } = require('./support/tools');

const WEB = ['lazy', 'ui', 'util', 'web'];
const withPlugin = (source) => ({ 'nx.json': { plugins: ['./build/plugin.js'] }, 'build/plugin.js': source });

function setUp(files = {}) {
  const origin = install(nxSandbox().origin({ ...pathsWorkspace(), ...files }), 'nx24');
  origin.cli('init');
  origin.push();
  return origin;
}

describe('in a workspace that is set up', () => {
  let origin;
  beforeAll(() => (origin = setUp()));

  test('init keeps comments, and is safe to repeat', () => {
    expect(origin.read('nx.json')).toMatch(/Kept by init[^]*"monosparse"[^]*"monosparse:graph"/);
    expect(origin.json('init').files).toEqual([]);
    nx(origin, ['g', 'monosparse:init']);
    expect(origin.status()).toBe('');
  });

  test('a fresh clone plans from the graph file with nothing installed', () => {
    const repo = origin.clone('--from', 'deeper');
    expect([sources(repo), repo.has('config/tsconfig.strict.json')]).toEqual([['deeper', 'extra'], true]);
  });

  test('our affected projects are those of Nx', () => {
    const repo = install(origin.gitClone(), 'nx24');
    const base = JSON.parse(repo.read('tsconfig.base.json'));
    const changes = [
      { 'design/tokens/colors.json': { red: 1 } },
      {
        'tsconfig.base.json': {
          ...base,
          compilerOptions: {
            ...base.compilerOptions,
            paths: { ...base.compilerOptions.paths, lazy: ['libs/lazy/src/index.ts'] },
          },
        },
      },
    ];
    for (const change of changes) {
      const expected = JSON.parse(nx(repo.write(change), ['show', 'projects', '--affected', '--json']).stdout).sort();
      expect([repo.json('affected').projects, expected.length > 0]).toEqual([expected, true]);
      repo.git('restore', '.');
    }
  });

  test('the profile generator checks its selectors, honours --dry-run and never overwrites', () => {
    const repo = install(origin.clone(), 'nx24');
    const generate = (...flags) => tryNx(repo, ['g', 'monosparse:profile', 'back', '--no-interactive', ...flags]);
    expect(generate('--to', 'apj')).toMatchObject({ code: 1, output: expect.stringContaining('Did you mean "api"') });
    expect([generate('--to', 'api', '--dry-run').code, repo.status()]).toEqual([0, '']);
    generate('--to', 'api', '--owner', 'Team API', '--purpose', 'The back end');
    const text = repo.read('.sparse/profiles/back.json');
    expect(text).toMatch(/^\/\/ Owner: Team API\n\/\/ Purpose: The back end/);
    expect(repo.has(path.join('.sparse/profiles', /"\$schema": "(.*)"/.exec(text)[1]))).toBe(true);
    expect([generate('--to', 'web').code, repo.read('.sparse/profiles/back.json')]).toEqual([1, text]);
    const output = (target, ...flags) => nx(repo, ['run', `sparse:${target}`, ...flags]).stdout;
    expect(output('list-profiles', '--for-project', 'api')).toMatch(/^(?![^]*web)[^]*The back end/);
    expect(output('validate')).toContain('2 profiles checked');
    expect(output('status')).toContain('skeleton');
    expect(output('affected', '--base', 'main')).toContain('1 file changed');
  });
});

test('the project takes another name where the workspace has its own called sparse', () => {
  const repo = install(setUp({ 'libs/sparse/project.json': { name: 'sparse' } }).clone(), 'nx24');
  nx(repo, ['run', 'monosparse:checkout', '--profile', 'web']);
  expect(sources(repo)).toEqual(WEB);
});

test('with no graph file, the skeleton stays and the command fails, until Nx is installed', () => {
  const box = nxSandbox();
  const origin = box.origin({ ...pathsWorkspace(), 'nx.json': { plugins: ['monosparse'] } });
  const repo = box.fresh();
  expect(box.attempt('clone', origin.url, repo.root, '--profile', 'web')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/run: monosparse -C \S+ install/),
  });
  expect([sources(repo), repo.has('libs/ui/project.json')]).toEqual([[], true]);
  install(repo, 'nx24').cli('sync');
  expect([sources(repo), repo.status(), affectedBy(repo, 'libs/util/src/index.ts')]).toEqual([
    WEB,
    '',
    ['api', 'ui', 'util', 'web'],
  ]);
  origin.push({ 'libs/lazy/src/index.ts': "import '@shop/extra';\n" });
  expect(repo.must('git', ['pull']).stderr).toContain('Run "monosparse sync"');
  expect([repo.cli('sync').stderr, sources(repo)]).toEqual([
    expect.not.stringContaining('Run'),
    expect.arrayContaining(['extra']),
  ]);
});

test('the skeleton holds what a local plugin loads, and a load that it cannot see is named with its cure', () => {
  const plugin =
    "require('../shared/helpers/index.js');\nrequire(['..', 'hidden', 'value.js'].join('/'));\nexports.createNodesV2 = ['nx.json', () => []];\n";
  const origin = setUp({ ...withPlugin(plugin), 'shared/helpers/index.js': '', 'hidden/value.js': '' });
  const repo = install(origin.clone('--profile', 'web'), 'nx24');
  expect(repo.has('shared/helpers/index.js')).toBe(true);
  const cure = 'Add "skeletonFolders": ["hidden"] to .sparse/config.json';
  const { code, stderr } = repo.attempt('sync');
  expect([code, stderr]).toEqual([1, expect.stringContaining('hidden/value.js is not checked out')]);
  expect(stderr).toContain(cure);
  repo.write({ '.sparse/config.json': { skeletonFolders: ['hidden'] } }).cli('sync');
  expect(edgesOf(repo)).toEqual(edgesOf(origin));
});

test('the graph file is the same before and after new files are committed, and ignored files have no say', () => {
  const files = {
    ...pathsWorkspace(),
    'tools.config.js': "require('./dist/built');\nrequire('./helpers/new');\n",
    'helpers/new.js': '',
    'dist/built.js': '',
  };
  const repo = install(nxSandbox().origin().write(files), 'nx24');
  repo.cli('init');
  expect(repo.read('.sparse/graph.json').match(/(?<=skeleton \| )[^"]+/g)).toEqual(['config/*', 'helpers/*']);
  repo.commit();
  expect(repo.attempt('graph', '--check').code).toBe(0);
  repo.write({ 'libs/lazy/src/more.ts': "import '@shop/util';\n" });
  expect(repo.attempt('doctor')).toMatchObject({ code: 4, stdout: expect.stringContaining('+ lazy -> util') });
});

test('a partial graph is never written, and a failed init changes nothing', () => {
  const origin = install(
    nxSandbox().origin({
      ...pathsWorkspace(),
      ...withPlugin("exports.createNodesV2 = ['nx.json', () => { throw new Error('broken on purpose'); }];"),
    }),
    'nx24',
  );
  for (const args of [['graph', '--update'], ['init']]) {
    expect(origin.attempt(...args)).toMatchObject({ code: 1, stderr: expect.stringContaining('broken on purpose') });
  }
  expect(origin.status()).toBe('');
});

test.each([
  ['npm', ['install'], {}],
  ['pnpm', ['install', '--no-frozen-lockfile'], { 'pnpm-workspace.yaml': "packages:\n  - 'packages/*'\n" }],
  ['yarn', ['install'], {}],
])('%s installs in the skeleton with the lockfile unchanged', (manager, args, extra) => {
  const box = nxSandbox().addToPath(path.join(modulesOf('managers'), '.bin'));
  const member = (name, more) => ({
    [`packages/${name}/package.json`]: { name, version: '1.0.0', ...more },
    [`packages/${name}/src/index.js`]: '',
  });
  const origin = box.origin({
    ...extra,
    ...member('app', {
      dependencies: { vendored: 'file:../../third-party/vendored' },
      scripts: { postinstall: 'node setup/run.js' },
    }),
    ...member('unseen'),
    'packages/app/setup/run.js': '',
    'third-party/vendored/package.json': { name: 'vendored', version: '1.0.0' },
    '.gitignore': 'node_modules\n.nx\n',
    '.nxignore': 'packages/unseen\n',
    'nx.json': {},
    'package.json': { name: 'root', private: true, workspaces: ['packages/*'] },
  });
  origin.must(manager, args);
  origin
    .write({
      node_modules: null,
      'node_modules/.modules.yaml': 'hoistedDependencies: {}\n',
      'node_modules/nx': { link: path.join(modulesOf('nx24'), 'nx') },
    })
    .cli('graph', '--update');
  origin.push();
  const repo = origin.clone();
  repo.must(manager, args);
  expect([sources(repo), repo.status()]).toEqual([[], '']);
});
