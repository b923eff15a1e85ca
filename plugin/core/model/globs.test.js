const { treeOf } = require('../../../e2e/support/in-memory');
const { filesMatching, pathsMatching, textsMatching } = require('./globs');

test('a folder is a name, and only the pattern beneath it has wildcards', () => {
  expect(pathsMatching({ base: '[id]', pattern: '*.js' }, ['[id]/a.js', 'i/a.js', '[id]/x/a.js'])).toEqual([
    '[id]/a.js',
  ]);
});

test.each([`${'*a'.repeat(11)}*b`, `${'{a,aa}'.repeat(40)}b`])(
  '%s, which backtracks without end, is refused',
  (pattern) => {
    expect(() => textsMatching(pattern, ['a'.repeat(60)])).toThrow('too complex');
  },
);

test('the same pattern is answered where that is quick', () => {
  expect(textsMatching('*a*a*a*a*b', ['aaaab', 'aab'])).toEqual(['aaaab']);
});

test.each([
  '*',
  '*/x.js',
  '*/*/*.js',
  '{a,b}/**',
  '{a/c,b}/*',
  '*/**/x.js',
  '**/c/*',
  '!(a)/x.js',
  '[ab]/c',
  '*/c/',
  '@(a|b)/c/y.js',
])('a walk by %s finds what a search through all paths does', (pattern) => {
  const paths = ['a/c/x.js', 'a/c/y.js', 'a/x.js', 'b/c', 'b/d/e/x.js', 'b/x.js', 'top'];
  const glob = { base: '', pattern };
  expect(filesMatching(treeOf(paths), glob).sort()).toEqual(pathsMatching(glob, paths));
});
