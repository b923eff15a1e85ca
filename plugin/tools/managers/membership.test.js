const { managerKind } = require('../../../e2e/support/in-memory');
const { matchMembers } = require('./membership');

const FOLDERS = ['libs/.hidden', 'libs/a', 'libs/a/node_modules/x', 'libs/b'];

test.each([
  ['pnpm', ['./libs/**/'], ['libs/a', 'libs/b']],
  ['pnpm', ['libs/*', '!libs/b', 'libs/b'], ['libs/a']],
  ['npm', ['libs/*', '!libs/b', 'libs/b'], ['libs/a', 'libs/b']],
  ['npm', ['./libs/a', 'libs/./b', '!!libs/b'], ['libs/a', 'libs/b']],
  ['berry', ['././libs/a', 'libs/b'], ['libs/b']],
  ['berry', ['libs/*', '!libs/b'], ['libs/a']],
  ['yarn', ['libs/*', '!libs/b'], ['libs/a', 'libs/b']],
])('to %s, %j takes %j', (manager, patterns, members) => {
  expect(matchMembers(managerKind(manager), patterns, FOLDERS)).toEqual(members);
});
