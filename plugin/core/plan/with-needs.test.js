// What a project's or the root's files name outside their folder is in the plan, and `why` says where it is named.
const { shop } = require('../../../e2e/support/fixtures');
const { planOf } = require('../../../e2e/support/in-memory');
const { explainPath } = require('../../features/query/why');

/** The file, its content, the path that it brings, and the line that names it. */
const NAMED = [
  ['apps/web/a.config.js', "// '../../unused/x'\npath.join(__dirname, '..', '..', 'n1', 'data');", 'n1/data/file', 2],
  [
    'apps/web/jest.config.ts',
    "export default { setupFiles: ['<rootDir>/../../n2/setup.ts'] } as Config;",
    'n2/setup.ts',
    1,
  ],
  ['n2/setup.ts', "\n\nimport '../n3/helper';", 'n3/helper.js', 3],
  ['apps/web/.storybook/main.js', "module.exports = { staticDirs: ['../../../n4'] };", 'n4/deep/file', 1],
  ['apps/web/tsconfig.json', '{\n// ours\n"include": ["src", "../../n5/**/*"] }', 'n5/deep/types.d.ts', 3],
  ['apps/web/codegen.yml', 'schema:\n  - "../../n6 x/schema.graphql"\n', 'n6 x/schema.graphql', 2],
  ['apps/web/src/assets', { link: '../../../n7' }, 'n7/deep/file', 1],
  ['.husky/pre-commit', '#!/bin/sh\nnode n8/check.js --all\n', 'n8/check.js', 2],
  ['lefthook.yml', 'pre-push:\n  commands:\n    a:\n      run: sh n9/check.sh\n', 'n9/check.sh', 4],
  ['eslint.config.mjs', "import rules from './n10/rules.mjs';", 'n10/rules.mjs', 1],
];

let plan;
beforeAll(async () => {
  const files = {
    ...shop(),
    ...Object.fromEntries(NAMED.map(([, , path]) => [path, ''])),
    ...Object.fromEntries(NAMED.map(([file, content]) => [file, content])),
    ...Object.fromEntries(Array.from({ length: 501 }, (_, n) => [`.huge/deep/f${n}`, ''])),
    'n11/deep/file': '',
    'unused/x': '',
    '.github/workflows/ci.yml': '',
    'apps/api/a.config.js': "const data = '../../unused/x';",
  };
  files['apps/web/package.json'].scripts = { build: 'cp -r ../../n11/* dist' };
  plan = await planOf(files, { profile: ['web'] });
});

test.each(NAMED)('%s brings what it names', async (file, _, path, line) => {
  expect(plan.files).toContain(path);
  expect((await explainPath(plan, path, true)).chain.join('\n')).toContain(`${file}:${line}`);
});

test("a script's glob and the dot folders come; a large one, a comment's path and an unselected project's do not", () => {
  expect(plan.files.filter((file) => /^(n11|\.github|\.huge|unused)\//.test(file))).toEqual([
    '.github/workflows/ci.yml',
    'n11/deep/file',
  ]);
});
