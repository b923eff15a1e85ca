const { selecting, shop, sourcesIn } = require('../../../e2e/support/fixtures');
const { failureOf, planOf } = require('../../../e2e/support/in-memory');

const PROFILE = '.sparse/profiles/p.json';

async function expectBad(files, message, name = 'p') {
  expect(await failureOf(planOf({ ...shop(), ...files }, { profile: [name] }))).toEqual({
    code: 2,
    text: expect.stringMatching(message),
  });
}

test('JSON5 is read as Sparo reads it', async () => {
  const { layout } = await planOf({ ...shop(), [PROFILE]: "{ includeFolders: ['docs'] }" }, { profile: ['p'] });
  expect(layout.whole).toContain('docs');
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
  [
    'a misspelt parent',
    { extends: ['doc'] },
    /p\.json: There is no profile "doc" at commit \w+\.\nDid you mean "docs"/,
  ],
  ['a cycle', { extends: ['p'] }, /cycle: p -> p/],
  ['a file over the limit', `{}${' '.repeat(2 ** 20)}`, /p\.json is larger than the limit of 1 MiB/],
  ['nesting over the limit', '['.repeat(100_000), /p\.json:1:65: nested deeper than the limit/],
  ['a glob over the limit', { includeFiles: ['*a'.repeat(40)] }, /too complex/],
])('%s is named', (_, profile, message) => expectBad({ [PROFILE]: profile }, message));

test('extends has a limit of depth', () => {
  const chain = Array.from({ length: 40 }, (_, index) => [
    `.sparse/profiles/n${index}.json`,
    { extends: `n${index + 1}` },
  ]);
  return expectBad({ ...Object.fromEntries(chain), [PROFILE]: { extends: 'n0' } }, /deeper than the limit of 32/);
});

test('one name in both profile folders is an error', () =>
  expectBad({ '.sparse/profiles/web.json': {} }, /exists twice/, 'web'));

test('exclusions win within a profile and what it extends, but not over the skeleton or another profile', async () => {
  const files = {
    ...shop(),
    [PROFILE]: { extends: ['web', 'docs'], excludeFolders: ['docs/videos', 'libs/ui', 'common'] },
  };
  const lean = await planOf(files, { profile: ['p'] });
  expect([sourcesIn(lean.files), lean.warnings.join()]).toEqual([
    ['util', 'web'],
    expect.stringContaining('cannot build'),
  ]);
  expect(lean.files.filter((file) => /^(docs|libs\/ui)\//.test(file))).toEqual([
    'docs/guide/start.md',
    'docs/index.md',
    'libs/ui/e2e/package.json',
    'libs/ui/package.json',
  ]);
  expect((await planOf(files, { addProfile: ['docs'] }, { after: lean })).files).toContain('docs/videos/intro.mp4');
});

test('a key that is there twice is named', () =>
  expectBad(
    { [PROFILE]: '{\n"includeFolders": ["docs"],\n"includeFolders": ["apps"]\n}' },
    /p\.json:3:1: the key "includeFolders" is there twice/,
  ));

test('a base that is reached in many ways is one request, and loses only what all of them exclude', async () => {
  const profiles = {};
  for (let level = 0; level < 15; level++) {
    profiles[`.sparse/profiles/top${level}.json`] = { extends: [`left${level}`, `right${level}`] };
    profiles[`.sparse/profiles/left${level}.json`] = { extends: `top${level + 1}`, excludeFolders: ['docs'] };
    profiles[`.sparse/profiles/right${level}.json`] = { extends: `top${level + 1}`, excludeFolders: ['docs/videos'] };
  }
  const { files, requests } = await planOf(
    { ...shop(), ...profiles, '.sparse/profiles/top15.json': { includeFolders: ['docs'] } },
    { profile: ['top0'] },
  );
  expect([requests.length, files.filter((file) => file.startsWith('docs/'))]).toEqual([
    47,
    ['docs/guide/start.md', 'docs/index.md'],
  ]);
});
