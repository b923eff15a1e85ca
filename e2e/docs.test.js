const fs = require('node:fs');
const path = require('node:path');
const { ROOT } = require('./support/tools');

const PAGES = [
  'README.md',
  'CHANGELOG.md',
  'CONTRIBUTING.md',
  ...fs.readdirSync(path.join(ROOT, 'docs')).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));

const proseOf = (file) => fs.readFileSync(file, 'utf8').replace(/^```[^]*?^```/gm, '');

/** As GitHub makes them. */
const anchorsOf = (file) =>
  (proseOf(file).match(/(?<=^#+ ).*/gm) ?? []).map((title) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(PAGES)('each link in %s leads to a file and a heading', (page) => {
  const from = path.join(ROOT, page);
  const isBroken = (link) => {
    const [name, anchor] = link.split('#');
    const file = name === '' ? from : path.join(path.dirname(from), name);
    return !fs.existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
  };
  expect((proseOf(from).match(/(?<=\]\()(?!https?:)[^)]+/g) ?? []).filter(isBroken)).toEqual([]);
});

test('each source file that docs/architecture.md names exists', () => {
  const named = proseOf(path.join(ROOT, 'docs/architecture.md')).match(/(?<=`)[\w-]+(\/[\w-]+)+\.ts(?=`)/g);
  expect(
    named.filter((file) => !['.', 'plugin', 'plugin/core'].some((home) => fs.existsSync(path.join(ROOT, home, file)))),
  ).toEqual([]);
});
