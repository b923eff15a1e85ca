const { shop } = require('../../../e2e/support/fixtures');
const { planOf } = require('../../../e2e/support/in-memory');

const ENCODINGS = {
  'a UTF-8 mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16 with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16 with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le'),
  'Windows-1252': (text) => Buffer.from(text, 'latin1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
};

test.each(Object.entries(ENCODINGS))('profiles, config and lists read the same with %s', async (_, encode) => {
  const files = {
    ...shop(),
    'odd/café/file': '',
    '.sparse/config.json': encode('// Zoë\n{ "skeletonFolders": ["docs/videos",], }\n'),
    '.sparse/profiles/p.json': encode(
      '// Zoë\n{\n "includeFolders": ["docs/guide",],\n "manifests": ["list.txt"],\n}\n',
    ),
    'list.txt': encode('# Zoë\n\ndocs/index.md\nodd/café/file\n'),
  };
  const { layout, warnings } = await planOf(files, { profile: ['p'] });
  expect([[...layout.whole], [...layout.files], warnings]).toEqual([
    expect.arrayContaining(['docs/guide', 'docs/videos']),
    ['odd/café/file'],
    [],
  ]);
});
