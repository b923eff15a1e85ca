const { member, sourcesIn, turboShop } = require('../../../e2e/support/fixtures');
const { planOf, revisionOf } = require('../../../e2e/support/in-memory');
const { answer } = require('../../commands/why');
const { expand, startAt } = require('../../model/selectors');
const { workspaceOf } = require('../open');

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
  expect([sourcesIn(plan.files), (await answer(plan, 'sdk/src', false, plan.graph.get('sdk'))).chain]).toEqual([
    ['a', 'sdk'],
    [expect.stringContaining('sdk/package.json:5')],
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
