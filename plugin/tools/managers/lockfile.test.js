const { managerKind } = require('../../../e2e/support/in-memory');
const { Lockfile } = require('./lockfile');

const PACKAGES = ['', 'app', 'lib'].map((folder) => ({ folder, manifest: { name: folder || 'root' } }));
const entry = (key, resolution, ...needs) =>
  [`"${key}":`, `  resolution: "${resolution}"`, '  dependencies:', ...needs.map((need) => `    ${need}`), ''].join(
    '\n',
  );

test("the part of Yarn's lockfile that is read for links has each way to a member, and no other package", () => {
  const text = [
    entry('@x/outer@npm:^1', '@x/outer@npm:1.0.0', 'inner.js: "npm:^1"'),
    entry('app@workspace:app', 'app@workspace:app', '"@x/outer": "npm:^1"', 'other: "npm:^1"'),
    entry('inner.js@npm:^1', 'inner.js@npm:1.0.0', 'lib: "npm:^1"'),
    entry('lib@npm:^1, lib@workspace:lib', 'lib@workspace:lib'),
    entry('other@npm:^1', 'other@npm:1.0.0'),
  ].join('\n');
  const part = managerKind('berry').lockfile.partWithMembers(text, PACKAGES);
  expect([new Lockfile(managerKind('berry'), part, '', PACKAGES).usersOf('lib'), part.includes('other@')]).toEqual([
    ['app'],
    false,
  ]);
});
