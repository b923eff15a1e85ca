const { shop } = require('../../../e2e/support/fixtures');
const { planOf } = require('../../../e2e/support/in-memory');

test('each project is the own of one shard, which holds what it needs', async () => {
  const own = [];
  for (const shard of ['1/2', '2/2']) {
    const { summary, warnings } = await planOf(shop(), { shard });
    const needed = await planOf(shop(), { to: summary.shard.projects });
    expect([summary.projects, warnings]).toEqual([needed.summary.projects, []]);
    own.push(...summary.shard.projects);
  }
  expect(own.sort()).toEqual((await planOf(shop(), { only: ['path:/'] })).summary.projects);
});
