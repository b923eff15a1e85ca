const { gitFailure } = require('./run');

test.each([
  [
    'fatal: git upload-pack: not our ref 218a\nfatal: unable to write request to remote: Broken pipe',
    /object is missing/,
  ],
  ['fatal: unable to write new index file', /disk space/],
  ['error: unable to write file a.txt\nfatal: could not fetch 218a from promisor remote', /disk space/],
])('the next step after %j', (stderr, hint) => {
  expect(gitFailure(['fetch'], { stderr, stdout: Buffer.alloc(0) }).hint).toMatch(hint);
});
