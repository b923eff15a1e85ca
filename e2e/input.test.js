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

const utf16be = (text) => Buffer.from(text, 'utf16le').swap16();
const ENCODINGS = {
  'a UTF-8 mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16 with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16 with a mark': (text) => utf16be(`\ufeff${text}`),
  'UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le'),
  'Windows-1252': (text) => Buffer.from(text, 'latin1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
};

let box, origin, repo;
beforeAll(() => {
  box = new Sandbox();
  const odd = Object.fromEntries([...ODD, 'star', 'i', 'cafe\u0301s'].map((name) => [`odd/${name}/file`, name]));
  origin = box.origin({ ...shop(), ...odd, 'docs/new/x.md': '' });
  repo = origin.clone();
});
afterEach(() => repo.write({ '.sparse': null, 'list.txt': null }));

const planOf = (profile) => repo.write({ [PROFILE]: profile }).json('plan', '--profile', 'p');
function expectBad(files, message, args = ['checkout', '--profile', 'p']) {
  const before = repo.write(files).snapshot();
  const { code, stderr } = repo.attempt(...args);
  expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringMatching(message) });
  expect(repo.snapshot()).toEqual(before);
}

test.each(Object.keys(ENCODINGS))('profiles, config and lists read the same with %s', (name) => {
  const encode = ENCODINGS[name];
  repo.write({
    '.sparse/config.json': encode('// Zoë\n{ "skeletonFolders": ["docs/videos",], }\n'),
    'list.txt': encode('# Zoë\n\ndocs/index.md\nodd/café/file\n'),
  });
  const plan = planOf(encode('// Zoë\n{\n "includeFolders": ["docs/guide",],\n "manifests": ["list.txt"],\n}\n'));
  expect(plan).toMatchObject({
    folders: expect.arrayContaining(['docs/guide', 'docs/videos']),
    files: ['odd/café/file'],
    warnings: [],
  });
});

test.each([
  'docs\\\\guide',
  'docs\\guide',
  './docs/guide/',
  '/docs/guide',
  ' docs/guide ',
  '.\\\\docs\\\\guide\\\\',
  'docs//guide',
  'docs/videos/../guide',
])('the folder "%s" is docs/guide', (written) =>
  expect(planOf(`{ "includeFolders": ["${written}"] }`)).toMatchObject({
    folders: expect.arrayContaining(['docs/guide']),
    warnings: [],
  }),
);

test('a lone backslash is a separator even before n, an accent may be composed, and JSON5 is read as Sparo reads it', () => {
  expect(planOf('{ "includeFolders": ["docs\\new", "odd/cafés"] }').folders).toEqual(
    expect.arrayContaining(['docs/new', 'odd/cafe\u0301s']),
  );
  expect(planOf("{ includeFolders: ['docs'] }").folders).toContain('docs');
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
  [
    'a syntax error',
    '{\n  "includeFolders": ["docs" "apps"]\n}',
    /\.sparse\/profiles\/p\.json:2:29: syntax error, comma expected/,
  ],
  ['an empty file', '', /p\.json:1:1: .*empty/],
  [
    'a misspelt key',
    '{\n "includeFolder": [] }',
    /p\.json:2:2: unknown key "includeFolder"\.\nDid you mean "includeFolders"/,
  ],
  ['a wrong type', { includeFolders: 'docs' }, /p\.json:2:21: includeFolders must be array/],
  ['a misspelt selector', selecting('--too', 'api'), /p\.json:4:19: unknown selector "--too"\.\nDid you mean "--to"/],
  ['a misspelt project', selecting('--to', '@shop/wbe'), /p\.json: --to @shop\/wbe: .*\nDid you mean "@shop\/web"/],
  ['a misspelt parent', { extends: ['doc'] }, /p\.json: There is no profile "doc"\.\nDid you mean "docs"/],
  ['a cycle', { extends: ['p'] }, /cycle: p -> p/],
  ['a wrong letter case', { includeFolders: ['Docs/guide'] }, /differs in letter case from "docs\/guide"/],
  ['a file given as a folder', { includeFolders: ['docs/index.md'] }, /is a file, not a folder/],
  ['a path that leaves the repository', { includeFolders: ['docs/../../x'] }, /leaves the repository/],
  ['a drive letter', { excludeFolders: ['C:\\x'] }, /leaves the repository/],
  ['a file over the limit', `{}${' '.repeat(2 ** 20)}`, /p\.json is larger than the limit of 1 MiB/],
  ['nesting over the limit', '['.repeat(100_000), /p\.json:1:65: nested deeper than the limit/],
  ['a glob over the limit', { includeFiles: ['*a'.repeat(40)] }, /too complex/],
])('%s is named, and changes nothing', (_, profile, message) => expectBad({ [PROFILE]: profile }, message));

test('extends has a limit of depth', () => {
  const chain = Array.from({ length: 40 }, (_, index) => [
    `.sparse/profiles/n${index}.json`,
    { extends: `n${index + 1}` },
  ]);
  expectBad({ ...Object.fromEntries(chain), [PROFILE]: { extends: 'n0' } }, /deeper than the limit of 32/);
});

test('one name in both profile folders is an error', () =>
  expectBad({ '.sparse/profiles/web.json': {} }, /exists twice/, ['checkout', '--profile', 'web']));

test('a folder absent at this revision is a warning', () => {
  expect(planOf({ includeFolders: ['docs/gide'] }).warnings).toEqual([
    expect.stringMatching(/"docs\/gide" does not exist.*Did you mean "guide"/),
  ]);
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
