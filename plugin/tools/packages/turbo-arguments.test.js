const { kindOfTurboCommand, prunedPackages } = require('./turbo-arguments');

test.each([
  ['run build', 'tasks'],
  ['--filter docs build', 'tasks'],
  ['-F login run test', 'tasks'],
  ['--cache-dir bin build', 'other'],
  ['docs', 'other'],
  ['prune web', 'other'],
  ['ls', 'looks'],
  ['--version', 'looks'],
  ['build --help', 'looks'],
])('turbo %s is of the kind %s', (line, kind) => {
  expect(kindOfTurboCommand(line.split(' '))).toBe(kind);
});

test.each([
  ['prune web api --docker --out-dir there', ['web', 'api']],
  ['prune --scope=web', ['web']],
  ['--cwd js prune web', undefined],
  ['run prune', undefined],
])('turbo %s prunes %j', (line, names) => {
  expect(prunedPackages(line.split(' '))).toEqual(names);
});
