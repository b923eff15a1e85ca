const { isReleaseEdit } = require('./releases');

const manifest = (fields) => JSON.stringify({ name: 'a', version: '1.0.0', dependencies: { b: '^1.0.0' }, ...fields });

test.each([
  ['a new version', 'package.json', manifest(), manifest({ version: '2.0.0-next.1' }), true],
  ['another kind of range', 'package.json', manifest(), manifest({ dependencies: { b: 'catalog:' } }), true],
  ['a dependency less', 'package.json', manifest(), manifest({ dependencies: {} }), false],
  ['a new field', 'package.json', manifest(), manifest({ exports: {} }), false],
  ['a manifest that breaks', 'package.json', manifest(), '{', false],
  ['a version in any file', 'jsr.json', '"version": "1.0.0"', '"version": "1.1.0"', true],
  ['a line more in another file', 'README.md', 'a\n', 'a\nb\n', false],
  ['a new, empty file', 'index.js', '', '', false],
  ['a new entry', 'CHANGELOG.md', '# a\n\n## 1.0.0\n- old\n', '# a\n\n## 1.1.0\n- new\n## 1.0.0\n- old\n', true],
  ['an entry that is reworded', 'CHANGELOG.md', '# a\n- nwe\n- old\n', '# a\n## 1.1.0\n- new\n- old\n', true],
  ['a first entry', 'CHANGELOG.md', '', '# a\n', true],
  ['a changelog that loses its history', 'CHANGELOG.md', '## 1.0.0\n- old\n', '## 1.1.0\n- new\n', false],
])('%s', (_, name, before, after, isRelease) => {
  expect(isReleaseEdit({ path: `pk/a/${name}`, before, after })).toBe(isRelease);
});
