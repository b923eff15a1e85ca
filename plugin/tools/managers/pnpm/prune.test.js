const { prunePnpmLockfile, withoutPatches } = require('./prune');

const importer = (folder, name, version) =>
  `  ${folder}:\n    dependencies:\n      ${name}:\n        specifier: '*'\n        version: ${version}\n\n`;
const resolved = (key) => `  ${key}:\n    resolution: {integrity: x}\n\n`;
const needing = (key, name, version) => `  ${key}:\n    dependencies:\n      ${name}: ${version}\n\n`;
const KEPT = new Set(['.', 'pk/web']);

/** `of` gives the entries that only pk/api needs, or leaves them out. */
const format9 = (of) =>
  [
    "lockfileVersion: '9.0'\n\nimporters:\n\n  .: {}\n\n",
    of(importer('pk/api', "'@s/ui'", '1.0.0(peer@2.0.0)')),
    importer('pk/web', 'alias', "'@s/ui@1.0.0(peer@1.0.0)'"),
    `packages:\n\n${resolved("'@s/ui@1.0.0'")}${resolved('peer@1.0.0')}${of(resolved('peer@2.0.0'))}snapshots:\n\n`,
    needing("'@s/ui@1.0.0(peer@1.0.0)'", 'peer', '1.0.0'),
    of(needing("'@s/ui@1.0.0(peer@2.0.0)'", 'peer', '2.0.0')),
    `  peer@1.0.0: {}\n\n${of('  peer@2.0.0: {}\n')}`,
  ].join('');
const format6 = (of) =>
  [
    "lockfileVersion: '6.0'\n\nimporters:\n\n  .: {}\n\n",
    of(importer('pk/api', 'peer', '2.0.0')),
    importer('pk/web', 'alias', '/ui@1.0.0'),
    `packages:\n\n${resolved('/peer@1.0.0')}${of(resolved('/peer@2.0.0'))}${needing('/ui@1.0.0', 'peer', '1.0.0')}`,
  ].join('');
const MANAGER = `---\nlockfileVersion: '9.0'\n\nimporters:\n\n  .: {}\n\npackages:\n\n${resolved('pnpm@11.0.0')}snapshots:\n\n  pnpm@11.0.0: {}\n\n---\n`;

test.each([
  ['format 9', format9],
  ['format 6', format6],
  ['the line endings of Windows', (of) => format9(of).replaceAll('\n', '\r\n')],
  ['a first document for the manager', (of) => MANAGER + format9(of)],
])('%s keeps the lines that the members need', (_, write) => {
  expect(prunePnpmLockfile(write(String), KEPT).text).toBe(write(() => ''));
});

test.each([
  ['an older format', format6(String).replace("'6.0'", '5.4')],
  ['a package that is missing', format9(String).replace('  peer@1.0.0: {}\n', '')],
])('%s is not pruned', (_, text) => expect(prunePnpmLockfile(text, KEPT)).toBeUndefined());

test('a patch goes with its package, from the lockfile and from the settings', async () => {
  const write = (of) =>
    format9(of)
      .replace('importers:', `patchedDependencies:\n  peer@1.0.0: a\n${of('  peer@2.0.0: b\n')}\n$&`)
      .replace(/(peer: \d\.0\.0|(?<= )peer@\d\.0\.0(?=: \{\}))/g, '$1(patch_hash=a)');
  expect(prunePnpmLockfile(write(String), KEPT)).toEqual({ text: write(() => ''), unusedPatches: ['peer@2.0.0'] });
  const manifest = await withoutPatches('package.json', '{"pnpm":{"patchedDependencies":{"a":"1","b":"2"}}}', ['b']);
  expect(JSON.parse(manifest).pnpm.patchedDependencies).toEqual({ a: '1' });
  expect(await withoutPatches('a.yaml', 'patchedDependencies:\n  a: x\n  b: y\n', ['b'])).toBe(
    'patchedDependencies:\n  a: x\n',
  );
});
