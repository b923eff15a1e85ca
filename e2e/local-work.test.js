const fs = require('node:fs');
const { API, WEB, shop, sources } = require('./support/fixtures');
const { Sandbox } = require('./support/sandbox');

const PAGE = 'apps/web/src/page.js';

function conflict(repo, file) {
  repo.write({ [file]: '// stashed\n' }).git('stash');
  repo.commit({ [file]: '// committed\n' });
  expect(repo.run('git', ['stash', 'pop']).code).toBe(1);
}

/** Each makes local work at `file`, or at a new file beside it, and gives the path at stake. */
const WORK = {
  modified: (repo, file) => (repo.write({ [file]: '// mine\n' }), file),
  deleted: (repo, file) => (repo.write({ [file]: null }), file),
  staged: (repo, file) => (repo.write({ [file]: '// mine\n' }).git('add', file), file),
  'staged, then edited': (repo, file) => (
    repo.write({ [file]: '// one\n' }).git('add', file),
    repo.write({ [file]: '// two\n' }),
    file
  ),
  'staged and new': (repo, file) => (repo.write({ [`${file}.new`]: 'mine' }).git('add', `${file}.new`), `${file}.new`),
  untracked: (repo, file) => (repo.write({ [`${file}.d/new`]: 'mine' }), `${file}.d/new`),
  'intent-to-add': (repo, file) => (
    repo.write({ [`${file}.new`]: 'mine' }).git('add', '-N', `${file}.new`),
    `${file}.new`
  ),
  conflicted: (repo, file) => (conflict(repo, file), file),
  'assume-unchanged': (repo, file) => (
    repo.git('update-index', '--assume-unchanged', file),
    repo.write({ [file]: '// mine\n' }),
    file
  ),
  'skip-worktree': (repo, file) => (
    repo.git('update-index', '--skip-worktree', file),
    repo.write({ [file]: '// mine\n' }),
    file
  ),
};

function expectRefusal(repo, args, file) {
  const before = repo.snapshot();
  for (const flags of repo.read('.sparse/config.json').includes('true') ? [[]] : [['--dry-run'], []]) {
    const { code, stdout, stderr } = repo.attempt(...args, ...flags, '--json');
    expect([code, JSON.parse(stdout).error.paths]).toEqual([3, [file]]);
    expect(stderr).toMatch(/Nothing was changed\. (Commit|Stage|Move|Resolve)/);
  }
  expect(repo.snapshot()).toEqual(before);
}

describe.each([
  ['a full index', false],
  ['the sparse index', true],
])('with %s', (_, sparseIndex) => {
  let origin, template;
  beforeAll(() => {
    origin = new Sandbox().origin({ ...shop(), '.sparse/config.json': { sparseIndex } });
    origin.write({ 'apps/web/.env': 'theirs' }).git('add', '--force', 'apps/web/.env');
    origin.branch('adds', {
      'apps/web/src/new.js': '// theirs\n',
      'apps/web/src/deep/file.js': '',
      'libs/util/src/index.js': '// theirs\n',
    });
    template = origin.clone('--profile', 'web');
  });
  const cloned = () => template.copy();

  test('the index is as configured, before and after a change', () => {
    const repo = cloned();
    const isSparse = () => repo.read('.git/index').includes('sdir');
    expect(isSparse()).toBe(sparseIndex);
    repo.cli('checkout', '--profile', 'api');
    expect([isSparse(), sources(repo), repo.status()]).toEqual([sparseIndex, API, '']);
  });

  test.each(Object.keys(WORK))('%s work in a leaving folder is refused', (kind) => {
    const repo = cloned();
    expectRefusal(repo, ['checkout', '--profile', 'api'], WORK[kind](repo, PAGE));
  });

  test.each(Object.keys(WORK))('%s work elsewhere stays as it was', (kind) => {
    const repo = cloned();
    const file = WORK[kind](repo, 'libs/util/src/index.js');
    if (sparseIndex && kind === 'intent-to-add') return expectRefusal(repo, ['checkout', '--profile', 'api'], file);
    const state = () => [repo.has(file) && repo.read(file), repo.status(), repo.git('ls-files', '--stage', '-v', file)];
    const before = state();
    repo.cli('checkout', '--profile', 'api');
    expect(state()).toEqual(before);
    expect([repo.has(PAGE), repo.has('apps/api/src/index.js'), repo.selection().profiles]).toEqual([
      false,
      true,
      ['api'],
    ]);
  });

  test('with conflicts, HEAD moves only where Git lets it', () => {
    const repo = cloned();
    conflict(repo, PAGE);
    repo.git('branch', 'same');
    for (const args of [['same'], ['-b', 'new', 'same'], ['-B', 'new']]) {
      expect(repo.run('git', ['checkout', ...args]).code).toBe(1);
      expectRefusal(repo, ['checkout', ...args], PAGE);
    }
    repo.cli('checkout', '-b', 'new');
    expect([repo.git('branch', '--show-current'), repo.status()]).toEqual(['new', `UU ${PAGE}`]);
  });

  test('ignored files stay through later commands, until clean --force', () => {
    const ignored = {
      'apps/web/src/.env.local': 'secret',
      'apps/web/dist/out.js': 'built',
      'apps/web/src/dist/nested/own': 'mine',
      'apps/web/src/dist/beside': 'built',
    };
    const installed = {
      'apps/web/node_modules/x/index.js': '',
      'node_modules/y/index.js': '',
      'libs/util/dist/out.js': '',
    };
    const repo = cloned().write({ ...ignored, ...installed });
    repo.at('apps/web/src/dist/nested').git('init');
    for (const args of [
      ['checkout', '--profile', 'api'],
      ['sync'],
      ['disable'],
      ['checkout', '--no-profile'],
      ['checkout', 'adds', '--profile', 'api'],
      ['checkout', '-'],
      ['clean'],
    ]) {
      repo.cli(...args);
    }
    expect(Object.keys(ignored).map((file) => repo.read(file))).toEqual(Object.values(ignored));
    const leftovers = ['apps/web/dist/', 'apps/web/src/.env.local', 'apps/web/src/dist/'];
    expect([repo.json('status').leftovers, repo.json('clean').leftovers, repo.status()]).toEqual([
      leftovers,
      [...leftovers.slice(0, -1), 'apps/web/src/dist/beside'],
      '',
    ]);
    expect(repo.cli('clean', '--force').stderr).toContain('apps/web/src/dist/nested is a Git repository');
    expect([
      repo.at('apps/web/src').files(),
      repo.has('apps/web/dist'),
      Object.keys(installed).every((file) => repo.has(file)),
    ]).toEqual([['dist/nested/own'], false, true]);
  });

  test.each([
    ['an untracked file that widening would overwrite', 'apps/api/src/index.js', ['--add-profile', 'api']],
    ['a file where widening needs a folder', 'apps/api/src', ['--add-profile', 'api']],
    ['an untracked file that the branch tracks', 'apps/web/src/new.js', ['adds']],
    ['an ignored file that the branch tracks', 'apps/web/.env', ['adds']],
    ['a file where the branch needs a folder', 'apps/web/src/deep', ['adds']],
    ['an edit to a file that the branch changes', 'libs/util/src/index.js', ['adds']],
  ])('%s is refused', (_name, file, args) => {
    expectRefusal(cloned().write({ [file]: 'mine' }), ['checkout', ...args], file);
  });

  test('a folder of ignored files where the branch has a file is refused', () => {
    expectRefusal(cloned().write({ 'apps/web/src/new.js/.env': 'mine' }), ['checkout', 'adds'], 'apps/web/src/new.js');
  });

  test('a link where a folder belongs is refused, and not followed', () => {
    const repo = cloned().write({ 'apps/api/src': { link: '../../libs/util/src' } });
    expectRefusal(repo, ['checkout', '--add-profile', 'api'], 'apps/api/src');
  });

  test('a file that already holds what would be written is no obstacle', () => {
    const repo = cloned().write({ 'apps/web/src/new.js': '// theirs\n', 'apps/api/src/index.js': '// @shop/api\n' });
    repo.cli('checkout', 'adds', '--add-profile', 'api');
    expect([sources(repo), repo.status()]).toEqual([['api', ...WEB], '']);
  });

  test('a file that was only touched leaves', () => {
    const repo = cloned();
    fs.utimesSync(repo.path(PAGE), 1, 1);
    repo.cli('checkout', '--profile', 'api');
    expect(repo.has('apps/web/src')).toBe(false);
  });

  test('a staged file outside the cone stays on disk, and does not block', () => {
    const repo = cloned().write({ 'docs/guide/mine.md': 'mine' });
    repo.git('add', '--sparse', 'docs/guide/mine.md');
    repo.cli('checkout', '--profile', 'api');
    expect([repo.read('docs/guide/mine.md'), repo.status()]).toEqual(['mine', 'A  docs/guide/mine.md']);
  });

  test('a new folder in a selected project stays in the cone when a project nested beside it leaves', () => {
    const repo = origin.clone('--to', 'ui-e2e').write({ 'libs/ui/themes/dark.css': 'mine' });
    repo.cli('checkout', '--no-profile', '--to', 'ui');
    repo.git('add', 'libs/ui/themes');
    expect([sources(repo), repo.status()]).toEqual([['ui', 'util'], 'A  libs/ui/themes/dark.css']);
  });

  test('work staged on a branch with no commit yet is kept', () => {
    const repo = cloned();
    repo.git('switch', '--orphan', 'fresh');
    repo.write({ 'mine.txt': 'mine' }).git('add', 'mine.txt');
    repo.cli('checkout', 'main');
    expect([repo.read('mine.txt'), repo.status(), sources(repo)]).toEqual(['mine', 'A  mine.txt', WEB]);
  });

  test('the first narrowing of a full clone sees edits that Git hides, and lets an untracked folder be', () => {
    const repo = origin.gitClone().write({ 'notes/todo.txt': 'mine' });
    expectRefusal(repo, ['checkout', '--profile', 'api'], WORK['skip-worktree'](repo, PAGE));
    repo.cli('checkout', '--profile', 'web');
    expect([repo.read(PAGE), repo.read('notes/todo.txt'), sources(repo)]).toEqual(['// mine\n', 'mine', WEB]);
  });
});
