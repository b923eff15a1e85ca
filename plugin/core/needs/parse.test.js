const { yamlData } = require('./parse');

const read = (text) => yamlData('w.yaml', Buffer.from(text));

test.each(['a:\r  - b\r', '\ufeffa:\r\n  - b\r\n', 'a: [\n  b,\n]', 'a:\n  - "b"#why'])('%j is read', async (text) => {
  expect((await read(text)).value).toEqual({ a: ['b'] });
});

test.each([
  ['a:\n  - b\n - c\n', 'w.yaml:3: syntax error'],
  ['a:\n  - b\n  - !**/test\n', 'w.yaml:3: syntax error'],
  ['a:\n  - **\n', 'w.yaml:2: syntax error: unidentified alias'],
])('%j is refused', async (text, message) => {
  await expect(read(text)).rejects.toMatchObject({ exitCode: 2, message: expect.stringContaining(message) });
});
