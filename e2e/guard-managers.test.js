// Under each manager's plain commands, no script or pack passes on a part of the repository.
const fs = require('node:fs');
const { kitchen, ran, stopped } = require('./support/guard');
const { MANAGERS, managerSandbox, withTool } = require('./support/managers');
const { Sandbox } = require('./support/sandbox');
const { EVERY_VERSION } = require('./support/versions');

/** `all` runs a script in every member. `packs` says from when a pack is stopped. */
const RELEASES = {
  npm: { manager: 'npm', all: 'npm run test --workspaces', packs: 'always' },
  ...(EVERY_VERSION && { 'pnpm 9': { manager: 'pnpm', set: 'managers', all: 'pnpm -r test', packs: 'always' } }),
  'pnpm 10': { manager: 'pnpm', pinned: 'pnpm@10.34.10', all: 'pnpm -r test', packs: 'always' },
  ...(EVERY_VERSION &&
    parseInt(process.versions.node) >= 22 && {
      'pnpm 11': { manager: 'pnpm', set: 'pnpm11', all: 'pnpm -r test', packs: 'always' },
    }),
  'pnpm 12': { manager: 'pnpm', set: 'pnpm12', all: 'pnpm -r test', packs: 'after init' },
  'Yarn 1': { manager: 'yarn', all: 'yarn workspaces run test', packs: 'always' },
  'Yarn 4': { manager: 'berry', all: 'yarn workspaces foreach --all run test', packs: 'always' },
  Bun: { manager: 'bun', all: "bun run --filter '*' test" },
};

describe.each(Object.keys(RELEASES))('%s', (release) => {
  const { manager, set, pinned, all, packs } = RELEASES[release];
  const { program, lockfile } = MANAGERS[manager];
  let origin, installed;
  beforeAll(() => {
    const box = managerSandbox(manager);
    const files = kitchen(manager, { all });
    files['package.json'].packageManager = pinned;
    origin = (set ? withTool(box, set) : box).origin().write(files);
    origin.must(program, ['install']);
    origin.push();
    const repo = origin.clone('--to', 'kettle');
    repo.must(program, ['install']);
    installed = () => repo.copy().refreshed();
  });
  const check = (repo, ...args) => repo.run(program, ['run', 'check', ...args]);

  function expectGuarded(repo, stopsPacks) {
    repo.at('pk/kettle').must(program, ['run', 'test']);
    expect(repo.run('sh', ['-c', all])).toMatchObject(stopped);
    for (const script of ['node', 'empty']) {
      expect(repo.at('pk/ladle').run(program, ['run', script])).toMatchObject(stopped);
    }
    for (const script of ['check', 'all']) {
      const { code, output } = repo.run(program, ['run', script]);
      expect({ code, output }).toEqual(stopped);
      expect(output).toContain(`monosparse run -- ${program} run ${script}\n`);
      expect(output).not.toContain('checked kettle');
    }
    if (stopsPacks) expect(repo.at('pk/ladle').run(program, ['pack']).code).not.toBe(0);
    expect([ran(repo), repo.status()]).toEqual([['pk/kettle/test.ran'], '']);
  }

  test('a clone is guarded after a plain install, also in a copy, and disable takes all of that away', () => {
    const repo = installed();
    expectGuarded(repo, packs === 'always');
    expect(repo.json('status')).toMatchObject({ leftovers: [], unguarded: null });
    expect(check(repo, 'pk/kettle')).toMatchObject({ code: 0, output: expect.stringContaining('lid pk/kettle') });
    repo.cli('run', '--', program, 'run', 'all');
    expect(ran(repo)).toEqual(['pk/kettle/test.ran', 'pk/ladle/test.ran']);
    repo.cli('sync');
    expect(repo.at('pk/ladle').run(program, ['run', 'test'])).toMatchObject(stopped);
    repo.cli('disable');
    const signed = repo.run('grep', ['-rl', 'monosparse', '.', '.git/info', '--exclude-dir=.git']).stdout;
    expect([signed, repo.run('find', ['.', '-name', 'README*']).stdout]).toEqual(['', '']);
  });

  test('the guard is ordinary files with no absolute path, which a stash of all files takes and gives back', () => {
    const repo = origin.clone('--to', 'kettle');
    const odd = repo.must('find', ['.', '!', '-type', 'f', '!', '-type', 'd']).stdout;
    const naming = repo.run('grep', ['-rlF', process.env.E2E_RUN, '.', '--exclude-dir=.git']).stdout;
    expect([odd, naming, repo.has('.yarnrc'), repo.has('pk/ladle/.yarnrc')]).toEqual(['', '', false, false]);
    fs.cpSync(repo.root, repo.box.fresh().root, { recursive: true });
    const patterns = repo.read('.git/info/sparse-checkout');
    repo.write({ 'pk/kettle/src/mine.js': '' }).git('stash', '--all');
    repo.git('stash', 'pop');
    expect([repo.status(), repo.read('.git/info/sparse-checkout')]).toEqual(['?? pk/kettle/src/mine.js', patterns]);
    repo.git('sparse-checkout', 'disable');
    expect(repo.git('status', '--porcelain', '--ignored')).toBe('?? pk/kettle/src/mine.js');
  });

  test('under skip the root builds what is here and says so once, and under borrow all', () => {
    const repo = installed();
    repo.cli('checkout', '--absent-tasks', 'skip');
    const { output } = repo.must(program, ['run', 'all']);
    expect([ran(repo), output.match(/monosparse: .*/g)]).toEqual([
      ['pk/kettle/test.ran'],
      ['monosparse: ladle is not checked out, so the root\'s script "all" ran on just what is here.'],
    ]);
    expect(repo.must('sh', ['-c', all]).output).toMatch(/ladle is not checked out, so .* was left out/);
    repo.cli('checkout', '--absent-tasks', 'borrow');
    repo.at('pk/ladle').must(program, ['run', 'test']);
    repo.cli('sync');
    expect([ran(repo), check(repo, 'more').output]).toEqual([
      ['pk/kettle/test.ran', 'pk/ladle/test.ran'],
      expect.stringContaining('checked kettle,ladle,lid more\n'),
    ]);
  });

  test('after init the guard outlasts a clean install, and a full clone is as before', () => {
    const before = origin.has(lockfile) && origin.read(lockfile);
    origin.cli('init');
    origin.must(program, ['install']);
    expect([origin.has(lockfile) && origin.read(lockfile), origin.json('init').files]).toEqual([before, []]);
    origin.push();
    expect(origin.run('sh', ['-c', all])).toMatchObject({
      code: 0,
      output: expect.not.stringContaining('monosparse:'),
    });
    const repo = origin.clone('--to', 'kettle');
    repo.git('clean', '-xdfq');
    repo.must(program, [manager === 'npm' ? 'ci' : 'install']);
    expectGuarded(repo, packs !== undefined);
    if (manager === 'pnpm' && set !== 'managers') {
      expect(repo.at('pk/ladle').run(program, ['pack']).output).toContain('monosparse run -- pnpm pack');
    }
  });
});

test.each([
  ['berry', 'yarn@4.18.1'],
  ['bun', 'bun@1.5.0'],
])(
  'under %s and skip, a root script that is one call of Turborepo runs the tasks that are here',
  (manager, packageManager) => {
    const { program } = MANAGERS[manager];
    const files = { ...kitchen(manager, { all: 'turbo run test' }), 'turbo.json': { tasks: { test: {} } } };
    files['package.json'].packageManager = packageManager;
    const origin = managerSandbox(manager, withTool(new Sandbox(), 'workspaces')).origin().write(files);
    origin.must(program, ['install']);
    origin.push();
    const repo = origin.clone('--to', 'kettle', '--absent-tasks', 'skip');
    repo.must(program, ['install']);
    expect([repo.must(program, ['run', 'all']).output.match(/monosparse: /g), ran(repo)]).toEqual([
      ['monosparse: '],
      ['pk/kettle/test.ran'],
    ]);
  },
);

test('under Yarn 1 a root script that was just edited runs as it now reads', () => {
  const origin = managerSandbox('yarn').origin({ ...kitchen('yarn'), 'yarn.lock': '' });
  const repo = origin.clone('--to', 'kettle', '--absent-tasks', 'skip');
  const manifest = JSON.parse(repo.read('package.json'));
  repo.write({ 'package.json': { ...manifest, scripts: { check: 'echo edited', added: 'echo added' } } });
  expect(repo.must('yarn', ['-s', 'run', 'check', 'a b']).stdout).toBe('edited a b\n');
  expect(repo.must('yarn', ['-s', 'added']).stdout).toBe('added\n');
});

describe("Yarn's settings", () => {
  let origin;
  beforeAll(() => (origin = managerSandbox('berry').origin(kitchen('berry'))));

  test('become the user\'s once they add to them, in time for "git add"', async () => {
    const repo = origin.clone('--to', 'kettle');
    await new Promise((resolve) => setTimeout(resolve, 1100));
    repo.write({ '.env.yarn': `${repo.read('.env.yarn')}MINE=1\n` }).git('add', '-A');
    expect(repo.git('show', ':.env.yarn')).toBe('MINE=1');
  });

  test('give way to a branch that has such a file, or a link in place of the member', () => {
    origin.branch('rc', { 'pk/ladle/.yarnrc.yml': 'enableColors: false\n' });
    origin.branch('link', { 'pk/ladle': null });
    origin.git('switch', '-q', 'link');
    origin.must('ln', ['-s', 'kettle', 'pk/ladle']);
    origin.push();
    origin.git('switch', '-q', 'main');
    const repo = origin.clone('--to', 'kettle');
    expect(repo.json('checkout', 'rc').unguarded).toContain('pk/ladle/.yarnrc.yml');
    repo.cli('checkout', 'main');
    repo.cli('checkout', 'link');
    expect([fs.readlinkSync(repo.path('pk/ladle')), repo.status()]).toEqual(['kettle', '']);
  });

  test('cannot be committed, even by force', () => {
    const repo = origin.clone('--to', 'kettle');
    repo.git('add', '--force', '.env.yarn');
    expect(repo.run('git', ['commit', '-m', 'all'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('.env.yarn'),
    });
  });
});

test("init keeps the team's own pnpmfile working, and its lockfile fit for a frozen install", () => {
  const origin = withTool(managerSandbox('pnpm'), 'pnpm12').origin();
  origin.write({
    ...kitchen('pnpm', { say: 'echo $SAID' }),
    '.pnpmfile.cjs':
      "module.exports = { hooks: { updateConfig: (config) => ({ ...config, extraEnv: { SAID: 'theirs' } }) } };",
  });
  origin.must('pnpm', ['install']);
  origin.cli('init');
  origin.push();
  const repo = origin.clone('--to', 'kettle', '--install');
  expect([repo.must('pnpm', ['run', 'say']).stdout, repo.run('pnpm', ['-r', 'test']), repo.status()]).toMatchObject([
    expect.stringContaining('theirs'),
    stopped,
    '',
  ]);
});

test('a member that pnpm injects is whole in its copy after a plain install', () => {
  const origin = managerSandbox('pnpm').origin();
  const files = kitchen('pnpm');
  const injecting = {
    dependencies: { lid: 'workspace:*', spoon: 'workspace:*' },
    dependenciesMeta: { spoon: { injected: true } },
  };
  Object.assign(files['pk/ladle/package.json'], injecting);
  files['pnpm-workspace.yaml'] += 'dedupeInjectedDeps: false\n';
  origin.write({ ...files, 'pk/spoon/package.json': { name: 'spoon', version: '1.0.0' }, 'pk/spoon/src/index.js': '' });
  origin.must('pnpm', ['install']);
  origin.push();
  const repo = origin.clone('--to', 'kettle');
  repo.must('pnpm', ['install']);
  expect([repo.has('pk/ladle/node_modules/spoon/src/index.js'), repo.has('pk/ladle/src')]).toEqual([true, false]);
});
