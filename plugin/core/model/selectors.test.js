const { ProjectGraph } = require('./graph');
const { evaluateSelector } = require('./selectors');

const project = (name, root, dependencies = [], tags = []) => ({ name, root, dependencies, tags });
const projects = [
  project('@a/app', 'apps/app', ['@a/lib', 'tool'], ['scope:shop', 'type:app']),
  project('@a/lib', 'libs/lib', ['@a/core'], ['scope:shop']),
  project('@a/core', 'libs/core'),
  project('@b/core', 'other/core'),
  project('tool', 'tools/tool'),
  project('app:e2e', 'apps/app/e2e', ['@a/app']),
];
const select = (kind, selector, argument) =>
  [
    ...evaluateSelector(
      { selector, argument },
      { graph: new ProjectGraph({ kind, root: '', projects }), changedSince: new Map() },
    ).keys(),
  ].sort();

test.each([
  ['--to', 'lib', ['@a/core', '@a/lib']],
  ['--to-except', 'lib', ['@a/core']],
  ['--from', 'lib', ['@a/app', '@a/core', '@a/lib', 'app:e2e', 'tool']],
  ['--impacted-by', 'lib', ['@a/app', '@a/lib', 'app:e2e']],
  ['--impacted-by-except', 'lib', ['@a/app', 'app:e2e']],
  ['--only', 'tag:scope:shop', ['@a/app', '@a/lib']],
  ['--only', 'path:libs', ['@a/core', '@a/lib']],
  ['--only', './apps/app/e2e/src/x.ts', ['app:e2e']],
])('%s %s means the same in both tools', (selector, argument, expected) => {
  expect([select('rush', selector, argument), select('nx', selector, argument)]).toEqual([expected, expected]);
});

test.each([
  ['@a/*', ['@a/app', '@a/core', '@a/lib']],
  ['tag:type:*', ['@a/app']],
  ['libs/*', ['@a/core', '@a/lib']],
  ['directory:{tools,other}/**', ['@b/core', 'tool']],
  ['tag:scope:shop,!@a/app', ['@a/lib']],
  ['!@a/*', ['@b/core', 'app:e2e', 'tool']],
])("%s is one of Nx's patterns, and an error to Rush", (argument, expected) => {
  expect(select('nx', '--only', argument)).toEqual(expected);
  expect(() => select('rush', '--only', argument)).toThrow(/There is no|not a selector prefix/);
});

test.each(['rush', 'nx'])('a short name that fits two projects is an error in %s', (kind) => {
  expect(() => select(kind, '--to', 'core')).toThrow('"core" could mean @a/core or @b/core');
});
