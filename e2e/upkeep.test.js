const fs = require('node:fs');
const path = require('node:path');
const { unzipSync } = require('fflate');
const { shop, sources, WEB } = require('./support/fixtures');
const { Sandbox } = require('./support/sandbox');

let box, origin;
beforeEach(() => {
  box = new Sandbox();
  origin = box.origin(shop());
  box.write({
    crontab: `#!/bin/sh\nif [ "$1" = -l ]; then cat ${box.path('schedule')} 2>/dev/null; else cp "$1" ${box.path('schedule')}; fi\n`,
  });
  box.env.GIT_TEST_MAINT_SCHEDULER = `crontab:${box.path('crontab')}`;
});

const setting = (repo, key) => repo.run('git', ['config', '--local', key]).stdout.trim();
const listed = () => box.json('repo', 'list').repositories;
const findings = (repo, ...flags) => JSON.parse(repo.attempt('doctor', '--json', ...flags).stdout).findings;

test("a plain clone tunes only itself, keeps the user's values, and touches no scheduler", () => {
  box.git('config', '--global', 'merge.stat', 'true');
  const global = box.read('home/.gitconfig');
  const repo = origin.clone();
  const keys = ['index.threads', 'merge.stat', 'gc.auto', 'index.skipHash', 'index.version', 'core.autoCRLF'];
  expect(keys.map((key) => setting(repo, key))).toEqual(['true', '', '', '', '', '']);
  expect([box.read('home/.gitconfig'), box.has('schedule')]).toEqual([global, false]);
  expect(setting(origin.clone('--skip-git-config'), 'index.threads')).toBe('');
  expect(setting(origin.clone('--opt-in', 'line-endings'), 'core.autoCRLF')).toBe('false');
});

test('automatic gc is off exactly while maintenance is scheduled', () => {
  const repo = origin.clone('--src', '--maintenance', '--profile', 'web').at('src');
  const gcSettings = () => ['gc.auto', 'maintenance.auto'].map((key) => setting(repo, key));
  expect([sources(repo), gcSettings(), box.read('schedule'), listed()]).toEqual([
    WEB,
    ['0', 'false'],
    expect.stringContaining('maintenance run'),
    [repo.root],
  ]);
  box.cli('repo', 'reconfigure', '--all', '--maintenance=disable');
  expect([gcSettings(), listed()]).toEqual([['', ''], [repo.root]]);
  repo.at('..').cli('repo', 'reconfigure', '--maintenance=enable');
  repo.cli('repo', 'reconfigure');
  expect(gcSettings()).toEqual(['0', 'false']);
  repo.at('apps').cli('repo', 'unregister');
  expect([gcSettings(), listed(), box.read('home/.gitconfig').includes(repo.root)]).toEqual([['', ''], [], false]);
});

test('no scheduler is a warning, and gc stays on', () => {
  box.env.GIT_TEST_MAINT_SCHEDULER = 'none:true';
  expect(box.cli('clone', origin.url, 'c', '--maintenance').stderr).toContain('could not be scheduled');
  expect(['gc.auto', 'maintenance.auto'].map((key) => setting(box.at('c'), key))).toEqual(['', '']);
});

test('the registry is shared with scalar, and entries whose folder is gone are dropped', () => {
  const [ours, theirs, gone] = [origin.gitClone(), origin.gitClone(), origin.gitClone()];
  ours.git('config', 'merge.stat', 'true');
  [ours, gone].forEach((repo) => box.cli('repo', 'register', '--no-maintenance', repo.root));
  expect([box.has('schedule'), setting(ours, 'merge.stat'), setting(ours, 'index.threads')]).toEqual([
    false,
    'true',
    'true',
  ]);
  box.must('scalar', ['register', theirs.root]);
  fs.rmSync(gone.root, { recursive: true });
  expect(listed()).toEqual([ours.root, theirs.root]);
  expect(box.must('scalar', ['list']).stdout).toBe(`${ours.root}\n${theirs.root}\n`);
  box.must('scalar', ['unregister', ours.root]);
  expect(listed()).toEqual([theirs.root]);
});

test('a bare repository is refused, and the search for one stops at a ceiling', () => {
  expect(box.attempt('repo', 'register', origin.bare.root)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('bare repository'),
  });
  const repo = origin.gitClone();
  expect(
    repo.at('apps/web').run('monosparse', ['repo', 'register'], { GIT_CEILING_DIRECTORIES: repo.path('apps') }).code,
  ).toBe(1);
  expect(listed()).toEqual([]);
});

test('a locked global config is retried', () => {
  const repo = origin.gitClone();
  box.write({ 'home/.gitconfig.lock': '' });
  repo.must('sh', ['-c', '(sleep 1; rm "$HOME/.gitconfig.lock") & monosparse repo register --no-maintenance']);
  expect(listed()).toEqual([repo.root]);
});

test('repo run does the work of each task', () => {
  const repo = origin.clone('--skip-git-config', '--profile', 'web');
  const tip = origin.push({ later: '' });
  repo.cli('repo', 'run', 'fetch');
  expect([repo.git('rev-parse', 'refs/prefetch/remotes/origin/main'), setting(repo, 'index.threads')]).toEqual([
    tip,
    '',
  ]);
  repo.commit({ mine: '' });
  repo.cli('repo', 'run', 'all');
  expect([
    repo.has('.git/objects/info/commit-graphs'),
    repo.has('.git/objects/pack/multi-pack-index'),
    setting(repo, 'index.threads'),
  ]).toEqual([true, true, 'true']);
  expect(fs.readdirSync(repo.path('.git/objects/pack')).join()).toContain('loose-');
});

test('repo diagnose writes a zip outside the worktree, with no credentials', () => {
  const repo = origin.clone('--src', '--profile', 'web').at('src');
  repo.git('remote', 'add', 'other', 'https://user:hunter2@example.com/x.git');
  repo.git('config', 'http.extraHeader', 'Authorization: hunter2');
  repo.git('config', 'url.https://hunter2@example.com/.insteadOf', 'x:');
  const { file } = repo.json('repo', 'diagnose');
  const texts = Object.fromEntries(
    Object.entries(unzipSync(new Uint8Array(fs.readFileSync(file)))).map(([name, bytes]) => [
      name,
      Buffer.from(bytes).toString(),
    ]),
  );
  expect([path.dirname(file), repo.status()]).toEqual([path.dirname(repo.root), '']);
  expect(texts).toMatchObject({
    'diagnostics.log': expect.stringContaining('git version'),
    'monosparse/selection.json': expect.stringContaining('web'),
    'monosparse/plan.json': expect.stringContaining('@shop/ui'),
  });
  expect(JSON.stringify(texts)).not.toContain('hunter2');
});

describe('repo delete', () => {
  test.each([
    ['rush.json (modified)', (repo) => repo.write({ 'rush.json': '{}' })],
    ['1 unpushed commit', (repo) => repo.commit()],
    ['1 in the stash', (repo) => repo.write({ 'rush.json': '{}' }).git('stash')],
    ['refs/tags/spike', (repo) => (repo.commit(), repo.git('tag', 'spike'), repo.git('reset', '--hard', 'HEAD~'))],
    ['refs/notes/commits', (repo) => repo.git('notes', 'add', '-m', 'mine')],
    ['the repository dist/deep/own', (repo) => repo.git('init', '--bare', 'dist/deep/own')],
    ['the linked worktree', (repo) => repo.git('worktree', 'add', '--detach', '../linked')],
  ])('refuses with %s, unless forced', (message, work) => {
    const repo = origin.clone();
    work(repo);
    expect(box.attempt('repo', 'delete', repo.root)).toMatchObject({
      code: 3,
      stderr: expect.stringContaining(message),
    });
    expect(repo.has('rush.json')).toBe(true);
    box.cli('repo', 'delete', repo.root, '--force');
    expect(repo.has('.')).toBe(false);
  });

  test('lists the ignored files that go, and unregisters', () => {
    origin.git('tag', 'released');
    origin.push();
    const enlistment = origin.clone('--src').write({ 'src/.env': '', 'out/app': '' });
    expect(box.json('repo', 'delete', enlistment.path('src'), '--dry-run')).toMatchObject({
      ignored: ['out', 'src/.env'],
      deleted: false,
    });
    expect(box.cli('repo', 'delete', enlistment.root).stdout).toContain('src/.env');
    expect([enlistment.has('.'), box.read('home/.gitconfig').includes('repo =')]).toEqual([false, false]);
  });

  test('never deletes what is not an enlistment, even when forced', () => {
    const [plain, ours] = [origin.gitClone(), origin.clone()];
    box.write({ 'folder/file': '', 'work/notes': '' });
    for (const folder of [plain.root, ours.path('apps'), box.path('folder')]) {
      expect([box.attempt('repo', 'delete', folder, '--force').code > 0, fs.existsSync(folder)]).toEqual([true, true]);
    }
    box.cli('clone', origin.url, 'work/src');
    expect(box.attempt('repo', 'delete', 'work', '--force').code).toBe(2);
    box.cli('repo', 'delete', 'work/src');
    expect(box.at('work').files()).toEqual(['notes']);
  });
});

test('doctor finds drift, dead hooks, missing settings and a lost schedule, and --fix mends them', () => {
  const repo = origin.clone('--profile', 'web', '--maintenance');
  const advice = ['plugin', 'extensions'].map((check) => expect.objectContaining({ check, severity: 'advice' }));
  expect([repo.attempt('doctor').code, findings(repo)]).toEqual([0, advice]);
  repo.git('sparse-checkout', 'set', 'common');
  repo.git('config', 'core.hooksPath', '.git/elsewhere');
  repo.git('config', '--unset', 'index.threads');
  box.write({ schedule: '' });
  expect(repo.attempt('doctor').code).toBe(4);
  expect(findings(repo).map(({ check, cure }) => [check, cure.startsWith('monosparse')])).toEqual(
    ['selection', 'hooks', 'plugin', 'guard', 'settings', 'extensions', 'schedule'].map((check) => [
      check,
      check !== 'extensions',
    ]),
  );
  repo.cli('doctor', '--fix');
  expect([findings(repo), repo.has('apps/web/src')]).toEqual([advice, true]);
});
