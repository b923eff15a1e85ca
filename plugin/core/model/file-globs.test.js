const { treeOf } = require('../../../e2e/support/in-memory');
const { globsFor } = require('./file-globs');
const { Layout } = require('./layout');
const { foldersAdded, parsePatterns, renderPatterns } = require('./patterns');

const manifests = (...folders) => folders.map((folder) => `${folder}/package.json`);
const MEMBERS = manifests('a', 'b', 'libs/x/one', 'libs/y/two', 'apps/[web] /x', 'apps/[web] /y');
const tree = treeOf([
  ...MEMBERS,
  ...manifests('libs/x/one/test', 'kit/a', 'kit/b', 'kit/c', 'kit/d', 'kit/e'),
  'a/README.md',
]);
const layout = new Layout('cone', { whole: ['b'], globs: globsFor(MEMBERS, tree) });

test('files of one name and depth share a glob, unless that would take many others', () => {
  expect(layout.globs.all).toEqual(manifests('*', 'apps/[web] /*', 'libs/*/*'));
  expect(globsFor(manifests('kit/a', 'kit/b'), tree)).toEqual(manifests('kit/a', 'kit/b'));
});

test('a layout holds each match once, also when it is read back from its patterns', () => {
  const read = parsePatterns(renderPatterns(layout, tree), false);
  for (const one of [layout, read, read.inAnyCase()]) {
    expect(
      one
        .entriesIn(tree)
        .map(({ path }) => path)
        .sort(),
    ).toEqual([...MEMBERS].sort());
  }
  expect([read.hasFolder('libs/x'), read.hasFolder('libs/x/one/test'), read.holdsTopLevel('a')]).toEqual([
    true,
    false,
    false,
  ]);
});

test('no pattern is for folders alone, since Git would test each absent file against it on disk', () => {
  const nested = new Layout('cone', { whole: ['libs/x/one'], globs: ['*/package.json'] });
  expect(renderPatterns(nested, tree).trim().split('\n').slice(1)).toEqual([
    ...['/*', '!/*/*', '/libs/*', '!/libs/*/*', '/libs/x/*', '!/libs/x/*/*'],
    ...['/libs/x/one/*', '/*/package.json'],
  ]);
});

test('a folder that Git appends to such patterns is told, and a pattern is not', () => {
  const before = renderPatterns(layout, tree);
  expect(foldersAdded(before, `${before}libs/x/one/\n*.md\n/b\n`)).toEqual(['libs/x/one']);
});

test('a glob that would take a folder of that name gives way to its files', () => {
  const bins = ['pk/one/cli', 'pk/two/cli'];
  expect([globsFor(bins, treeOf(bins)), globsFor(bins, treeOf([...bins, 'pk/api/cli/main.js']))]).toEqual([
    ['pk/*/cli'],
    bins,
  ]);
});
