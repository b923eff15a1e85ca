// What is remembered to save time must never change an answer. `status` always plans anew, and so is the judge.
const fs = require('node:fs');
const { API, WEB, rushFiles, selecting, shop, sources } = require('./support/fixtures');
const { roundTrips, Sandbox } = require('./support/sandbox');

const UI = { name: '@shop/ui', version: '1.0.0' };
const SOURCES_ONLY = {
  'apps/web/src/page.js': '// other\n',
  'apps/web/src/new/file.js': '',
  'apps/api/src/new.js': '',
  'libs/util/README.md': 'other',
};
const ALTERING = {
  'a manifest': { 'libs/ui/package.json': { ...UI, dependencies: { '@shop/ui-e2e': 'workspace:*' } } },
  'a profile': { 'common/sparo-profiles/web.json': selecting('--to', 'api') },
  'a new config': { 'apps/web/jest.config.js': "require('../../docs/guide/start.md');\n" },
  'a file that was looked for': { '.sparse/config.json': { skeletonFolders: ['docs'] } },
  'a name that Git quotes': { 'apps/web/"a".config.js': "require('../../docs/guide/start.md');\n" },
};

const IMPORTING = { 'apps/web/src/page.js': "require(\n  '../../api/src/index.js',\n);\n" };

let box, origin;
beforeAll(() => {
  box = new Sandbox();
  origin = box.origin({ ...shop(), 'libs/util/README.md': 'main' });
  origin.branch('sources', SOURCES_ONLY);
  origin.branch('importing', IMPORTING);
  Object.values(ALTERING).forEach((files, index) => origin.branch(`altering-${index}`, files));
  box.write({ 'note-start.js': `require('fs').writeFileSync(${JSON.stringify(box.path('started'))}, '');` });
});

function startsNode(repo, ...args) {
  box.write({ started: null });
  repo.must('git', args, { NODE_OPTIONS: `--require ${JSON.stringify(box.path('note-start.js'))}` });
  return box.has('started');
}

function traceOf(repo, args) {
  const trace = box.path(`trace-${++box.count}`);
  repo.must('monosparse', args, { GIT_TRACE2_PERF: trace });
  return fs.readFileSync(trace, 'utf8');
}

test('a switch, pull or rebase that changes only sources starts no Node', () => {
  const repo = origin.clone('--profile', 'web');
  const steps = [
    ['switch', 'sources'],
    ['switch', 'main'],
    ['switch', '-c', 'mine'],
    ['pull', 'origin', 'sources'],
    ['rebase', '--force-rebase', 'main'],
  ];
  expect(steps.filter((args) => startsNode(repo, ...args))).toEqual([]);
  expect([startsNode(repo, 'switch', 'altering-0'), startsNode(repo, 'switch', '-c', 'next')]).toEqual([true, false]);
  repo.cli('checkout', 'main', '--profile', 'api');
  expect([startsNode(repo, 'switch', 'sources'), sources(repo)]).toEqual([false, API]);
});

describe.each(Object.keys(ALTERING).map((name, index) => [name, `altering-${index}`]))('%s', (name, branch) => {
  test.each([
    ['a hook, in a commit', (repo) => repo.git('switch', branch)],
    ['a hook, on disk', (repo) => repo.write(ALTERING[name]).git('switch', '-c', 'mine')],
    ['checkout, in a commit', (repo) => repo.cli('checkout', branch)],
    ['checkout, on disk', (repo) => repo.write(ALTERING[name]).cli('checkout', '--profile', 'web')],
  ])('is seen by %s', (_, act) => {
    const repo = origin.clone('--profile', 'web');
    const patterns = repo.read('.git/info/sparse-checkout');
    act(repo);
    expect([repo.json('status').inSync, repo.read('.git/info/sparse-checkout') === patterns]).toEqual([true, false]);
  });
});

test('a new import is seen by a hook and by checkout, and by sync before it is committed', () => {
  const repo = origin.clone('--profile', 'web');
  const acts = [
    () => repo.git('switch', 'importing'),
    () => repo.git('switch', 'main'),
    () => repo.cli('checkout', 'importing'),
    () => repo.cli('checkout', 'main'),
    () => repo.write(IMPORTING).cli('sync'),
    () => (repo.git('restore', '.'), repo.git('switch', '-c', 'next')),
  ];
  expect(acts.map((act) => (act(), sources(repo).includes('api')))).toEqual([true, false, true, false, true, false]);
});

test('the profiles are listed and checked without the sources of their projects', () => {
  const repo = origin.clone('--profile', 'web');
  repo.git('remote', 'set-url', 'origin', box.path('gone'));
  expect(repo.json('validate').profiles.map(({ error }) => error)).not.toContainEqual(expect.any(String));
});

test('a plan that is taken up again gives the result of a new one', () => {
  const results = [false, true].map((forgets) => {
    const repo = origin.clone('--profile', 'web');
    return [['--profile', 'api'], ['--profile', 'web'], ['sources'], ['main', '--profile', 'api'], []].map((args) => {
      if (forgets) repo.write({ '.git/monosparse/cache': null });
      return [{ ...repo.json('checkout', ...args), root: '' }, repo.snapshot()];
    });
  });
  expect(results[0]).toEqual(results[1]);
});

test.each([[[]], [['--index-version', '4']], [['--split-index']]])(
  'skip bits are seen in an index written with %j',
  (flags) => {
    const repo = origin.clone('--profile', 'web');
    repo.write({ 'apps/web/src/page.js': null });
    repo.git('update-index', ...flags, '--skip-worktree', 'apps/web/src/page.js');
    expect(repo.json('checkout').filesWritten).toBe(1);
    repo.write({ 'apps/api/src/index.js': 'mine' });
    expect([repo.attempt('checkout', '--profile', 'api').code, repo.read('apps/api/src/index.js')]).toEqual([
      3,
      'mine',
    ]);
  },
);

test('a sparse index is changed without being expanded, and ends as Git would leave it', () => {
  const repo = origin.clone('--profile', 'web');
  repo.git('config', '--worktree', 'index.sparse', 'true');
  repo.git('sparse-checkout', 'reapply');
  repo.write({ 'apps/web/dist/out.js': 'ignored', 'libs/util/src/index.js': 'staged' }).git('add', '.');
  const listing = (folder) => folder.git('ls-files', '--sparse', '--stage', '-t');
  for (const [args, expected] of [
    [['--profile', 'api'], API],
    [['sources'], API],
    [['main', '--profile', 'web', '--folder', 'docs/guide'], WEB],
  ]) {
    expect(traceOf(repo, ['checkout', ...args])).not.toContain('ensure_full_index');
    const byGit = repo.copy();
    byGit.git('sparse-checkout', 'reapply', '--no-sparse-index');
    byGit.git('sparse-checkout', 'reapply', '--sparse-index');
    expect([sources(repo), repo.status(), listing(repo)]).toEqual([
      expected,
      'M  libs/util/src/index.js',
      listing(byGit),
    ]);
  }
  expect(repo.read('apps/web/dist/out.js')).toBe('ignored');
});

test('a large tree is listed once, and its clone is told of the sparse index', () => {
  const large = box.origin(rushFiles({ a: { folder: 'a' }, b: { folder: 'b' } }));
  const blob = large.git('rev-parse', 'HEAD:b/src/index.js');
  box.write({
    entries: Array.from({ length: 20_100 }, (_, n) => `100644 ${blob}\tb/src/${n % 50}/${n}.js\n`).join(''),
  });
  const commit = (script) => large.must('sh', ['-ec', `${script}; git commit -qm more; git push -q origin HEAD`]);
  commit('git update-index --index-info <../entries');
  const repo = box.fresh();
  expect(box.cli('clone', large.url, repo.root, '--to', 'a').stdout).toContain('libgit2');
  const advice = () => repo.json('doctor').findings.find(({ check }) => check === 'sparse-index');
  repo.must('sh', ['-c', advice().cure]);
  expect(advice()).toBeUndefined();

  large.write({ 'a/src/é/new.js': 'new' });
  commit('git add a; git rm -qr --cached b/src/7');
  expect(traceOf(repo, ['pull'])).not.toContain('ls-tree -r');
  const counted = () => repo.json('status').filesInRepository;
  const all = large.git('ls-tree', '-r', 'HEAD').split('\n').length;
  expect([repo.read('a/src/é/new.js'), counted()]).toEqual(['new', all]);
  fs.truncateSync(repo.path(`.git/monosparse/cache/files/${repo.at('.git/monosparse/cache/files').files()}`), 1000);
  expect(counted()).toBe(all);
});

test('a config that is a link is followed to its new text', () => {
  const linked = box.origin({ ...shop(), 'common/base.js': '' });
  fs.symlinkSync('../../common/base.js', linked.path('apps/web/jest.config.js'));
  linked.push();
  linked.branch('other', { 'common/base.js': "require('../../docs/guide/start.md');\n" });
  const repo = linked.clone('--profile', 'web');
  repo.cli('sync');
  repo.cli('checkout', 'other');
  expect(repo.has('docs/guide/start.md')).toBe(true);
});

test('a list of files comes in the round trip that finds the workspace', () => {
  const listed = box.origin({ 'a/package.json': {}, 'a/one': '1', 'deploy/list.txt': 'a/one\n' });
  expect(roundTrips(box, ['clone', listed.url, box.fresh().root, '--manifest', 'deploy/list.txt'])).toBe(3);
});
