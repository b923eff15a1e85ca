// What a lean plan brings for the tests of a project that is there only as a dependency.
const { member, rootFiles } = require('../../../e2e/support/fixtures');
const { planOf } = require('../../../e2e/support/in-memory');

const BASE = {
  ...rootFiles('npm', ['pk/*']),
  ...member('pk/app', { dependencies: { ui: '*' } }),
  ...member('pk/ui'),
  ...member('pk/kit'),
  'pk/ui/test/helper.ts': "import 'kit'; import 'chai';",
  'pk/ui/test/index.ts': "import './helper';",
  'tools/mocks/a.js': '',
};
const LEAN = { to: ['app'], lean: true };
const planWith = (files, flags = LEAN) => planOf({ ...BASE, ...files }, flags);
const outcome = ({ files, summary }) => [files.includes('pk/kit/src/index.js'), summary.withoutTestImports];
const tsconfig = (settings, name = 'tsconfig.json') => ({ [`pk/ui/${name}`]: settings });

test.each([
  ['it has no tsconfig', {}],
  ['its tsconfig includes other folders', tsconfig({ include: ['src'] })],
  ['its tsconfig lists other files', tsconfig({ files: ['src/index.js'] })],
  ['its tsconfig excludes them', tsconfig({ exclude: ['**/test'] })],
  ['only a tsconfig for tests has them', tsconfig({}, 'tsconfig.test.json')],
  ['the tsconfig for builds lacks them', { ...tsconfig({}), ...tsconfig({ include: ['src'] }, 'tsconfig.build.json') }],
  [
    "only the repository's own list has them",
    { 'tsconfig.json': { include: ['**/*.ts'] }, ...tsconfig({ extends: '../../tsconfig.json' }) },
  ],
])('they stay, and what they import does not come, if %s', async (_, files) => {
  const plan = await planWith(files);
  expect([...outcome(plan), plan.uses]).toEqual([false, ['ui'], []]);
  expect(plan.files).toContain('pk/ui/test/helper.ts');
  expect(plan.held.find(({ name }) => name === 'ui').missedByTests).toMatch(/^pk\/kit\//);
});

test.each([
  ['the plan is not lean', {}, { to: ['app'] }],
  ['the dependency is selected too', {}, { ...LEAN, to: ['app', 'ui'] }],
  ['its tsconfig takes every file', tsconfig({})],
  ['its tsconfig includes their folder', tsconfig({ include: ['src', 'test'] })],
  ['its tsconfig includes them by a glob', tsconfig({ include: ['**/*.ts'], exclude: ['dist'] })],
  ['its tsconfig has a base that is not tracked', tsconfig({ extends: '@tsconfig/node20' })],
  [
    'its tsconfig inherits a list of its own files',
    { 'base.json': { include: ['${configDir}/test'] }, ...tsconfig({ extends: '../../base.json' }) },
  ],
  ['a test in src imports it too', { 'pk/ui/src/a.test.js': "import 'kit';" }],
  ['its manifest exports one', member('pk/ui', { exports: { './testing': './test/index.ts' } })],
  ['its code imports one', { 'pk/ui/src/a.js': "import '../test';" }],
  ['the selection imports one by its path', { 'pk/app/test/a.js': "import '../../ui/test/index.js';" }],
  ['the selection imports one by name', { 'pk/app/test/a.js': "import 'ui/test';" }],
  ['the selection imports the same', { 'pk/app/src/a.js': "import 'kit';" }],
])('what they import comes, and is installed, if %s', async (_, files, flags = LEAN) => {
  const plan = await planWith(files, flags);
  expect([...outcome(plan), plan.uses.some(({ name }) => name === 'chai')]).toEqual([true, [], true]);
});

test('a folder outside every project does not come for them either', async () => {
  const plan = await planWith({ 'pk/ui/test/helper.ts': "import '../../../tools/mocks/a.js';" });
  expect([plan.files.includes('tools/mocks/a.js'), plan.summary.withoutTestImports]).toEqual([false, ['ui']]);
});
