const { shop } = require('../../../e2e/support/fixtures');
const { failureOf, planOf } = require('../../../e2e/support/in-memory');

const PROFILE = '.sparse/profiles/p.json';

test('"!" excludes in includeFiles, from globs and folders, and a later line includes again', async () => {
  const includeFiles = [
    'apps/web',
    'docs/**',
    '!**/*.test.js',
    '!docs/guide',
    '!docs/videos/*',
    'docs/videos/*.mp4',
    '!nothing',
  ];
  const files = { ...shop(), 'apps/web/src/page.test.js': '', [PROFILE]: { includeFiles } };
  expect(await planOf(files, { profile: ['p'] })).toMatchObject({
    files: [
      PROFILE,
      'apps/web/package.json',
      'apps/web/src/index.js',
      'apps/web/src/page.js',
      'docs/index.md',
      'docs/videos/intro.mp4',
    ],
    warnings: [expect.stringContaining('"!nothing" excludes nothing')],
  });
});

test('a missing path of a manifest fails by name and line, and a line is never a pattern', async () => {
  const files = { ...shop(), 'mine.txt': 'rush.json\ndocs/*.md\n\ndocs/indx.md\n' };
  expect(await failureOf(planOf(files, { manifest: ['mine.txt'] }))).toEqual({
    code: 2,
    text: expect.stringMatching(/mine\.txt:2: docs\/\*\.md.*\n.*mine\.txt:4: docs\/indx\.md.*index\.md/),
  });
});

test.each([
  ['quoted', Buffer.from('"docs/caf\\303\\251 \\"x\\".md"\ndocs/index.md\n')],
  ['with -z', Buffer.from('docs/café "x".md\0docs/index.md\0')],
  ['saved as UTF-16', Buffer.from('docs/café "x".md\r\ndocs/index.md', 'utf16le')],
])('a list as Git prints it, %s, is read', async (_, list) => {
  const files = { ...shop(), 'docs/café "x".md': '', 'list.txt': list, [PROFILE]: { manifests: ['list.txt'] } };
  expect((await planOf(files, { profile: ['p'] })).files).toEqual([
    PROFILE,
    'docs/café "x".md',
    'docs/index.md',
    'list.txt',
  ]);
});
