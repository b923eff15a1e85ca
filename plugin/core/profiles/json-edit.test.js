const { parseJson } = require('./json');
const { withRushValue } = require('./json-edit');

const ENTRY = { packageName: 'monosparse' };

test.each([
  ['JSON with comments', '{\n  // ours\n  "plugins": [\n    // none yet\n  ]\n}\n', [], '// none yet'],
  [
    'JSON5',
    "{\n  // ours\n  plugins: [\n    { packageName: 'other' },\n  ],\n}\n",
    [{ packageName: 'other' }],
    "{ packageName: 'other' }",
  ],
])('a list in %s grows, and the rest stays as it was written', (_, text, before, kept) => {
  const edited = withRushValue(text, ['plugins', -1], ENTRY);
  expect(parseJson('file', Buffer.from(edited))).toEqual({ plugins: [...before, ENTRY] });
  expect(['// ours', kept].filter((part) => !edited.includes(part))).toEqual([]);
});
