const { API, shop, sourcesIn } = require('../../../e2e/support/fixtures');
const { failureOf, planOf } = require('../../../e2e/support/in-memory');

test('the workspace may sit in a subfolder', async () => {
  const nested = Object.fromEntries(Object.entries(shop()).map(([name, content]) => [`code/js/${name}`, content]));
  const all = { ...nested, 'code/go/main.go': '', 'README.md': '' };
  const { files } = await planOf(all, { profile: ['api', 'docs'] });
  expect([sourcesIn(files), files.includes('code/js/docs/guide/start.md'), files.includes('code/go/main.go')]).toEqual([
    API,
    true,
    false,
  ]);
  expect((await planOf(all, { only: ['path:code/js/libs'] })).summary.projects).toHaveLength(3);
});

test('a repository with no tool works with folders alone', async () => {
  const files = {
    'a/1': '',
    'b/2': '',
    'c/3': '',
    '.sparse/config.json': { skeletonFolders: ['c'] },
    '.sparse/profiles/a.json': { includeFolders: ['a'] },
  };
  expect((await planOf(files, { profile: ['a'] })).files).toEqual([
    '.sparse/config.json',
    '.sparse/profiles/a.json',
    'a/1',
    'c/3',
  ]);
  expect(await failureOf(planOf(files, { to: ['a'] }))).toEqual({
    code: 2,
    text: expect.stringContaining('no rush.json, nx.json'),
  });
});

test('a broken package.json does not stop a checkout of plain folders', async () => {
  const files = { 'package.json': '{ "name": ', 'docs/a.md': '', 'src/b.js': '' };
  expect((await planOf(files, { folder: ['docs'] })).files).toEqual(['docs/a.md', 'package.json']);
});
