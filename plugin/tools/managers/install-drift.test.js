const { managerKind } = require('../../../e2e/support/in-memory');

const LOCKED = { dependencies: { ms: '^2.1.0', near: 'file:../near' } };
const LOCKFILES = {
  npm: JSON.stringify({ packages: { '': {}, a: LOCKED, b: {} } }),
  bun: `{ "workspaces": { "": {}, "a": ${JSON.stringify(LOCKED)}, "b": {}, }, }`,
  yarn: '"ms@^2.0.0", ms@^2.1.0:\n  version "2.1.3"\n',
};

function drift(manager, dependencies, root = {}, text = LOCKFILES[manager]) {
  const packages = [
    { folder: '', manifest: root },
    { folder: 'a', manifest: { dependencies: { near: 'file:./../near', ...dependencies } } },
    { folder: 'b', manifest: { name: 'b', version: '1.0.0' } },
  ];
  return managerKind(manager)
    .lockfile.drift(text, packages)
    .map(({ name }) => name);
}

test.each([
  [{ ms: '^2.1.0' }, [], []],
  [{ ms: '^2.1.1' }, ['ms'], ['ms']],
  [{ ms: '^2.1.0', once: 'latest' }, ['once'], ['once']],
  [{ ms: '^2.1.0', b: '^2.0.0' }, ['b'], ['b']],
  [{ ms: '^2.1.0', b: '*' }, ['b'], []],
  [{}, ['ms'], []],
])('%j differs from the lockfile in %j, and under Yarn 1 in %j', (dependencies, copied, keyed) => {
  expect(['npm', 'bun', 'yarn'].map((manager) => drift(manager, dependencies))).toEqual([copied, copied, keyed]);
});

test("Yarn's resolutions, and npm's first format, leave nothing to compare", () => {
  expect(drift('yarn', { ms: '1.0.0' }, { resolutions: { '**/ms': '^2.0.0' } })).toEqual([]);
  expect(drift('npm', { ms: '1.0.0' }, {}, '{ "lockfileVersion": 1 }')).toEqual([]);
});
