const { WEB, shop, sourcesIn } = require('../../../e2e/support/fixtures');
const { planOf } = require('../../../e2e/support/in-memory');
const { explainPath } = require('../../features/query/why');

test('--folder adds a folder in cone mode, from where it is typed, and --drop takes it or a part of it out', async () => {
  const docs = ({ files }) => files.filter((file) => file.startsWith('docs/'));
  const start = await planOf(shop(), { profile: ['api'] });
  const part = await planOf(shop(), { folder: ['../docs'], drop: ['docs/videos'] }, { after: start, prefix: 'apps' });
  expect([docs(part), part.layout.mode]).toEqual([['docs/guide/start.md', 'docs/index.md'], 'cone']);
  expect((await explainPath(part, 'docs/videos', false)).chain).toEqual(['--drop /docs/videos']);
  const whole = await planOf(shop(), { folder: ['docs/videos'] }, { after: part });
  expect(docs(whole)).toHaveLength(3);
  const none = await planOf(shop(), { drop: ['docs/videos', 'docs'] }, { after: whole });
  expect([docs(none), none.selection.asked]).toEqual([[], { profiles: ['api'], selectors: [], manifests: [] }]);
});

test('--drop takes out a selector, a project that is only reached, or a profile', async () => {
  let plan = await planOf(shop(), { profile: ['web'], to: ['api', 'ui'] });
  const after = async (flags) => {
    plan = await planOf(shop(), flags, { after: plan });
    return [sourcesIn(plan.files), plan.warnings.join()];
  };
  expect(await after({ drop: ['@shop/api', 'ui'] })).toEqual([WEB, expect.stringContaining('ui stays')]);
  expect(await after({ drop: ['ui'] })).toEqual([['util', 'web'], expect.stringContaining('cannot build')]);
  expect(await after({ to: ['ui'], drop: ['web'] })).toEqual([['ui', 'util'], '']);
});
