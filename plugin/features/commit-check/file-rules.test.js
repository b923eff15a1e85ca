const { rootsOf, treeOf } = require('../../../e2e/support/in-memory');
const { Layout } = require('../../core/model/layout');
const { Absence } = require('./absence');
const { judgeFiles } = require('./file-rules');

const FILES = [
  ...['app/package.json', 'app/src/a.js', 'flat/package.json', 'flat/index.js'],
  ...['lib/package.json', 'lib/.rc', 'lib/src/a.js', 'lib/src/b.js'],
  ...['docs/index.md', 'docs/guide/a.md', 'docs/videos/a.mp4'],
];
const LAYOUT = new Layout('cone', { whole: ['app', 'docs/guide'], topLevel: ['lib', 'flat'] });
const ROOTS = rootsOf({ app: true, lib: false, flat: false });

/** A change is a status letter, a path, and a word that stands for the file's content. */
function verdictOn(lines) {
  const changes = lines
    .map((line) => line.split(' '))
    .map(([status, path, oid = path]) => ({ status, path, oids: [oid] }));
  const paths = (status) => changes.filter((change) => change.status === status).map(({ path }) => path);
  const tree = treeOf([...FILES.filter((file) => !paths('D').includes(file)), ...paths('A')]);
  return judgeFiles(new Absence(LAYOUT, tree, ROOTS), changes);
}

test.each([
  ['edits and deletions in a selected project', ['M app/src/a.js', 'D app/package.json'], {}],
  ['a project that has only a top level', ['M flat/index.js', 'D flat/package.json'], {}],
  ['one file of a folder that is partly there', ['D docs/index.md'], {}],
  ['all of an absent project', ['D lib/package.json', 'D lib/.rc', 'D lib/src/a.js', 'D lib/src/b.js'], {}],
  ['an absent file that only moves', ['D lib/src/a.js same', 'A lib/src/c.js same'], {}],
  ['the skeleton of an absent project', ['D lib/package.json', 'D lib/.rc'], { halfRemoved: ['lib'] }],
  ['a skeleton that moves away', ['D lib/.rc same', 'A new/.rc same'], { halfRemoved: ['lib'] }],
  ['all that is on disk of a folder', ['D docs/index.md', 'D docs/guide/a.md'], { halfRemoved: ['docs'] }],
  ["an absent project's sources", ['D lib/src/a.js', 'D lib/src/b.js'], { unseen: ['lib/src/a.js', 'lib/src/b.js'] }],
  ['an absent folder', ['D docs/videos/a.mp4'], { unseen: ['docs/videos/a.mp4'] }],
  ['an edit to a skeleton', ['M lib/package.json'], { skeleton: ['lib/package.json'] }],
  ['a new name in a skeleton', ['D lib/.rc same', 'A lib/.rc.json same'], { skeleton: ['lib/.rc.json'] }],
])('%s', (_, changes, verdict) => {
  expect(verdictOn(changes)).toEqual({ halfRemoved: [], unseen: [], skeleton: [], ...verdict });
});
