const { failureOf, planOf } = require('../../../e2e/support/in-memory');

const PATHS = ['docs/index.md', 'docs/guide/x', 'docs/new/x', 'docs/videos/x', 'odd/cafe\u0301s/x', 'odd/other/x'];
const FILES = Object.fromEntries(PATHS.map((path) => [path, '']));
const planWith = (profile) => planOf({ ...FILES, '.sparse/profiles/p.json': profile }, { profile: ['p'] });

test.each([
  ['docs\\\\guide', 'docs/guide'],
  ['docs\\guide', 'docs/guide'],
  ['./docs/guide/', 'docs/guide'],
  ['/docs/guide', 'docs/guide'],
  [' docs/guide ', 'docs/guide'],
  ['.\\\\docs\\\\guide\\\\', 'docs/guide'],
  ['docs//guide', 'docs/guide'],
  ['docs/videos/../guide', 'docs/guide'],
  // A lone backslash is a separator even before n.
  ['docs\\new', 'docs/new'],
  // Accents are typed composed.
  ['odd/cafés', 'odd/cafe\u0301s'],
])('the folder "%s" is %s', async (written, folder) => {
  const { layout, warnings } = await planWith(`{ "includeFolders": ["${written}"] }`);
  expect([[...layout.whole].sort(), warnings]).toEqual([['.sparse', folder], []]);
});

test.each([
  ['a wrong letter case', { includeFolders: ['Docs/guide'] }, /differs in letter case from "docs\/guide"/],
  ['a file given as a folder', { includeFolders: ['docs/index.md'] }, /is a file, not a folder/],
  ['a path that leaves the repository', { includeFolders: ['docs/../../x'] }, /leaves the repository/],
  ['a drive letter', { excludeFolders: ['C:\\x'] }, /leaves the repository/],
])('%s is named', async (_, profile, message) => {
  expect(await failureOf(planWith(profile))).toEqual({ code: 2, text: expect.stringMatching(message) });
});

test('a folder absent at this revision is a warning', async () => {
  expect((await planWith({ includeFolders: ['docs/gide'] })).warnings).toEqual([
    expect.stringMatching(/"docs\/gide" does not exist.*Did you mean "guide"/),
  ]);
});
