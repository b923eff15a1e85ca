const { parseJson } = require('./json');

const TEXT = '// a note\r\n{ "name": "café", "list": [1,], }\r\n';

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a byte-order mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  ['UTF-16 with no mark', Buffer.from(TEXT, 'utf16le')],
  ['Windows-1252', Buffer.from(TEXT, 'latin1')],
])('a file in %s, with comments and trailing commas, reads like a clean one', (_, bytes) => {
  expect(parseJson('a.json', bytes)).toEqual({ name: 'café', list: [1] });
});

test('a mistake is named by its file and line', () => {
  expect(() => parseJson('a.json', Buffer.from('{\n  "a": 1\n  "b": 2\n}'))).toThrow(/^a\.json:3:/);
});
