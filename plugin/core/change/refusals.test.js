const { refuseIfBlocked } = require('./refusals');

const LEAVES = { path: 'b/file', what: 'modified', danger: 'leaves' };
const OVERWRITTEN = { path: 'a/file', what: 'untracked', danger: 'overwritten' };

/** A change that writes a file. */
function refusalOf({ blockers = [], work = [], sparseIndex = false }, mayStay) {
  const plan = { settings: { sparseIndex } };
  const change = {
    blockers,
    survey: { work, unmarked: [] },
    plan,
    layout: { isPlainCone: true },
    settings: [],
    written: [{}],
    removed: [],
  };
  try {
    return refuseIfBlocked(change, mayStay);
  } catch (error) {
    return error;
  }
}

test('a refusal names each path under its danger, with the way out of each', () => {
  expect(refusalOf({ blockers: [LEAVES, OVERWRITTEN] }, () => false)).toMatchObject({
    exitCode: 3,
    paths: ['a/file', 'b/file'],
    message: expect.stringMatching(
      /leave the checkout:\n +b\/file \(modified\)\n.*overwritten:\n +a\/file \(untracked\)/,
    ),
    hint: expect.stringMatching(/^Nothing was changed\. Commit it, .* Commit or stash/),
  });
});

test('work that may stay refuses only where it would be overwritten', () => {
  expect([refusalOf({ blockers: [LEAVES] }), refusalOf({ blockers: [LEAVES, OVERWRITTEN] }).paths]).toEqual([
    undefined,
    ['a/file'],
  ]);
});

test('an intent-to-add file refuses with the sparse index alone', () => {
  const work = [{ path: 'new', kind: 'intent-to-add' }];
  expect([refusalOf({ work }), refusalOf({ work, sparseIndex: true })]).toMatchObject([
    undefined,
    { exitCode: 3, paths: ['new'], hint: expect.stringContaining('Nothing was changed. Stage') },
  ]);
});
