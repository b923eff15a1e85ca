// Whatever a file holds, reading it ends and throws nothing. A hang shows as the test's timeout.
const fc = require('fast-check');
const { planOf } = require('../../../e2e/support/in-memory');
const { member, rootFiles } = require('../../../e2e/support/fixtures');

const PIECES = {
  'tool.config.js': [
    'path.join(',
    "new URL('./', ",
    '__dirname',
    "'../a'",
    ')',
    ',',
    '+',
    'a = a + a;',
    'const a = ',
    '`${',
    '}`',
    '[',
    ']',
    '{plugins:',
    '{projects:',
    '}',
    'require(',
    "'*/'",
    '/*',
    '<a>',
    '\n',
  ],
  'src/a.tsx': [
    'import ',
    'from ',
    'require(',
    "'",
    '"',
    '`',
    '${',
    '}',
    '../',
    '..',
    "'..',",
    'join(',
    '/*',
    '*/',
    '//',
    '/',
    '<a>',
    '\\',
    ' ',
    '\n',
    '*',
    '/// <reference path="',
  ],
  'src/a.scss': [
    '@import ',
    '@source ',
    '@use ',
    'url(',
    '(',
    ')',
    '"',
    "'",
    '../',
    '**/',
    '{a,',
    '}',
    '/*',
    '*/',
    '//',
    ' ',
    '\n',
  ],
  'run.sh': [
    'sh -c "',
    "'",
    '"',
    '\\"',
    '$(',
    ')',
    '${',
    '}',
    '$(dirname $0)',
    '/',
    '../',
    '*',
    '{a,',
    '[',
    'cd ',
    ' ',
    ';',
    '#',
    '\\',
    '\n',
    '+(',
  ],
  'a.yml': ['a: ', '- ', '&a ', '*a', '[', ']', '{', '}', ', ', '<<: ', '!b ', '"', '../a ', '\n', '  '],
  'a.json': ['{"a":', '[', ']', '}', ',', '"../a"', '"\\', '//', '/*', "'", '{"plugins":'],
};
const AROUND = { ...rootFiles('npm', ['libs/*']), ...member('libs/app'), ...member('libs/a') };

test.each(Object.keys(PIECES))('%s', async (name) => {
  const run = fc.tuple(
    fc.array(fc.constantFrom(...PIECES[name]), { minLength: 1, maxLength: 3 }),
    fc.constantFrom(1, 1, 40, 400),
  );
  const text = fc
    .array(run, { maxLength: 8 })
    .map((runs) => runs.map(([pieces, times]) => pieces.join('').repeat(times)).join(''));
  await fc.assert(
    fc.asyncProperty(text, async (content) => {
      const plan = await planOf({ ...AROUND, [`libs/app/${name}`]: content }, { to: ['app'] });
      expect(plan.files).toContain(`libs/app/${name}`);
    }),
    { seed: Number(process.env.MODEL_SEED ?? 1), numRuns: Number(process.env.MODEL_RUNS ?? 40), endOnFailure: true },
  );
});
