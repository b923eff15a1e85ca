const { graphOf, revisionOf } = require('../../../e2e/support/in-memory');
const { projectSeed } = require('./seeds');
const { traceNeeds } = require('./trace');

const AROUND = {
  'apps/web/src/index.js': "import '../../../unread/x.js';",
  'unread/x.js': '',
  'assets/img/logo.svg': '',
  'config/base.js': "module.exports = require('../tools/deep/last');",
  'config/plain.json': {},
  'tools/deep/last.ts': '',
};

async function needsOf(files) {
  const revision = revisionOf({ ...AROUND, ...files });
  const [{ needs }] = await traceNeeds({ revision, graph: graphOf({ 'apps/web': [] }) }, [
    projectSeed(revision, 'apps/web'),
  ]);
  return needs.map(({ folder, isWhole, file, line }) => `${folder}/${isWhole ? '**' : '*'} ${file}:${line}`).sort();
}

test.each([
  [
    'jest.config.js',
    "\nmodule.exports = require('../../config/base');",
    ['config/* apps/web/jest.config.js:2', 'tools/deep/* config/base.js:1'],
  ],
  [
    'vite.config.ts',
    "export default { dir: path.join(__dirname, '..', '..', 'assets') as string };",
    ['assets/** apps/web/vite.config.ts:1'],
  ],
  ['jest.config.json', { roots: ['<rootDir>/../../assets/img'] }, ['assets/img/** apps/web/jest.config.json:3']],
  ['package.json', { scripts: { build: 'cp -r ../../assets/* dist' } }, ['assets/** apps/web/package.json:3']],
  [
    'tsconfig.json',
    { extends: '../../config/plain.json', exclude: ['../../assets'] },
    ['config/* apps/web/tsconfig.json:2'],
  ],
  ['.storybook/main.yml', '# static\nfolders:\n  - ../../../assets\n', ['assets/** apps/web/.storybook/main.yml:3']],
  ['a.config.js', "// require('../../config/base')\nrequire('../../nowhere'); require('./src');", []],
])('what %s names is followed to the end', async (name, content, expected) => {
  expect(await needsOf({ [`apps/web/${name}`]: content })).toEqual(expected);
});
