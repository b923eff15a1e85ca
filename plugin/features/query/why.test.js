const { shop } = require('../../../e2e/support/fixtures');
const { planOf } = require('../../../e2e/support/in-memory');
const { explainPath } = require('./why');

const FILES = { ...shop(), '.sparse/profiles/p.json': { extends: 'docs', excludeFolders: ['docs/videos'] } };

test.each([
  ['web', 'apps/api/package.json', { present: 'whole', chain: [expect.stringContaining('the skeleton')] }],
  ['web', 'apps/api/src', { present: 'absent', cure: 'monosparse checkout --to @shop/api' }],
  ['web', 'docs/guide/start.md', { cure: expect.stringContaining('"includeFolders": ["docs/guide"]') }],
  ['p', 'docs/videos', { present: 'absent', chain: ['profile p excludes docs/videos'] }],
])('under the profile %s, %s has its reason, or the way to get it', async (profile, path, expected) => {
  const plan = await planOf(FILES, { profile: [profile] });
  expect(await explainPath(plan, path, path in FILES, plan.graph.ownerOf(path))).toMatchObject(expected);
});
