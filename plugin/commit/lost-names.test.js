const { treeOf } = require('../../e2e/support/in-memory');
const { Layout } = require('../model/layout');
const { Absence } = require('./absence');
const { lostNames } = require('./lost-names');

const absence = new Absence(
  new Layout('cone', { whole: ['pk/app', '.github'], topLevel: ['pk/lib', 'api'] }),
  treeOf([
    ...['pk/app/package.json', 'pk/app/docs/a.md', 'pk/lib/package.json', 'pk/lib/src/a.js'],
    ...['api/package.json', 'api/src/a.js', 'docs/a.md'],
  ]),
  new Map(Object.entries({ 'pk/app': true, 'pk/lib': false, api: false })),
);
const lostIn = (...edits) =>
  Object.fromEntries(
    lostNames(
      absence,
      edits.map(([path, before, after = '']) => ({ path, before, after })),
    ),
  );

test.each([
  ['pnpm-lock.yaml', '  pk/lib:', 'pk/lib'],
  ['pnpm-lock.yaml', '  api: {}\r', 'api'],
  ['yarn.lock', '"@x/lib@workspace:pk/lib":', 'pk/lib'],
  ['suppressions.json', '  "pk/lib/src/a.js": {', 'pk/lib/src/a.js'],
  ['tsconfig.json', '{ "path": "./pk/lib/package.json" },', 'pk/lib/package.json'],
  ['pk/app/tsconfig.json', '{ "path": "../lib" },', 'pk/lib'],
  ['jest.config.js', "'<rootDir>/pk/lib/**'", 'pk/lib'],
  ['.github/CODEOWNERS', '/pk/lib/ @team', 'pk/lib'],
  ['README.md', '- [lib](pk/lib).', 'pk/lib'],
  ['all.sln', 'Project = "pk\\lib\\src\\a.js"', 'pk/lib/src/a.js'],
])('%s loses an absent path with the line %j', (file, line, path) => {
  expect(lostIn([file, `kept\n${line}\n`, 'kept\n'])).toEqual({ [file]: [path] });
});

test.each([
  ['a path that is on disk', ['list', 'pk/app/docs/a.md']],
  ['a path that the commit does not have', ['list', 'pk/gone/src/a.js']],
  ['a folder that is partly there', ['list', 'pk/*']],
  ['a word in a sentence', ['README.md', 'the api has docs']],
  ['an identifier', ['pk/app/index.js', '  api,']],
  ["a project's own file, though the root has one of that name", ['pk/app/README.md', 'see docs/a.md']],
  ['an import with no extension', ['pk/app/index.js', "import './api';"]],
  ['a line that is only reworded', ['list', 'pk/lib: 1', '"pk/lib": 2']],
  ['a line that moves to another file', ['list', 'pk/lib'], ['pk/list', '', './lib']],
])('%s is no loss', (_, ...edits) => {
  expect(lostIn(...edits)).toEqual({});
});
