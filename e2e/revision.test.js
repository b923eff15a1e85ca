// Local work counts in the plan of the commit that a command moves to, and the guard looks only where the change reaches.
const fs = require('node:fs');
const { whileWriting } = require('./support/faults');
const { API, WEB, selecting, shop, sources } = require('./support/fixtures');
const { Sandbox } = require('./support/sandbox');

const UTIL = 'libs/util/src/index.js';
const PAGE = 'apps/web/src/page.js';

let box, origin;
beforeAll(() => {
  box = new Sandbox();
  origin = box.origin(shop());
  origin.branch('topic', { [UTIL]: '// topic\n', 'libs/util/src/new.js': '// new\n' });
});

describe.each([
  ['checkout', ['checkout', 'topic']],
  ['pull', ['pull', 'origin', 'topic']],
])('%s', (_, args) => {
  test.each([
    [
      'dependency',
      { 'apps/web/package.json': { name: '@shop/web', dependencies: { '@shop/api': 'workspace:*' } } },
      ['api', 'util', 'web'],
    ],
    ['profile', { 'common/sparo-profiles/web.json': selecting('--to', 'api') }, API],
  ])('plans with an uncommitted %s', (_, edit, expected) => {
    const repo = origin.clone('--profile', 'web');
    repo.write(edit).cli(...args);
    expect([sources(repo), repo.read(UTIL), repo.json('status').inSync]).toEqual([expected, '// topic\n', true]);
  });
});

describe('the guard', () => {
  /** Git has then seen each file after it was written, as in a clone that is worked in. */
  function settledClone() {
    const repo = origin.clone('--profile', 'web');
    repo.write({ 'apps/web/dist/out.js': 'ignored' });
    repo.files().forEach((file) => fs.utimesSync(repo.path(file), 1e9, 1e9));
    repo.git('update-index', '--refresh');
    return repo;
  }
  const CHANGES = [
    [['checkout', 'topic'], UTIL, PAGE],
    [['checkout', '--profile', 'api'], PAGE, UTIL],
  ];

  test.each(CHANGES)(
    'of %j asks for no status of the whole tree, beside work that it does not touch',
    (args, _, untouched) => {
      const repo = settledClone().write({ [untouched]: '// mine\n' });
      expect(repo.cli(...args, '--verbose').stderr).not.toMatch(/ status (?!.* -- ')/);
      expect([repo.status(), repo.read('apps/web/dist/out.js')]).toEqual([` M ${untouched}`, 'ignored']);
    },
  );

  describe.each(CHANGES)('of %j', (args, touched) => {
    const keepingSize = (repo) => repo.write({ [touched]: repo.read(touched).toUpperCase() });
    test.each([
      ['an edit that keeps the size', keepingSize],
      [
        'a staged edit that Git has seen on disk',
        (repo) => (
          repo.write({ [touched]: 'mine' }),
          fs.utimesSync(repo.path(touched), 1e9, 1e9),
          repo.git('add', touched)
        ),
      ],
      ['a staged removal', (repo) => repo.git('rm', '--quiet', touched)],
      [
        'an index of another commit',
        (repo) => (repo.commit({ [touched]: 'mine' }), repo.git('reset', '--soft', 'HEAD~')),
      ],
    ])('refuses %s', (_, work) => {
      const repo = settledClone();
      work(repo);
      const { code, stdout } = repo.attempt(...args, '--json');
      expect([code, JSON.parse(stdout).error?.paths, repo.git('branch', '--show-current')]).toEqual([
        3,
        [touched],
        'main',
      ]);
    });
  });
});

test('an undo does not bring back a file that the user deleted elsewhere', async () => {
  const repo = origin.clone('--profile', 'web').write({ [PAGE]: null });
  const before = repo.snapshot();
  const { flags } = whileWriting(box, 2, 'interrupt');
  const { code } = await repo.start(['checkout', 'topic', ...flags]).done;
  expect([code, sources(repo), repo.snapshot()]).toEqual([130, WEB, before]);
});
