const { rootsOf, treeOf } = require('../../../e2e/support/in-memory');
const { Layout } = require('../../core/model/layout');
const { Absence } = require('./absence');
const { lostNames } = require('./lost-names');

const absence = new Absence(
  new Layout('cone', { whole: ['pk/app', '.github'], topLevel: ['pk/lib', 'api'] }),
  treeOf([
    ...['pk/app/package.json', 'pk/app/docs/a.md', 'pk/lib/package.json', 'pk/lib/src/a.js'],
    ...['api/package.json', 'api/src/a.js', 'docs/a.md'],
  ]),
  rootsOf({ 'pk/app': true, 'pk/lib': false, api: false }),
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

test.each([
  ['README.md', '| @x/app | the app |\n', '| @x/lib | a library |\n'],
  ['README.md', '- [app](#app)\n', '- [lib](#lib)\n'],
  ['versions.txt', 'app 1.0.0\n', 'lib 2.0.0\n'],
  ['licenses.txt', '@x/app@1.0.0: MIT\n', '@x/lib@2.0.0: MIT\n'],
  ['pk/app/all.js', "export * from '@x/app/meta';\n", "export * from '@x/lib/meta';\n"],
  ['all.js', "export { App } from '@x/app';\n", "export { TheLib } from '@x/lib';\n"],
  ['labels.yml', '  - app\n', '  - lib\n'],
])('%s, a list like %j, loses an absent project with %j', (file, kept, line) => {
  expect(lostIn([file, kept + line, kept])).toEqual({ [file]: ['pk/lib'] });
});

test.each([
  ['a name in a sentence', ['README.md', 'Use the app.\nUse the lib.\n', 'Use the app.\n']],
  ['a word that is in no list', ['pk/app/index.js', "import 'lib';\nlet app;\n", 'let app;\n']],
  ['a dependency of that name', ['package.json', '"app": "1",\n"lib": "1",\n', '"app": "1",\n']],
  ['an entry that only changes its form', ['list', 'app\nlib\n', '- @x/app\n- @x/lib\n']],
  ['the entry of a project that is here', ['list', 'app\nlib\n', 'lib\n']],
])('%s is no lost entry', (_, edit) => {
  expect(lostIn(edit)).toEqual({});
});
