const { API, WEB, shop, sourcesIn } = require('../../../e2e/support/fixtures');
const { failureOf, planOf } = require('../../../e2e/support/in-memory');

test('the selection is sticky, and the flags replace, amend and empty it', async () => {
  let plan = await planOf(shop(), { profile: ['web'] });
  const after = async (flags) => sourcesIn((plan = await planOf(shop(), flags, { after: plan })).files);
  expect(await after({})).toEqual(WEB);
  expect(await after({ addProfile: ['api'] })).toEqual(['api', ...WEB]);
  expect(await after({ removeProfile: ['web'] })).toEqual(API);
  expect(await after({ only: ['ui-e2e'] })).toEqual(['api', 'e2e', 'util']);
  expect(plan.selection.asked).toEqual({
    profiles: ['api'],
    selectors: [{ selector: '--only', argument: 'ui-e2e' }],
    manifests: [],
  });
  expect(await after({ profile: ['web'] })).toEqual(WEB);
  expect(await after({ noProfile: true, to: ['util'] })).toEqual(['util']);
  expect(await after({ noProfile: true })).toEqual([]);
});

test.each([
  [{ noProfile: true, profile: ['web'] }, 'contradicts'],
  [{ folder: ['doc'] }, 'Did you mean "docs"'],
  [{ folder: ['docs/index.md'] }, 'is a file'],
  [{ folder: ['../x'] }, 'leaves the repository'],
  [{ drop: ['nope'] }, 'not part of the selection'],
  [{ drop: ['web'] }, 'not part of the selection'],
  [{ drop: ['common'] }, 'not part of the selection'],
  [{ shard: '3/2' }, 'not a shard'],
])('%j is bad input', async (flags, text) => {
  const after = await planOf(shop(), { profile: ['api'] });
  expect(await failureOf(planOf(shop(), flags, { after }))).toEqual({ code: 2, text: expect.stringContaining(text) });
});
