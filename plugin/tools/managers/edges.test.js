const { managerKind } = require('../../../e2e/support/in-memory');
const { EdgeRules } = require('./edges');
const { buildsOnInstall } = require('./scripts');

function edgeTo(name, spec, settings = {}) {
  const app = { folder: 'app', manifest: { name: 'app', dependencies: { lib: spec } } };
  const manager = { kind: managerKind(name), settings, manifest: {}, linksRanges: name !== 'pnpm' };
  const { dependencies, links } = new EdgeRules(manager, '', [
    app,
    { folder: 'lib', manifest: { name: 'lib', version: '1.2.0' } },
  ]).edgesOf(app);
  return dependencies.length > 0 ? 'edge' : links.length > 0 ? 'link' : 'none';
}

test.each([
  ['pnpm', 'workspace:^', {}, 'edge'],
  ['pnpm', '^1.0.0', {}, 'none'],
  ['pnpm', 'file:../lib', {}, 'edge'],
  ['pnpm', 'link:../lib', {}, 'link'],
  ['pnpm', 'workspace:../lib', {}, 'link'],
  ['pnpm', 'catalog:', { catalog: { lib: 'workspace:*' } }, 'link'],
  ['pnpm', 'catalog:old', { catalogs: { old: { lib: '^0.1.0' } } }, 'none'],
  ['pnpm', '^0.1.0', { overrides: { lib: 'workspace:*' } }, 'link'],
  ['npm', '^1.0.0', {}, 'edge'],
  ['npm', '^2.0.0', {}, 'none'],
  ['yarn', 'link:../lib', {}, 'link'],
  ['berry', 'workspace:lib/', {}, 'edge'],
  ['bun', 'workspace:*', {}, 'edge'],
])('under %s, %s with %j is: %s', (manager, spec, settings, kind) => {
  expect(edgeTo(manager, spec, settings)).toBe(kind);
});

test('a build on install is seen through the scripts that lead to it', () => {
  const builds = (prepare) => buildsOnInstall({ scripts: { prepare, make: 'rimraf x && tsup', check: 'echo' } });
  expect(['tsc -b', 'pnpm run make', 'npm run check', 'husky'].map(builds)).toEqual([true, true, false, false]);
});
