// Choosing on the spot: folders, drops, Git's own cone, drafts of profiles, and history.
const { API, selecting, shop, sources } = require('./support/fixtures');
const { Sandbox, roundTrips } = require('./support/sandbox');

let box, origin;
beforeAll(() => {
  box = new Sandbox();
  origin = box.origin(shop());
  origin.branch('api', {});
});
const docs = (repo) => repo.files().filter((file) => file.startsWith('docs/'));

test('--folder and --drop are recorded, hold through a hook, and go under the guards', () => {
  const repo = origin.clone('--profile', 'web', '--to', 'api');
  expect(repo.write({ 'apps/api/src/index.js': 'mine' }).attempt('checkout', '--drop', '@shop/api').code).toBe(3);
  repo.git('restore', '.');
  const drops = ['docs/videos', '@shop/api', 'ui'].flatMap((name) => ['--drop', name]);
  expect(repo.at('apps').cli('checkout', '--folder', '../docs', ...drops).stderr).toContain('cannot build');
  const state = () => [sources(repo), docs(repo), repo.git('config', 'core.sparseCheckoutCone')];
  const expected = [['util', 'web'], ['docs/guide/start.md', 'docs/index.md'], 'true'];
  expect([state(), (repo.git('switch', 'api'), state())]).toEqual([expected, expected]);
  const before = repo.snapshot();
  expect([repo.attempt('checkout', '--drop', 'nope').code, repo.snapshot()]).toEqual([2, before]);
});

test('a plain "git sparse-checkout add" is adopted, by a command or a hook', () => {
  const repo = origin.clone('--profile', 'api');
  repo.git('sparse-checkout', 'add', 'docs/guide');
  expect([repo.json('status').inSync, repo.cli('sync').stderr]).toEqual([true, expect.stringContaining('docs/guide')]);
  expect(repo.cli('checkout').stderr).toBe('');
  repo.git('sparse-checkout', 'add', 'docs/videos');
  repo.git('switch', 'api');
  expect([docs(repo).length, repo.selection().folders]).toEqual([3, ['docs/guide', 'docs/videos']]);
  repo.cli('checkout', '--profile', 'api');
  expect(docs(repo)).toEqual([]);
});

test('a worktree takes folders, drops and a profile that is not committed, and stays clean', () => {
  const repo = origin.clone('--profile', 'web').write({ 'common/sparo-profiles/task.json': selecting('--to', 'api') });
  const [first, second] = [box.fresh(), box.fresh()];
  repo.cli('worktree', 'add', first.root, '--profile', 'task', '--folder', 'docs', '--drop', 'docs/videos');
  repo.write({ 'common/sparo-profiles/task.json': null, 'common/sparo-profiles/web.json': selecting('--to', 'ui') });
  first.cli('sync');
  expect([sources(first), docs(first).length, first.status()]).toEqual([API, 2, '']);
  first.commit({ 'common/sparo-profiles/task.json': selecting('--to', 'util') });
  first.cli('sync');
  repo.cli('worktree', 'add', second.root);
  expect([sources(first), sources(second), second.status()]).toEqual([['util'], ['ui', 'util'], '']);
});

test.each([
  ['a cone', ['--cone', 'apps/api', 'libs/util', 'docs/guide'], { includeFolders: ['docs/guide'] }],
  [
    'patterns',
    ['--no-cone', '/*', '!/*/', '/apps/api/', '/libs/util/', '*.mp4', '/apps/web/src/page.js'],
    { includeFolders: ['docs/videos'], includeFiles: ['apps/web/src/page.js'] },
  ],
])('init-profile --from-checkout turns %s into a profile', (_, args, content) => {
  const repo = origin.gitClone();
  repo.git('sparse-checkout', 'set', ...args);
  const before = repo.files();
  const { file } = repo.json('init-profile', '--profile', 'mine', '--from-checkout');
  expect(JSON.parse(repo.read(file).replace(/^ *\/\/.*/gm, ''))).toMatchObject({
    ...selecting('--to', '@shop/api'),
    ...content,
  });
  repo.cli('checkout', '--profile', 'mine');
  expect([repo.files(), sources(repo)]).toEqual([expect.arrayContaining(before), API]);
  expect(origin.attempt('init-profile', '--profile', 'mine', '--from-checkout').code).toBe(2);
});

test('"checkout --to a b" takes b as the branch, and warns where b is also a project', () => {
  const repo = origin.clone();
  expect(repo.cli('checkout', '--to', 'ui', 'api').stderr).toContain('write "--to api"');
  expect([repo.git('branch', '--show-current'), sources(repo)]).toEqual(['api', ['ui', 'util']]);
  expect([repo.cli('checkout', 'api', '--to', 'ui').stderr, repo.cli('checkout', '--to', 'ui', 'main').stderr]).toEqual(
    ['', ''],
  );
  expect(repo.attempt('checkout', '--to', 'ui', 'docs')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--add-profile docs'),
  });
});

describe('backfill', () => {
  const text = (version) =>
    Array.from({ length: 30 }, (_, line) => `line ${line === version ? 'changed' : line}\n`).join('');
  let remote;
  beforeAll(() => {
    remote = box.origin();
    const commit = (year, files) => {
      const date = `${year}-01-01T00:00:00Z`;
      remote.write(files).git('add', '--all');
      remote.must('git', ['commit', '-qm', String(year)], { GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date });
    };
    commit(2001, { ...shop(), 'old/a.txt': text(0) });
    commit(2002, { 'old/a.txt': text(1), 'docs/index.md': 'other' });
    commit(2003, { 'old/a.txt': null, 'apps/api/src/a.txt': text(2) });
    remote.git('switch', '-qc', 'side');
    commit(2004, { 'libs/util/src/index.js': 'side' });
    remote.git('switch', '-q', 'main');
    commit(2005, { 'apps/api/src/a.txt': text(3), 'docs/index.md': 'again' });
    remote.git('merge', '-q', 'side');
    remote.push({ 'libs/util/src/index.js': 'last' });
  });
  const history = (repo) => [
    repo.git('log', '-p', '--', 'apps/api', 'libs/util'),
    repo.git('blame', 'apps/api/src/a.txt'),
  ];

  test.each(['blob:none', 'tree:0'])(
    'lets blame and log work offline under %s, across a rename, and takes no other file',
    (filter) => {
      const repo = remote.clone('--to', 'api', '--filter', filter);
      expect(roundTrips(repo, ['backfill'])).toBeLessThanOrEqual(3);
      remote.offline(() => {
        expect(history(repo)).toEqual(history(remote));
        expect([repo.json('backfill').objects, repo.run('git', ['show', 'HEAD:docs/index.md']).code]).toEqual([0, 128]);
      });
    },
  );

  test('--since bounds it', () => {
    const repo = remote.clone('--to', 'api');
    expect(repo.attempt('backfill', '--since', 'whenever').code).toBe(2);
    repo.cli('backfill', '--since', '2004-06-01');
    const codeOf = (...args) => remote.offline(() => repo.run('git', [...args, '--', 'apps/api/src/a.txt']).code);
    expect([codeOf('log', '-p', '--since=2004-06-01'), codeOf('blame')]).toEqual([0, 128]);
  });
});
