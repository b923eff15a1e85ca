const { API, rushFiles, selecting, shop, sources } = require('./support/fixtures');
const { Sandbox } = require('./support/sandbox');

const ODD = [
  'with space',
  'café',
  '[id]',
  'st*r',
  '!bang',
  '#hash',
  '-dash',
  'back\\slash',
  ' padded ',
  'a;touch pwned',
  '_',
];
const PROFILE = '.sparse/profiles/p.json';

let box, origin, repo;
beforeAll(() => {
  box = new Sandbox();
  const odd = Object.fromEntries([...ODD, 'star', 'i'].map((name) => [`odd/${name}/file`, name]));
  origin = box.origin({ ...shop(), ...odd });
  repo = origin.clone();
});
afterEach(() => repo.write({ '.sparse': null, 'list.txt': null }));

test('profiles, config and lists are read from disk as editors save them', () => {
  const encode = (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
  repo.write({
    '.sparse/config.json': encode('// Zoë\n{ "skeletonFolders": ["docs/videos",], }\n'),
    'list.txt': encode('# Zoë\n\ndocs/index.md\nodd/café/file\n'),
    // JSON5, which the packed package reads with a library that it loads on use.
    [PROFILE]: encode("{ includeFolders: ['docs/guide', 'docs/gide'], manifests: ['list.txt'] }"),
  });
  expect(repo.json('plan', '--profile', 'p')).toMatchObject({
    folders: expect.arrayContaining(['docs/guide', 'docs/videos']),
    files: ['odd/café/file'],
    warnings: [expect.stringContaining('"docs/gide" does not exist')],
  });
});

test.each([
  ['folders', { includeFolders: ODD.map((name) => `odd/${name}`) }],
  ['files', { includeFiles: ODD.map((name) => `odd/${name}/file`) }],
])('odd names of %s are names, not patterns', (_, profile) => {
  const clone = origin.clone().write({ [PROFILE]: profile });
  clone.cli('checkout', '--profile', 'p');
  expect(clone.files().filter((file) => file.startsWith('odd/'))).toEqual(ODD.map((name) => `odd/${name}/file`).sort());
  expect(clone.attempt('sync', '--check').code).toBe(0);
  expect(clone.write({ 'odd/[id]/file': 'mine' }).attempt('checkout', '--no-profile').code).toBe(3);
});

test.each([
  ['a syntax error', '{\n  "includeFolders": ["docs" "apps"]\n}', /\.sparse\/profiles\/p\.json:2:29: syntax error/],
  ['a misspelt project', selecting('--to', '@shop/wbe'), /p\.json: --to @shop\/wbe: .*\nDid you mean "@shop\/web"/],
  ['a misspelt parent', { extends: ['doc'] }, /p\.json: There is no profile "doc"\.\nDid you mean "docs"/],
  ['a path that leaves the repository', { includeFolders: ['docs/../../x'] }, /leaves the repository/],
  ['a missing path in a list', { manifests: ['list.txt'] }, /list\.txt:1: docs\/indx\.md/],
  ['a file over the limit', `{}${' '.repeat(2 ** 20)}`, /p\.json is larger than the limit of 1 MiB/],
])('%s is named, and changes nothing', (_, profile, message) => {
  const before = repo.write({ [PROFILE]: profile, 'list.txt': 'docs/indx.md' }).snapshot();
  expect(repo.attempt('checkout', '--profile', 'p')).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  expect(repo.snapshot()).toEqual(before);
});

test('one broken profile does not block the others, and validate reports it', () => {
  expect(repo.attempt('validate').code).toBe(0);
  repo.write({ [PROFILE]: '{', '.sparse/profiles/q.json': selecting('--to', 'nope') });
  expect(repo.json('plan', '--profile', 'api').projects).toHaveLength(2);
  expect(repo.json('list-profiles').profiles.map(({ name, error }) => [name, error !== null])).toEqual([
    ['api', false],
    ['docs', false],
    ['p', true],
    ['q', true],
    ['web', false],
  ]);
  expect(repo.attempt('validate')).toMatchObject({
    code: 2,
    stdout: expect.stringMatching(/p\.json:1:2[^]*q\.json: --to nope/),
  });
});

test('names that begin with a dash or hold shell characters stay text, in hooks too', () => {
  const [branch, project, profile] = ['a;$(touch${IFS}pwned)`touch`', '--x;touch pwned', '-p $(touch pwned)'];
  const files = {
    ...rushFiles({ [project]: { folder: 'one' }, two: { folder: 'two' } }),
    [`.sparse/profiles/${profile}.json`]: selecting('--to', project),
  };
  const odd = box.origin(files, "-it's $(touch pwned)");
  odd.branch(branch, { [`.sparse/profiles/${profile}.json`]: selecting('--to', 'two') });
  odd.bare.git('update-ref', 'refs/heads/--upload-pack=x', 'main');
  box.cli('clone', `--profile=${profile}`, '--', "-it's $(touch pwned).git", '-clone $(touch pwned)');
  const clone = box.at('-clone $(touch pwned)');
  expect(sources(clone)).toEqual(['one']);
  clone.cli('checkout', branch);
  expect(sources(clone)).toEqual(['two']);
  clone.git('switch', 'main');
  expect(sources(clone)).toEqual(['one']);
  clone.cli('checkout', '-b', 'dashed', '--to', project, '--', '--upload-pack=x');
  expect(clone.git('config', 'branch.dashed.merge')).toBe('refs/heads/--upload-pack=x');
  expect(box.attempt('clone', '--', '--upload-pack=touch pwned', 'x').code).toBe(1);
  expect(box.must('find', ['.', '-name', 'pwned']).stdout).toBe('');
});

test('bad usage exits with 2, and an error has no stack trace', () => {
  expect(repo.attempt('chekout')).toMatchObject({ code: 2, stderr: expect.stringContaining('Did you mean checkout') });
  expect(repo.attempt('checkout', '-c', 'nonsense').code).toBe(2);
  expect(box.attempt('status')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(
      /^error: [^]*not a git repository[^]*\nRun this inside a Git clone, or name one with -C\.\n$/,
    ),
  });
  expect(sources(origin.clone('--profile', 'api', '--quiet'))).toEqual(API);
});
