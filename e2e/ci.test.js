const { API, WEB, shop, sources } = require('./support/fixtures');
const { Sandbox, roundTrips } = require('./support/sandbox');
const { PASSWORD, startServer } = require('./support/server');

let box, origin, server, apiFiles;
beforeAll(async () => {
  box = new Sandbox();
  origin = box.origin({
    ...shop(),
    'deploy/list.txt': '# What ships\n\ndocs/index.md  # the front page\napps/api/src/\n',
    'deploy/other.txt': '',
  });
  origin.git('tag', 'old');
  origin.git('switch', '-c', 'change');
  origin.git('mv', 'apps/api/src/index.js', 'libs/ui/e2e/src/moved.js');
  for (let index = 0; index < 40; index++) origin.git('commit', '--allow-empty', '-m', `step ${index}`);
  origin.push();
  origin.git('switch', 'main');
  origin.push({ 'libs/util/src/index.js': '// later on main\n' });
  apiFiles = origin.clone('--profile', 'api').files();
  server = await startServer(box);
});
afterAll(() => server.stop());

const missing = (repo) => repo.git('rev-list', '--objects', '--missing=print', '--all').match(/^\?/gm)?.length ?? 0;
const commits = (repo) => Number(repo.git('rev-list', '--count', 'HEAD'));

describe('clone options', () => {
  test('--ci is treeless, with no hooks then or later', () => {
    const repo = origin.clone('--ci', '--profile', 'web');
    repo.cli('checkout', '--profile', 'api');
    expect([
      sources(repo),
      repo.git('config', 'remote.origin.partialCloneFilter'),
      repo.has('.git/hooks/post-checkout'),
    ]).toEqual([API, 'tree:0', false]);
  });

  test('a commit that a shallow clone lacks comes without its history', () => {
    const repo = origin.clone('--ci', '--depth', '1', '--profile', 'web');
    repo.cli('checkout', origin.git('rev-parse', 'change'));
    expect([commits(repo), sources(repo)]).toEqual([1, WEB]);
  });

  test('filters combine', () => {
    const repo = origin.clone('--filter', 'blob:limit=1', '--filter', 'tree:2', '--profile', 'web');
    expect([sources(repo), repo.git('config', 'remote.origin.partialCloneFilter')]).toEqual([
      WEB,
      'combine:blob:limit=1+tree:2',
    ]);
  });

  test('history and refs can be cut', () => {
    expect(commits(origin.clone('-b', 'change', '--depth', '3'))).toBe(3);
    expect(commits(origin.clone('--shallow-exclude', 'old'))).toBe(1);
    expect(commits(origin.clone('--shallow-since', '2001-01-01'))).toBe(2);
    const repo = origin.clone('--no-tags', '--no-single-branch');
    expect([repo.git('tag'), repo.git('branch', '--remotes')]).toEqual(['', expect.stringContaining('origin/change')]);
    expect(box.attempt('clone', origin.url, 'x', '--depth', 'deep').code).toBe(2);
  });

  test('objects can be borrowed, and copied', () => {
    expect(origin.clone('--reference', origin.root, '--profile', 'api').has('.git/objects/info/alternates')).toBe(true);
    const repo = origin.clone('--reference', origin.root, '--dissociate', '--profile', 'api');
    expect([repo.has('.git/objects/info/alternates'), sources(repo), repo.status()]).toEqual([false, API, '']);
  });

  test('a local path is filtered, and a server that ignores the filter is reported', () => {
    const local = box.fresh();
    expect(box.cli('clone', origin.root, local.root).stderr).toBe('');
    local.cli('checkout', '--profile', 'api');
    expect([missing(local) > 0, sources(local)]).toEqual([true, API]);
    const served = box.fresh();
    expect(box.cli('clone', `file://${origin.root}`, served.root, '--profile', 'api').stderr).toContain(
      'ignored the filter',
    );
    expect([missing(served), sources(served)]).toEqual([0, API]);
    expect(JSON.parse(served.attempt('doctor', '--json').stdout).findings).toContainEqual(
      expect.objectContaining({ check: 'filter' }),
    );
  });
});

test('over smart HTTP, refused credentials change nothing and never reach the output', () => {
  const repo = box.fresh();
  const outputs = [
    box.cli(
      'clone',
      server.urlOf(origin),
      repo.root,
      '--profile',
      'web',
      '--verbose',
      '--json',
      '-c',
      'http.extraHeader=X-Key: wrong-pass',
    ).output,
  ];
  expect(sources(repo)).toEqual(WEB);
  repo.git('remote', 'set-url', 'origin', server.urlOf(origin, 'wrong-pass'));
  const before = repo.snapshot();
  for (const args of [
    ['checkout', '--profile', 'api'],
    ['fetch'],
    ['clone', server.urlOf(origin, 'wrong-pass'), '../refused'],
  ]) {
    const { code, output } = repo.attempt(...args, '--verbose', '--json');
    expect([code, output]).toEqual([1, expect.stringContaining('Check your credentials')]);
    outputs.push(output);
  }
  expect([repo.snapshot(), box.has('refused')]).toEqual([before, false]);
  expect(outputs.join()).not.toMatch(new RegExp(`${PASSWORD}|wrong-pass`));
});

describe('--affected in a shallow single-branch clone', () => {
  const EXPECTED = ['@shop/api', '@shop/ui-e2e'];

  test('fetches the base, deepens to the merge base, and counts both ends of a move', () => {
    const repo = origin.clone('--ci', '--depth', '1', '-b', 'change', '--affected', '--base', 'origin/main');
    expect(repo.json('affected', '--base', 'origin/main')).toMatchObject({
      changed: EXPECTED,
      base: origin.git('rev-parse', 'old'),
    });
    expect(sources(repo)).toEqual(['e2e', 'ui', 'util']);
  });

  test('finds the default branch, an ancestor by count, and a base under a local commit', () => {
    const shallow = () => origin.clone('--depth', '1', '-b', 'change');
    expect(shallow().json('affected').changed).toEqual(EXPECTED);
    expect(shallow().json('affected', '--base', 'HEAD~41').changed).toEqual(EXPECTED);
    const repo = shallow();
    repo.commit();
    expect(repo.json('affected', '--base', 'main').changed).toEqual(EXPECTED);
  });

  test('fails, rather than say that nothing is affected', () => {
    const repo = origin.clone('--depth', '1', '--no-single-branch', '-b', 'change');
    expect(origin.offline(() => repo.attempt('affected', '--base', 'origin/main')).code).toBe(1);
    const unrelated = repo.git('commit-tree', '-m', 'unrelated', 'HEAD^{tree}');
    expect(repo.attempt('affected', '--base', unrelated)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no history in common'),
    });
  });
});

test.each([
  [
    'hand-written patterns',
    (repo) => repo.git('sparse-checkout', 'set', '--no-cone', '*.md', '!/docs/guide/', '/apps/web/src/p*'),
  ],
  [
    'another cone with a sparse index',
    (repo) => repo.git('sparse-checkout', 'set', '--cone', '--sparse-index', 'docs'),
  ],
  [
    'patterns that were switched off',
    (repo) => (
      repo.git('sparse-checkout', 'set', 'docs'),
      repo.git('config', '--worktree', 'core.sparseCheckout', 'false')
    ),
  ],
  [
    'patterns that were never applied',
    (repo) => (
      repo.cli('checkout', '--profile', 'api'),
      repo.cli('checkout'),
      repo.write({ '.git/info/sparse-checkout': '/*\n' }).git('read-tree', '-mu', 'HEAD')
    ),
  ],
  ['a file list', (repo) => repo.cli('checkout', '--manifest', 'deploy/list.txt')],
])('a reused runner ends in the same tree after %s', (_, earlierJob) => {
  const [repo, other] = [origin.gitClone('--filter=blob:none'), origin.gitClone('--filter=blob:none')];
  [repo, other].forEach(earlierJob);
  repo.cli('checkout', '--profile', 'api');
  expect([repo.files(), repo.status()]).toEqual([apiFiles, '']);
  other.cli('disable');
  expect([other.files(), other.status()]).toEqual([origin.files(), '']);
});

describe('file-level selections', () => {
  const LISTED = ['apps/api/src/index.js', 'deploy/list.txt', 'docs/index.md'];

  test('a manifest alone gives its files and itself, in few round trips', () => {
    const repo = box.fresh();
    expect(roundTrips(box, ['clone', origin.url, repo.root, '--depth', '1', '--manifest', 'deploy/list.txt'])).toBe(3);
    expect([repo.files(), repo.status()]).toEqual([LISTED, '']);
    expect(repo.json('plan')).toMatchObject({
      mode: 'files',
      files: ['deploy/list.txt', 'docs/index.md'],
      folders: ['apps/api/src'],
    });
  });

  test('they combine with projects, and switch to and from cone mode under the guards', () => {
    const repo = origin.clone('--profile', 'web');
    const cone = repo.files();
    repo.cli('checkout', '--manifest', 'deploy/list.txt');
    expect(repo.files()).toEqual([...cone, ...LISTED].sort());
    expect(repo.write({ 'docs/index.md': 'mine' }).attempt('checkout', '--profile', 'web').code).toBe(3);
    repo.git('restore', 'docs/index.md');
    repo.cli('checkout', '--profile', 'web');
    expect([repo.files(), repo.git('config', 'core.sparseCheckoutCone')]).toEqual([cone, 'true']);
    expect(
      repo
        .write({ 'rush.json': `${repo.read('rush.json')}\n` })
        .attempt('checkout', '--no-profile', '--manifest', 'deploy/list.txt').code,
    ).toBe(3);
  });

  test('a manifest is read from the target commit, or from disk if untracked or outside', () => {
    const repo = origin.clone('--manifest', 'deploy/list.txt');
    origin.branch('short-list', { 'deploy/list.txt': 'rush.json\n' });
    repo.cli('checkout', 'short-list');
    expect(repo.files()).toEqual(['deploy/list.txt', 'rush.json']);
    repo.write({ 'mine.txt': 'docs/guide' }).cli('checkout', 'main', '--no-profile', '--manifest', 'mine.txt');
    expect(repo.files()).toEqual(['docs/guide/start.md', 'mine.txt']);
    expect(box.write({ 'outside.txt': 'docs/index.md' }) && origin.clone('--manifest', 'outside.txt').files()).toEqual([
      'docs/index.md',
    ]);
  });

  test('includeFiles takes globs, with no Nx or Rush, and verify sees a missing file', () => {
    const files = { 'a/x.md': '', 'a/x.js': '', 'b/c/y.md': '', 'top.md': '', 'b/old/z.md': '' };
    const repo = box
      .origin({ ...files, '.sparse/profiles/md.json': { includeFiles: ['**/*.md'], excludeFolders: ['b/old'] } })
      .clone('--profile', 'md');
    expect(repo.files()).toEqual(['.sparse/profiles/md.json', 'a/x.md', 'b/c/y.md', 'top.md']);
    expect(repo.attempt('verify').code).toBe(0);
    expect(repo.write({ 'a/x.md': null }).attempt('verify')).toMatchObject({
      code: 4,
      stdout: expect.stringContaining('a/x.md'),
    });
  });
});

describe('skip bits with sparse mode off', () => {
  const leftover = () => {
    const repo = origin.gitClone('--filter=blob:none', '--no-checkout');
    repo.git('config', 'core.sparseCheckout', 'true');
    repo.write({ '.git/info/sparse-checkout': '/docs/index.md\n' }).git('checkout', 'main');
    repo.git('config', 'core.sparseCheckout', 'false');
    return repo;
  };

  test('every command tells the truth, and sync mends it', () => {
    const repo = leftover();
    expect(repo.json('status')).toMatchObject({ inSync: false, filesOnDisk: 1 });
    expect([repo.json('checkout').filesOnDisk, repo.json('why', 'api').cure]).toEqual([1, 'monosparse sync']);
    expect(
      [['doctor'], ['verify'], ['sync', '--check'], ['run', 'true']].map((args) => repo.attempt(...args).code),
    ).toEqual([4, 4, 4, 1]);
    repo.cli('sync');
    expect([repo.files(), repo.status()]).toEqual([origin.files(), '']);
  });

  test("a profile can be checked out, also where the worktree's config was switched off with old values in it", () => {
    const [repo, other] = [leftover(), leftover()];
    other.git('config', 'core.sparseCheckout', 'true');
    other.git('sparse-checkout', 'disable');
    other.git('config', '--local', '--unset-all', 'extensions.worktreeConfig');
    for (const one of [repo, other]) {
      one.cli('checkout', '--profile', 'web');
      expect([sources(one), one.git('config', 'core.sparseCheckout'), one.json('status').inSync]).toEqual([
        WEB,
        'true',
        true,
      ]);
    }
  });
});

test('with CI set, no hooks are installed', () => {
  const repo = origin.gitClone();
  repo.must('monosparse', ['checkout', '--profile', 'web'], { CI: 'true' });
  expect(repo.has('.git/hooks/post-checkout')).toBe(false);
});

test('clone --ci takes a folder with a cache, and leaves one whose files it would overwrite as it was', () => {
  const [cached, taken] = [box.fresh().write({ '.npm/x': '' }), box.fresh().write({ 'rush.json': 'mine' })];
  cached.cli('clone', origin.url, '.', '--ci', '--profile', 'api');
  expect([sources(cached), cached.status()]).toEqual([API, '?? .npm/x']);
  expect([taken.attempt('clone', origin.url, '.', '--ci').code, taken.files(), taken.has('.git')]).toEqual([
    3,
    ['rush.json'],
    false,
  ]);
});

test('a --ci clone fetches its base anew, and a base that is the head gets a warning', () => {
  const remote = box.origin(shop());
  const repo = remote.clone('--ci');
  remote.push({ 'apps/api/src/index.js': '// on main\n' });
  const commit = remote.branch('next', { 'apps/web/src/index.js': '// changed\n' });
  repo.cli('checkout', commit, '--affected', '--base', 'main');
  expect(sources(repo)).toEqual(WEB);
  for (const args of [['affected'], ['plan', '--affected'], ['checkout', '--affected']]) {
    expect(repo.cli(...args, '--base', commit).stderr).toContain('The base is the head itself');
  }
});
