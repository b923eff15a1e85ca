// e2e/local-work.test.js shows that Git's states come to these kinds of work.
const { shop } = require('../../../e2e/support/fixtures');
const { planOf } = require('../../../e2e/support/in-memory');
const { judgeWork } = require('./work-rules');

const KINDS = ['modified', 'deleted', 'staged', 'intent-to-add', 'conflicted', 'untracked'];
const NOTHING = { blockers: [], wanted: [], untracked: [], strays: [], vacated: [] };

/** The verdict on one piece of work when the checkout goes from the profile web to api. */
async function verdictOn(path, kind, changed = []) {
  const [before, plan] = await Promise.all(['web', 'api'].map((name) => planOf(shop(), { profile: [name] })));
  const present = new Set([...before.files, ...(kind === 'untracked' ? [] : [path])]);
  const survey = { present, work: [{ path, kind }] };
  return judgeWork({ ...plan, tree: plan.revision.tree }, before.layout, survey, new Set(changed));
}

test.each(KINDS)('%s work blocks in a folder that leaves, and not in one that stays', async (kind) => {
  const path = 'apps/web/src/mine.js';
  expect(await verdictOn(path, kind)).toEqual({ ...NOTHING, blockers: [{ path, what: kind, danger: 'leaves' }] });
  expect(await verdictOn('libs/util/src/mine.js', kind)).toEqual(NOTHING);
});

test.each([
  ['an edit to a file that the branch changes', 'libs/util/src/index.js', 'modified', ['libs/util/src/index.js']],
  ['a conflict, where the branch changes anything', 'libs/util/src/index.js', 'conflicted', ['rush.json']],
])('%s would be overwritten', async (_, path, kind, changed) => {
  expect((await verdictOn(path, kind, changed)).blockers).toMatchObject([{ path, danger: 'overwritten' }]);
});

test.each([
  ['a staged file outside the cone', 'docs/guide/mine.md', 'staged', { strays: ['docs/guide/mine.md'] }],
  ['an edit that Git has put outside the cone', 'docs/index.md', 'modified', { strays: ['docs/index.md'] }],
  ['an untracked file in an absent folder', 'docs/mine.md', 'untracked', { strays: ['docs/mine.md'] }],
  ['a new project', 'libs/fresh/package.json', 'untracked', { wanted: ['libs/fresh'] }],
  ['a removed project', 'apps/web/package.json', 'deleted', { wanted: ['apps/web'], vacated: ['apps/web'] }],
  ['an untracked folder outside the cone', 'notes/todo.txt', 'untracked', { wanted: ['notes'] }],
])('%s does not block', async (_, path, kind, verdict) => {
  expect(await verdictOn(path, kind)).toEqual({ ...NOTHING, ...verdict });
});

test('a stray file where widening writes hides the tracked one', async () => {
  const path = 'apps/api/src/index.js';
  expect((await verdictOn(path, 'modified')).blockers).toMatchObject([{ path, danger: 'hides' }]);
});
