const { linesFor, shortened } = require('./labels');

const SIBLINGS = [
  ...[
    'babel-core',
    'babel-plugin-a',
    'babel-plugin-b',
    'babel-plugin-classes',
    'fee-controller',
    '.a',
    '.b',
    '.changeset',
  ],
  ...['react-query', 'react-query-tools', 'react-next', 'vue-query'],
];

test.each([
  ['babel-plugin-classes', 20, 'babel-plugin-classes'],
  ['babel-plugin-classes', 15, '…plugin-classes'],
  ['babel-plugin-classes', 6, '…classes'],
  ['babel-plugin-classes', 3, '…classes'],
  ['react-query-tools', 6, '…query-tools'],
  ['fee-controller', 6, 'fee-controller'],
  ['.changeset', 6, '.changeset'],
  ['react-query', 6, 'react-query'],
])('%s in %d letters is %s', (name, letters, label) => expect(shortened(name, SIBLINGS, letters)).toBe(label));

test.each([
  ['core', 4, 3, 1],
  ['…text-style', 6, 3, 3],
  ['…text-style', 6, 1, 1],
  ['extensions', 8, 3, 1],
  ['extensions', 4, 3, 0],
])('%s in %d letters and %d lines takes %d', (name, letters, lines, taken) =>
  expect(linesFor(name, letters, lines)).toBe(taken),
);
