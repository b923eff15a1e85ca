const { rushFiles, sourcesIn } = require('../../../e2e/support/fixtures');
const { planOf } = require('../../../e2e/support/in-memory');

test('the skeleton holds bins, install scripts and what autoinstallers link to', async () => {
  const manifest = { bin: { tool: 'bin/tool.js' }, scripts: { postinstall: 'node ./setup/run.js' } };
  const extra = ['tool/bin/tool.js', 'tool/setup/run.js', 'tool/subspace/x', 'helpers/plug/lib/main.js'];
  const { files } = await planOf({
    ...rushFiles({ tool: { folder: 'tool', manifest } }),
    ...Object.fromEntries(extra.map((name) => [name, ''])),
    'common/autoinstallers/a/package.json': { dependencies: { plug: 'link:../../../helpers/plug' } },
  });
  expect([files, sourcesIn(files)]).toEqual([expect.arrayContaining(extra), []]);
});

test('additional files come from each folder that a pair of braces leads to', async () => {
  const { files } = await planOf(
    {
      ...rushFiles({ tool: { folder: 'tool' } }),
      'tool/config/rush-project.json': {
        operationSettings: [{ dependsOnAdditionalFiles: ['{../a,../b/c}/**/*.txt'] }],
      },
      ...{ 'a/d/1.txt': '', 'b/c/2.txt': '', 'b/e/3.txt': '' },
    },
    { to: ['tool'] },
  );
  expect(files.filter((file) => file.endsWith('.txt'))).toEqual(['a/d/1.txt', 'b/c/2.txt']);
});
