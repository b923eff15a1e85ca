// A lean checkout with real Git and real managers: what is on disk, and that each command gives a full clone's result or stops.
const { MANAGERS, installedOrigin, member, rootFiles } = require('./support/managers');
const { Sandbox } = require('./support/sandbox');

const FIXTURES = Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`pk/ui/test/fixtures/${index}`, '']));
const scripts = {
  build: 'mkdir -p dist && cp src/index.js dist',
  test: 'find . -path "*/fixtures/*" | wc -l > test.ran',
};

function workspace(manager) {
  return {
    ...rootFiles(manager, ['pk/*']),
    ...member('pk/app', { scripts, dependencies: { ui: MANAGERS[manager].local } }),
    ...member('pk/ui', { scripts, files: ['dist'] }),
    ...member('pk/api', { scripts, dependencies: { ms: '2.1.3' } }),
    ...member('pk/db'),
    ...FIXTURES,
    'pk/api/README.md': 'api\n',
    'pk/api/.gitignore': '*.log\n',
  };
}

const stateOf = (repo, name) => repo.json('status').tree.find((project) => project.name === name).state;
const isCone = (repo) => repo.git('config', '--default=false', 'core.sparseCheckoutCone') === 'true';

describe.each(['pnpm', 'npm', 'berry'])('under %s', (manager) => {
  const { program } = MANAGERS[manager];
  let origin;
  beforeAll(() => void (origin = installedOrigin(manager, workspace(manager))));

  test('a dependency builds, its tests stop until run borrows its fixtures, and a plain install keeps the lockfile', () => {
    const repo = origin.clone('--to', 'app', '--lean', '--install');
    const ui = repo.at('pk/ui');
    expect([repo.has('pk/api/package.json'), repo.has('pk/api/README.md'), ui.has('test')]).toEqual([
      true,
      false,
      false,
    ]);
    ui.must(program, ['run', 'build']);
    expect(ui.run(program, ['run', 'test'])).toMatchObject({
      code: 1,
      output: expect.stringMatching(/ui is checked out without what the tests need[^]*monosparse run --[^]*--to ui/),
    });
    expect([stateOf(repo, 'ui'), repo.json('clean').leftovers]).toEqual(['partial', []]);
    repo.must(program, ['install']);
    ui.cli('run', '--', program, 'run', 'test');
    expect([ui.read('test.ran').trim(), repo.status()]).toEqual(['20', '']);
    expect([repo.json('sync').removed.filter((folder) => folder.startsWith('pk/ui')), ui.has('test')]).toEqual([
      ['pk/ui/test/fixtures'],
      false,
    ]);
  });

  test("under skip, ci's frozen install needs the manifests only under Yarn, and run brings them to ask the manager", () => {
    const job = origin.box.fresh().write({ 'cache.ran': '' });
    job.cli('ci', '--url', origin.url, '--to', 'app', '--lean', '--absent-tasks', 'skip', '--install');
    const isBlind = manager !== 'berry';
    expect([job.has('pk/api'), isCone(job)]).toEqual([!isBlind, isBlind]);
    const words = { pnpm: '--filter api test', npm: 'test -w api', berry: 'workspace api test' }[manager];
    job.cli('run', '--', program, ...words.split(' '));
    expect([job.has('pk/api/test.ran'), job.has('pk/db/src'), job.status()]).toEqual([true, false, '']);
  });
});

test("a dependency's tests bring no project, and stop until run borrows what they import", () => {
  const origin = installedOrigin('npm', {
    ...rootFiles('npm', ['pk/*']),
    ...member('pk/app', { dependencies: { ui: '*' } }),
    ...member('pk/ui', { scripts: { build: scripts.build, test: 'node test/*.js' } }),
    ...member('pk/kit', { main: 'src/index.js', dependencies: { ms: '2.1.3' } }),
    'pk/kit/src/index.js': "module.exports = require('ms')('1s');",
    'pk/ui/test/a.js': "console.log(require('kit'));",
  });
  const repo = origin.clone('--to', 'app', '--lean', '--install');
  const ui = repo.at('pk/ui');
  ui.must('npm', ['run', 'build']);
  ui.must('npm', ['pack', '--dry-run']);
  expect([repo.has('pk/kit/src'), ui.run('npm', ['test'])]).toMatchObject([
    false,
    { code: 1, output: expect.stringMatching(/ui is checked out without what the tests need[^]*monosparse run --/) },
  ]);
  expect(ui.cli('run', '--', 'npm', 'test').stdout).toBe(origin.at('pk/ui').must('npm', ['test']).stdout);
  repo.cli('sync');
  expect([repo.has('pk/kit/src'), ui.run('npm', ['test']).code]).toEqual([false, 1]);
  repo.cli('checkout', '--to', 'kit', '--install');
  expect(ui.must('npm', ['test']).stdout).toContain('1000');
});

test('a runner that does not name the script is judged by its command, or by what it was asked to run', () => {
  const ui = installedOrigin('pnpm', workspace('pnpm')).clone('--to', 'app', '--lean', '--install').at('pk/ui');
  const start = (...words) => ui.run('pnpm', ['exec', ...words]).code;
  const builds = [start('mkdir', '-p', 'dist'), start('sh', '-c', scripts.build)];
  const others = [start('mkdir', 'other'), start('sh', '-c', scripts.test)];
  expect([builds, others]).toEqual([
    [0, 0],
    [1, 1],
  ]);
  expect(['dist/index.js', 'other', 'test.ran'].map((file) => ui.has(file))).toEqual([true, false, false]);

  const runner = `const env = { PATH: path.resolve('node_modules/.bin') + ':' + process.env.PATH };
    process.exit(child_process.spawnSync('node', ['-p', '1', process.env.TOOL ?? 'packer'], { env }).status);`;
  const asked = ['run build', 'run test', 'run build test', 'build'];
  expect(asked.map((line) => ui.run('node', ['-e', runner, ...line.split(' ')]).code)).toEqual([0, 1, 1, 1]);
  expect(ui.run('node', ['-e', runner, 'run', 'build'], { TOOL: 'vitest.mjs' }).code).toBe(1);
});

describe('with Git', () => {
  let origin, vendor, cloned;
  beforeAll(() => {
    const box = new Sandbox();
    origin = box.origin({ ...workspace('npm'), 'package-lock.json': {} });
    vendor = box.origin({ a: '' });
    for (const folder of ['vendor', 'pk/api/vendor']) origin.git('submodule', 'add', vendor.url, folder);
    origin.push();
    cloned = origin.copiesOf('--to', 'app', '--lean');
  });

  test('a new project arrives as its manifest, nothing is fetched later, and --no-lean gives the usual checkout', () => {
    const repo = origin.clone('--to', 'app', '--lean');
    origin.branch('topic', { ...member('pk/new'), 'pk/new/README.md': '' });
    repo.git('pull', '--quiet', 'origin', 'topic');
    expect([repo.at('pk/new').files(), repo.attempt('sync', '--check').code]).toEqual([['package.json'], 0]);
    expect(origin.offline(() => repo.write({ 'pk/api/a.log': '' }).status())).toBe('');
    repo.cli('checkout', '--no-lean');
    const usual = origin.clone('--to', 'app', '--branch', 'topic').write({ 'pk/api/a.log': '' });
    expect([repo.files(), isCone(repo)]).toEqual([usual.files(), true]);
  });

  test.each([
    ['an edit beside a manifest', 'pk/api/README.md'],
    ['an edited fixture', 'pk/ui/test/fixtures/1'],
    ['a new file beside a manifest', 'pk/api/notes.md'],
  ])('--lean never puts %s out of reach of git add', (_, file) => {
    const repo = cloned();
    repo.cli('checkout', '--no-lean');
    repo.write({ [file]: 'mine\n' }).attempt('checkout', '--lean');
    repo.git('add', '--all');
    expect(repo.git('show', `:${file}`)).toBe('mine');
  });

  test('a folder that git sparse-checkout adds stays', () => {
    const repo = cloned();
    repo.git('sparse-checkout', 'add', 'pk/api');
    expect([repo.json('sync').selection.folders, repo.has('pk/api/src'), repo.has('pk/db/src')]).toEqual([
      ['pk/api'],
      true,
      false,
    ]);
  });

  test('a plain pull passes a change to an absent submodule', () => {
    const repo = cloned();
    vendor.push({ b: '' });
    origin.at('pk/api/vendor').git('pull', '--quiet');
    const commit = origin.branch('bump', {});
    repo.git('pull', '--quiet', 'origin', 'bump');
    expect(repo.git('rev-parse', 'HEAD')).toBe(commit);
    repo.cli('disable');
    expect(repo.run('git', ['config', 'fetch.recurseSubmodules']).stdout).toBe('');
  });

  test('a full clone has no selection to make lean', () => {
    const repo = origin.gitClone();
    expect([repo.attempt('checkout', '--lean').code, repo.has('pk/api/src')]).toEqual([2, true]);
  });
});
