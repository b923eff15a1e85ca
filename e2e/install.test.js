const fs = require('node:fs');
const path = require('node:path');
const { rushFiles, sources } = require('./support/fixtures');
const { MANAGERS, managerSandbox, member, rootFiles } = require('./support/managers');
const { nxSandbox } = require('./support/nx');
const { RUSH_CONFIG, rushSandbox } = require('./support/rush');
const { modulesOf } = require('./support/tools');

/** Fails without the package's sources, and leaves a mark. */
const POSTINSTALL = { postinstall: `node -e "fs.readFileSync('sr'+'c/index.js');fs.writeFileSync('it.ran','')"` };
const canLoad = (repo, folder, name) => repo.at(folder).run('node', ['-e', `require('${name}')`]).code === 0;
const ran = (repo) => repo.files().flatMap((file) => /([^/]+)\/it\.ran$/.exec(file)?.[1] ?? []);

describe.each(Object.keys(MANAGERS))('%s', (manager) => {
  const { program, local } = MANAGERS[manager];
  let origin;
  beforeAll(() => {
    origin = managerSandbox(manager).origin();
    origin.write({
      ...rootFiles(manager, ['apps/*', 'libs/*'], { devDependencies: { tool: local, isarray: '2.0.5' } }),
      ...member('apps/web', { dependencies: { ui: local }, scripts: POSTINSTALL }),
      ...member('apps/api', { dependencies: { ms: '2.1.3' }, scripts: POSTINSTALL }),
      ...member('libs/ui', { dependencies: { 'is-number': '7.0.0' } }),
      ...member('libs/tool', { dependencies: { wrappy: '1.0.2' } }),
    });
    origin.must(program, ['install']);
    origin.push();
  });

  test("installs for the selection and the root's tools, and runs no other package's scripts", () => {
    const repo = origin.box.fresh();
    const cloned = origin.box.json('clone', origin.url, repo.root, '--to', 'web', '--install');
    expect([sources(repo), ran(repo), repo.status(), cloned.installCommand]).toEqual([
      ['tool', 'ui', 'web'],
      ['web'],
      '',
      null,
    ]);
    expect([
      canLoad(repo, 'libs/ui', 'is-number'),
      canLoad(repo, 'libs/tool', 'wrappy'),
      canLoad(repo, '.', 'isarray'),
    ]).toEqual([true, true, true]);
    const cannotFilter = manager === 'yarn';
    expect([canLoad(repo, 'apps/api', 'ms'), /cannot filter/.test(cloned.warnings)]).toEqual([
      cannotFilter,
      cannotFilter,
    ]);

    expect(repo.json('checkout', '--to', 'api').installCommand).toBe(cannotFilter ? null : 'monosparse install');
    repo.cli('install');
    expect([canLoad(repo, 'apps/api', 'ms'), ran(repo), repo.status()]).toEqual([true, ['api', 'web'], '']);
  });
});

test('--install goes with checkout, pull and worktree add, and "Next" comes only when a lockfile or a package calls for it', () => {
  const box = managerSandbox('pnpm');
  const origin = box.origin({
    ...rootFiles('pnpm', ['*']),
    ...member('a', { dependencies: { ms: '2.1.2' } }),
    ...member('b'),
    'docs/x': '',
  });
  const relock = (files) => (origin.write(files).must('pnpm', ['install', '--lockfile-only']), origin.push());
  const version = (repo) => JSON.parse(repo.read('a/node_modules/ms/package.json')).version;
  relock({});
  const repo = origin.clone();
  repo.cli('checkout', '--to', 'a', '--install');
  expect([version(repo), repo.json('checkout', '--to', 'b', '--folder', 'docs').installCommand]).toEqual([
    '2.1.2',
    null,
  ]);
  relock(member('a', { dependencies: { ms: '2.1.3' } }));
  expect(repo.cli('pull').stdout).toMatch(/Next +monosparse install/);
  relock(member('a', { dependencies: { ms: '2.1.1' } }));
  repo.cli('pull', '--install');
  repo.cli('worktree', 'add', '../task', '--install');
  expect([version(repo), version(box.at('task'))]).toEqual(['2.1.1', '2.1.1']);

  origin.push(member('a', { dependencies: { ms: '2.0.0' } }));
  expect(repo.attempt('pull', '--install')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('"monosparse install"'),
  });
  expect(repo.status()).toBe('');
});

test('Rush installs the subspaces and projects of the selection alone', () => {
  const box = rushSandbox('rush');
  const projects = {
    web: { folder: 'apps/web', subspaceName: 'front', manifest: { dependencies: { 'is-number': '7.0.0' } } },
    admin: {
      folder: 'apps/admin',
      subspaceName: 'front',
      manifest: { dependencies: { ms: '2.1.3' }, scripts: POSTINSTALL },
    },
    api: { folder: 'apps/api', manifest: { scripts: POSTINSTALL } },
  };
  const origin = box.origin().write({
    ...rushFiles(projects),
    '.gitignore': `${RUSH_CONFIG['.gitignore']}*.ran\n`,
    'common/config/rush/subspaces.json': { subspacesEnabled: true, subspaceNames: ['front'] },
    ...Object.fromEntries(
      ['rush', 'subspaces/front', 'subspaces/default'].map((name) => [
        `common/config/${name}/pnpm-config.json`,
        { useWorkspaces: true },
      ]),
    ),
  });
  origin.must('rush', ['update']);
  origin.push();
  const repo = origin.clone('--to', 'web', '--install');
  expect([canLoad(repo, 'apps/web', 'is-number'), canLoad(repo, 'apps/admin', 'ms'), ran(repo), repo.status()]).toEqual(
    [true, false, [], ''],
  );
});

describe('Nx under pnpm', () => {
  let box, origin;
  beforeAll(() => {
    box = managerSandbox('pnpm', nxSandbox());
    const nxPackage = `link:${path.join(modulesOf('nx22'), 'nx')}`;
    origin = box.origin().write({
      ...rootFiles('pnpm', ['libs/*'], { devDependencies: { nx: nxPackage } }),
      'nx.json': { plugins: ['./tools/loads-configs.js'] },
      'tools/loads-configs.js': `exports.createNodesV2 = ['libs/*/own.config.js', (files, _, { workspaceRoot }) =>
        files.map((file) => (require(workspaceRoot + '/' + file), [file, {}]))];`,
      ...member('libs/a', { dependencies: { b: 'workspace:*', ms: '2.1.3' } }),
      ...member('libs/b'),
      ...member('libs/c', { dependencies: { ms: '2.0.0' } }),
      ...member('libs/d', { dependencies: { 'is-number': '7.0.0' } }),
      'libs/d/own.config.js': "require('is-number');",
    });
    origin.must('pnpm', ['install']);
    origin.push();
  });

  test('a first try with no graph file ends with the right projects, or with the command that completes it', () => {
    const { stdout } = box.cli('clone', origin.url, 'first', '--to', 'a', '--install');
    const repo = box.at('first');
    expect([sources(repo), canLoad(repo, 'libs/a', 'ms'), canLoad(repo, 'libs/c', 'ms'), repo.status()]).toEqual([
      ['a', 'b'],
      true,
      false,
      '',
    ]);
    expect(stdout).toContain('"monosparse init" adds the plugin and the graph file');

    const { code, stderr } = box.attempt('clone', origin.url, 'second', '--to', 'nope');
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/^incomplete: .*second was made[^]*run: monosparse -C second install/),
    ]);
    expect(box.attempt('-C', 'second', 'install')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('no project "nope"'),
    });
  });

  test('an install mends one that failed midway, and left an Nx that cannot run', () => {
    const repo = box.fresh();
    box.attempt('clone', origin.url, repo.root, '--to', 'a');
    repo.write({ 'node_modules/nx': { link: path.join(modulesOf('nx22'), 'nx') } }).cli('install');
    expect([sources(repo), canLoad(repo, 'libs/a', 'ms')]).toEqual([['a', 'b'], true]);
  });

  test('init adds one package, and the graph file is the same after a filtered install', () => {
    origin.cli('init', '--package', process.env.E2E_TARBALL);
    const added = Number(origin.git('diff', '--numstat', 'pnpm-lock.yaml').split('\t')[0]);
    expect(added).toBeLessThan(25);
    origin.push();
    const repo = origin.clone('--to', 'c', '--install');
    expect([repo.attempt('graph', '--check').code, canLoad(repo, 'libs/a', 'ms')]).toEqual([0, false]);
    repo.write({ '.sparse/graph.json': null }).cli('graph', '--update');
    expect(repo.status()).toBe('');
  });
});

test('init lists the plugin under "installation" where Nx has no package.json', () => {
  const repo = nxSandbox().origin({
    'nx.json': { installation: { version: '22.1.3' } },
    'svc/project.json': { name: 'svc' },
    '.gitignore': '.nx\n',
  });
  const link = (name, target) => repo.write({ [`.nx/installation/node_modules/${name}`]: { link: target } });
  fs.readdirSync(modulesOf('nx22')).forEach((name) => link(name, path.join(modulesOf('nx22'), name)));
  repo.cli('init', '--package', process.env.E2E_TARBALL);
  const spec = JSON.parse(repo.read('nx.json')).installation.plugins.monosparse;
  expect([repo.at('.nx/installation').has(spec.replace('file:', '')), repo.has('package.json')]).toEqual([true, false]);
  expect(repo.json('plan', '--to', 'svc').projects).toEqual(['svc']);
});
