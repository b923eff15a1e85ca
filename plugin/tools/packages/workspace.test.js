const { member, sourcesIn, turboShop } = require('../../../e2e/support/fixtures');
const { planOf, revisionOf } = require('../../../e2e/support/in-memory');
const { explainPath } = require('../../features/query/why');
const { expand, startAt } = require('../../core/model/selectors');
const { workspaceOf } = require('../../core/workspace/open-workspace');

test.each([
  ['libs/ui/src/index.js', ['ui', 'web']],
  ['design/tokens/b', ['web']],
  ['libs/db/src/index.js', ['api', 'db']],
  ['design/drafts/c', []],
  ['shared/env/a', ['api', 'db', 'docs', 'idle', 'lint', 'schema', 'ui', 'web']],
])('with Turborepo, a change to %s affects %j', async (path, expected) => {
  const { graph, changedProjects } = await (await workspaceOf(revisionOf(turboShop()))).projects();
  const changed = await changedProjects({ files: [{ path }] });
  expect([...expand(graph, startAt(changed), 'consumer').keys()].sort()).toEqual(expected);
});

test('a member that builds itself on install comes whole, so that a plain install works too', async () => {
  const files = {
    'package.json': { workspaces: ['*'] },
    ...member('a'),
    ...member('b'),
    ...member('sdk', { scripts: { prepare: 'npm run build', build: 'tsc' } }),
  };
  const plan = await planOf(files, { to: ['a'] });
  expect([sourcesIn(plan.files), (await explainPath(plan, 'sdk/src', false, plan.graph.get('sdk'))).chain]).toEqual([
    ['a', 'sdk'],
    ['the skeleton', 'sdk, for sdk/package.json:5'],
  ]);
});

test('a workspace in a subfolder may list members beside that folder', async () => {
  const files = {
    'web/package.json': {},
    'web/pnpm-workspace.yaml': { packages: ['**', '../shared/*'] },
    'web/app/package.json': { name: 'app', dependencies: { ui: 'workspace:*' } },
    'shared/ui/package.json': { name: 'ui' },
    'other/package.json': { name: 'other' },
    '.sparse/config.json': { workspace: 'web' },
  };
  const { graph, summary } = await planOf(files, { to: ['app'] });
  expect([graph.names.sort(), summary.projects]).toEqual([
    ['app', 'ui'],
    ['app', 'ui'],
  ]);
});

test("extending another package's turbo.json takes that file and its inputs, and not the package", async () => {
  const { files } = await planOf(
    {
      'package.json': { workspaces: ['pk/*'] },
      'turbo.json': {},
      ...member('pk/docs'),
      ...member('pk/web'),
      'pk/docs/turbo.json': { extends: ['//', 'web'] },
      'pk/web/turbo.json': { tasks: { build: { inputs: ['../../design/**'] } } },
      'design/a/x': '',
    },
    { to: ['docs'], lean: true, absentTasks: 'skip' },
  );
  expect([sourcesIn(files), files]).toEqual([['docs'], expect.arrayContaining(['pk/web/turbo.json', 'design/a/x'])]);
});

test('a package that an install script loads comes without the projects that are nested in it', async () => {
  const { files } = await planOf({
    'package.json': { workspaces: ['pk/*', 'pk/kit/apps/*'] },
    ...member('pk/kit'),
    ...member('pk/kit/apps/demo'),
    ...member('pk/site', { bin: 'run.js' }),
    'pk/site/run.js': "require('kit');",
  });
  expect(files.filter((file) => file.includes('/src/'))).toEqual(['pk/kit/src/index.js']);
});
