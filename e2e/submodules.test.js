const { Sandbox } = require('./support/sandbox');

let box, origin, themes, icons, withThemes;
beforeAll(() => {
  box = new Sandbox();
  themes = box.origin({
    'acme/a.css': 'acme',
    'other/o.css': 'other',
    '.gitignore': '*.log\n',
    '.sparse/profiles/other.json': { includeFolders: ['other'] },
  });
  icons = box.origin({ 'svg/i.svg': 'icon' });
  origin = box.origin({
    '.sparse/profiles/themes.json': { includeFolders: ['vendor/themes'] },
    '.sparse/profiles/acme.json': { submodules: { 'vendor/themes': ['acme'] } },
    '.sparse/profiles/icons.json': { includeFolders: ['vendor/icons'] },
  });
  origin.git('submodule', 'add', themes.url, 'vendor/themes');
  origin.git('submodule', 'add', icons.url, 'vendor/icons');
  origin.push();
  withThemes = origin.copiesOf('--profile', 'themes');
});

const vendored = (repo) =>
  repo
    .files()
    .filter((file) => /\.(css|svg)$/.test(file))
    .map((file) => file.split('/').pop());

test('only selected submodules are initialised, as partial clones, and they come and go', () => {
  const repo = origin.clone('--profile', 'themes');
  expect([vendored(repo), repo.has('.git/modules/vendor/icons'), repo.status()]).toEqual([
    ['a.css', 'o.css'],
    false,
    '',
  ]);
  expect(repo.at('vendor/themes').git('config', 'remote.origin.partialCloneFilter')).toBe('blob:none');
  repo.cli('checkout', '--profile', 'icons');
  expect([vendored(repo), repo.status()]).toEqual([['i.svg'], '']);
  repo.cli('checkout', '--profile', 'themes');
  expect([vendored(repo), repo.status(), repo.attempt('verify').code, repo.attempt('sync', '--check').code]).toEqual([
    ['a.css', 'o.css'],
    '',
    0,
    0,
  ]);
  repo.cli('checkout', '--no-profile');
  expect([repo.has('vendor'), repo.status(), repo.attempt('sync', '--check').code]).toEqual([false, '', 0]);
});

test('a profile narrows a submodule, and another that takes it whole widens it again', () => {
  const repo = origin.clone('--profile', 'acme');
  expect([vendored(repo), repo.status()]).toEqual([['a.css'], '']);
  expect(repo.at('vendor/themes').git('rev-list', '--objects', '--missing=print', 'HEAD:other')).toContain('?');
  repo.cli('checkout', '--add-profile', 'themes');
  expect(vendored(repo)).toEqual(['a.css', 'o.css']);
  repo.write({ 'vendor/themes/other/o.css': 'mine' });
  const before = repo.snapshot();
  expect(repo.attempt('checkout', '--profile', 'acme')).toMatchObject({
    code: 3,
    stderr: expect.stringContaining('other/o.css'),
  });
  expect(repo.snapshot()).toEqual(before);
});

test.each([
  ['an edit', (inner) => inner.write({ 'acme/a.css': 'mine' })],
  ['an unpushed commit', (inner) => inner.commit({ 'acme/a.css': 'mine' })],
  [
    'an unpushed branch',
    (inner) => (inner.git('switch', '-c', 'mine'), inner.commit(), inner.git('switch', '--detach', 'HEAD~')),
  ],
  ['a stash', (inner) => inner.write({ 'acme/a.css': 'mine' }).git('stash')],
])('a leaving submodule with %s is refused', (_, work) => {
  const repo = withThemes();
  work(repo.at('vendor/themes'));
  const before = repo.snapshot();
  expect(repo.attempt('checkout', '--profile', 'icons')).toMatchObject({
    code: 3,
    stderr: expect.stringContaining('vendor/themes (a submodule with'),
  });
  expect(repo.snapshot()).toEqual(before);
});

test('a leaving submodule keeps its ignored files', () => {
  const repo = withThemes().write({ 'vendor/themes/debug.log': 'mine' });
  expect(repo.cli('checkout', '--no-profile').stderr).toContain('holds ignored files');
  repo.cli('sync');
  expect([repo.read('vendor/themes/debug.log'), repo.status(), repo.attempt('sync', '--check').code]).toEqual([
    'mine',
    '',
    0,
  ]);
});

test.each([
  ['is refused', 3, 'acme/a.css'],
  ['comes', 0, 'notes.txt'],
])("a submodule that %s keeps the user's files in its folder", (_, code, file) => {
  const repo = withThemes();
  repo.cli('checkout', '--no-profile');
  repo.write({ [`vendor/themes/${file}`]: 'mine', 'vendor/themes/more.txt': 'more' });
  const before = repo.snapshot();
  expect(repo.attempt('checkout', '--profile', 'themes').code).toBe(code);
  expect([repo.read(`vendor/themes/${file}`), repo.read('vendor/themes/more.txt')]).toEqual(['mine', 'more']);
  if (code !== 0) expect(repo.snapshot()).toEqual(before);
});

test('files where a submodule is to be cloned for the first time are named', () => {
  const repo = origin.clone().write({ 'vendor/icons/mine.txt': 'mine' });
  const before = repo.snapshot();
  expect(repo.attempt('checkout', '--profile', 'icons')).toMatchObject({
    code: 3,
    stderr: expect.stringContaining('vendor/icons/mine.txt'),
  });
  expect(repo.snapshot()).toEqual(before);
});

test('a submodule stays registered for as long as a worktree has it', () => {
  const [repo, other] = [withThemes(), box.fresh()];
  repo.cli('worktree', 'add', other.root);
  other.cli('checkout', '--no-profile');
  expect([vendored(other), repo.git('submodule', 'status', 'vendor/themes')[0]]).toEqual([[], ' ']);
  repo.cli('checkout', '--no-profile');
  repo.git('submodule', 'update');
  expect(vendored(repo)).toEqual([]);
});

test('repo delete sees work in a submodule that is no longer on disk', () => {
  const repo = withThemes();
  repo.at('vendor/themes').git('tag', 'mine');
  repo.cli('checkout', '--no-profile');
  expect(box.attempt('repo', 'delete', repo.root)).toMatchObject({
    code: 3,
    stderr: expect.stringContaining('modules/vendor/themes: refs/tags/mine'),
  });
});

test('an unreachable submodule changes nothing', () => {
  const repo = withThemes();
  const before = repo.snapshot();
  expect(icons.offline(() => repo.attempt('checkout', '--profile', 'icons')).code).toBe(1);
  expect(repo.snapshot()).toEqual(before);
});

test('a submodule follows the commit that the target branch records', () => {
  const repo = origin.clone('--profile', 'icons');
  icons.push({ 'svg/new.svg': 'new' });
  origin.at('vendor/icons').git('pull');
  origin.branch('newer', {});
  repo.cli('checkout', 'newer');
  expect([vendored(repo), repo.status()]).toEqual([['i.svg', 'new.svg'], '']);
});

test('the tool works inside a submodule, and that selection stands', () => {
  const repo = withThemes();
  repo.at('vendor/themes').cli('checkout', '--profile', 'other');
  repo.cli('sync');
  expect([vendored(repo), repo.status(), repo.selection().profiles]).toEqual([['o.css'], '', ['themes']]);
});
