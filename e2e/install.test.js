const fs = require('node:fs');
const path = require('node:path');
const { rushFiles, sources } = require('./support/fixtures');
const { MANAGERS, installedOrigin, managerSandbox, member, rootFiles } = require('./support/managers');
const { nxSandbox } = require('./support/nx');
const { RUSH_CONFIG, rushSandbox } = require('./support/rush');
const { modulesOf } = require('./support/tools');

/** Fails without the package's sources, and leaves a mark. */
const POSTINSTALL = { postinstall: `node -e "fs.readFileSync('sr'+'c/index.js');fs.writeFileSync('it.ran','')"` };
const canLoad = (repo, folder, name) => repo.at(folder).run('node', ['-e', `require('${name}')`]).code === 0;
const ran = (repo) => repo.files().flatMap((file) => /([^/]+)\/it\.ran$/.exec(file)?.[1] ?? []);

function expectStale(origin, selection) {
  const repo = origin.box.fresh();
  const job = ['-C', repo.root, 'ci', '--url', origin.url, '--ref', 'stale', '--install', ...selection];
  const stale = { code: 1, stderr: expect.stringMatching(/lockfile|shrinkwrap/) };
  expect([origin.box.attempt(...job), repo.attempt('install', '--all'), repo.status()]).toMatchObject([
    stale,
    stale,
    '',
  ]);
}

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
      ...member('libs/odd', { dependencies: { once: '1.4.0', 'is-odd': '3.0.1' } }),
      // Declared by no one: a dependency of another member, and a member.
      'apps/web/test/a.js': "require('once'); require('../../../libs/kit/src/index.js');",
      ...member('libs/kit', { dependencies: { inherits: '2.0.4' } }),
      'libs/kit/src/index.js': "require('inherits');",
      ...member('libs/tool', { dependencies: { wrappy: '1.0.2' } }),
    });
    origin.must(program, ['install']);
    origin.push();
  });

  test("installs for the selection and the root's tools, and runs no other package's scripts", () => {
    const repo = origin.box.fresh();
    const cloned = origin.box.json('clone', origin.url, repo.root, '--to', 'web', '--install');
    expect([sources(repo), ran(repo), repo.status(), cloned.installCommand]).toEqual([
      ['kit', 'tool', 'ui', 'web'],
      ['web'],
      '',
      null,
    ]);
    expect([
      canLoad(repo, 'libs/ui', 'is-number'),
      canLoad(repo, 'libs/tool', 'wrappy'),
      canLoad(repo, '.', 'isarray'),
      canLoad(repo, 'libs/kit', 'inherits'),
      canLoad(repo, 'apps/web', 'once'),
    ]).toEqual([true, true, true, true, canLoad(origin, 'apps/web', 'once')]);
    const cannotFilter = manager === 'yarn';
    expect([canLoad(repo, 'apps/api', 'ms'), /cannot filter/.test(cloned.warnings)]).toEqual([
      cannotFilter,
      cannotFilter,
    ]);

    if (['npm', 'pnpm'].includes(manager)) {
      expect(repo.run(program, ['install']).output).toContain('its "postinstall" failed, run "monosparse install"');
      repo.cli('install');
    }

    expect(repo.json('checkout', '--to', 'api').installCommand).toBe('monosparse install');
    repo.cli('install');
    expect([canLoad(repo, 'apps/api', 'ms'), ran(repo), repo.status()]).toEqual([true, ['api', 'web'], '']);
  });

  test("a job's narrow and whole installs fail where a member has gained a dependency that is not locked", () => {
    // A locked version satisfies this range, so npm and Bun would not mind.
    origin.branch('stale', member('libs/ui', { dependencies: { 'is-number': '7.0.0', ms: '^2.1.3' } }));
    expectStale(origin, ['--to', 'ui']);
  });
});

test('a failed install under Yarn 4 shows what the script said', () => {
  const scripts = { postinstall: `node -e "if (process.env.BREAK) throw Error('no comp' + 'iler')"` };
  const origin = installedOrigin('berry', { ...rootFiles('berry', ['libs/*']), ...member('libs/a', { scripts }) });
  const env = { BREAK: '1', YARN_ENABLE_INLINE_BUILDS: undefined };
  expect(origin.clone('--to', 'a').run('monosparse', ['install'], env)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Error: no compiler'),
  });
});

describe("npm, where one version is at the top and another is a member's own", () => {
  const PATCH = {
    postinstall: `node -e "if (fs.existsSync('patch')) { require('is-number'); fs.readdirSync('li' + 'bs/' + (String(fs.readFileSync('patch')) || 'a') + '/src') }"`,
  };
  let box, origin;
  beforeAll(() => {
    box = managerSandbox('npm');
    origin = box.origin().write({
      ...rootFiles('npm', ['libs/*'], { devDependencies: { ms: '2.1.3' }, scripts: PATCH }),
      ...member('libs/a', { scripts: { test: 'node src/computed.js' } }),
      ...member('libs/b', {
        dependencies: { ms: '2.0.0' },
        scripts: { show: `node -p "require('ms/package').version"` },
      }),
      ...member('libs/c', { dependencies: { 'is-number': '7.0.0' }, scripts: { prepare: 'echo tsc > built.ran' } }),
      ...member('site', { name: 'handbook', dependencies: { wrappy: '1.0.2' } }),
      'libs/a/src/computed.js': "require(['is', 'number'].join('-'));",
    });
    [origin, origin.at('site')].forEach((folder) => folder.must('npm', ['install']));
    origin.push();
  });

  test("run installs a member's own version, after our install and after someone else's", () => {
    const repo = origin.clone('--to', 'a', '--install');
    expect(repo.attempt('run', '--', 'npm', 'test', '-w', 'a').stderr).toContain(
      'is-number. To bring them: monosparse install --all',
    );
    const shown = () => repo.cli('run', '--', 'npm', 'run', '--silent', 'show', '-w', 'b');
    expect(shown()).toMatchObject({ stdout: '2.0.0\n', stderr: expect.stringContaining('Installing: npm ci') });
    expect(shown().stderr).not.toContain('Installing');
    repo.must('npm', ['ci', '-w', 'a', '--include-workspace-root']);
    expect(shown().stdout).toBe('2.0.0\n');
  });

  test('a narrow install that fails gives its cause, its log and the whole install, which works', () => {
    const repo = origin.clone('--to', 'a').write({ patch: '' });
    const { code, stderr } = repo.attempt('install');
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/Cannot find module 'is-number'[^]*run: monosparse install --all/),
    ]);
    expect(fs.readFileSync(/log is in (.*)/.exec(stderr)[1], 'utf8')).toContain('Require stack');
    expect(repo.json('install', '--all').commands).toEqual(['npm ci']);
    expect(['libs/c/src', 'libs/c/built.ran', 'libs/b/src'].map((file) => repo.has(file))).toEqual([true, true, false]);
    repo.write({ patch: 'b' }).cli('install', '--all');
    expect(repo.has('libs/b/src')).toBe(true);
  });

  test("audit has the selection's own install on the sparse side", () => {
    const { code, stdout } = origin.attempt('audit', '--json', '--to', 'a', '--', 'node', 'libs/a/src/computed.js');
    expect({ code, ...JSON.parse(stdout) }).toMatchObject({ code: 4, needsWholeInstall: true, folders: [], runs: 3 });
  });

  test('a package with a lockfile of its own is installed where it is', () => {
    const repo = origin.clone('--to', 'handbook', '--install');
    expect([canLoad(repo, 'site', 'wrappy'), repo.status()]).toEqual([true, '']);
  });
});

test.each(['ignore-scripts true', '--install.ignore-scripts true'])('Yarn 1 runs no script under %j', (setting) => {
  const origin = managerSandbox('yarn').origin({
    ...rootFiles('yarn', ['libs/*'], { packageManager: 'yarn@1.22.22' }),
    ...member('libs/a', { scripts: POSTINSTALL }),
    ...member('libs/b', { scripts: POSTINSTALL }),
    '.yarnrc': `${setting}\n`,
  });
  expect(ran(origin.clone('--to', 'a', '--install'))).toEqual([]);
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

test('Rush installs the subspaces and projects of the selection alone, and not from a stale lockfile', () => {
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
  origin.branch('stale', member('apps/web', { dependencies: { 'is-number': '7.0.0', ms: '^2.1.3' } }));
  expectStale(origin, ['--to', 'web']);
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
    expect(stdout).not.toContain('No guard');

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
