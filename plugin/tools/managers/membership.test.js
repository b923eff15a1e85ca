const { matchMembers } = require('./membership');

const FOLDERS = ['libs/.hidden', 'libs/a', 'libs/a/node_modules/x', 'libs/b'];

test.each([
  ['pnpm', ['./libs/**/'], ['libs/a', 'libs/b']],
  ['pnpm', ['libs/*', '!libs/b', 'libs/b'], ['libs/a']],
  ['npm', ['libs/*', '!libs/b', 'libs/b'], ['libs/a', 'libs/b']],
  ['berry', ['libs/*', '!libs/b'], ['libs/a']],
  ['yarn', ['libs/*', '!libs/b'], ['libs/a', 'libs/b']],
])('to %s, %j takes %j', (manager, patterns, members) => {
  expect(matchMembers(manager, patterns, FOLDERS)).toEqual(members);
});
