// What a project's or the root's files name outside their folder is checked out, and `why` says where it is named.
const { rushFiles, shop } = require('./support/fixtures');
const { install, nxSandbox, pathsWorkspace } = require('./support/nx');
const { Sandbox, roundTrips } = require('./support/sandbox');

const many = (folder, count) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`${folder}/f${n}`, `${n}`]));

/** The file, its content, the path that it brings, and the line that names it. */
const NAMED = [
  ['apps/web/a.config.js', "// '../../unused/x'\npath.join(__dirname, '..', '..', 'n1', 'data');", 'n1/data/file', 2],
  [
    'apps/web/jest.config.ts',
    "export default { setupFiles: ['<rootDir>/../../n2/setup.ts'] } as Config;",
    'n2/setup.ts',
    1,
  ],
  ['n2/setup.ts', "\n\nimport '../n3/helper';", 'n3/helper.js', 3],
  ['apps/web/.storybook/main.js', "module.exports = { staticDirs: ['../../../n4'] };", 'n4/deep/file', 1],
  ['apps/web/tsconfig.json', '{\n// ours\n"include": ["src", "../../n5/**/*"] }', 'n5/deep/types.d.ts', 3],
  ['apps/web/codegen.yml', 'schema:\n  - "../../n6 x/schema.graphql"\n', 'n6 x/schema.graphql', 2],
  ['apps/web/src/assets', { link: '../../../n7' }, 'n7/deep/file', undefined],
  ['.husky/pre-commit', '#!/bin/sh\nnode n8/check.js --all\n', 'n8/check.js', 2],
  ['lefthook.yml', 'pre-push:\n  commands:\n    a:\n      run: sh n9/check.sh\n', 'n9/check.sh', 4],
  ['eslint.config.mjs', "import rules from './n10/rules.mjs';", 'n10/rules.mjs', 1],
];

describe('in a Rush repository', () => {
  let origin, repo;
  beforeAll(() => {
    const files = shop();
    files['apps/web/package.json'].scripts = { build: 'cp -r ../../n11/* dist' };
    origin = new Sandbox().origin({
      ...files,
      ...Object.fromEntries(NAMED.map(([, , path]) => [path, ''])),
      ...Object.fromEntries(NAMED.map(([file, content]) => [file, content])),
      ...many('.huge/deep', 501),
      'n11/deep/file': '',
      'unused/x': '',
      '.github/workflows/ci.yml': '',
      'apps/api/a.config.js': "const data = '../../unused/x';",
    });
    repo = origin.clone('--profile', 'web');
  });

  test.each(NAMED)('%s brings what it names', (file, _, path, line) => {
    expect(repo.has(path)).toBe(true);
    expect(repo.json('why', path).chain.join('\n')).toContain(line ? `${file}:${line}` : file);
  });

  test("a script's glob and the dot folders come; a large one, a comment's path and an unselected project's do not", () => {
    expect(
      ['n11/deep/file', '.github/workflows/ci.yml', '.huge/deep', 'unused'].filter((path) => repo.has(path)),
    ).toEqual(['n11/deep/file', '.github/workflows/ci.yml']);
  });

  test('verify fails on a link that an exclusion leaves dangling', () => {
    const narrow = repo
      .copy()
      .write({ 'common/sparo-profiles/narrow.json': { extends: 'web', excludeFolders: ['n7'] } });
    narrow.cli('checkout', '--profile', 'narrow');
    const { code, stdout } = narrow.attempt('verify', '--json');
    expect([code, JSON.parse(stdout).dangling]).toEqual([4, ['apps/web/src/assets']]);
  });

  test('--affected brings a changed file that no project owns', () => {
    origin.branch('words', { 'docs/guide/start.md': 'changed' });
    const job = origin.clone('-b', 'words', '--affected', '--base', 'origin/main');
    expect([job.has('docs/guide/start.md'), job.has('docs/videos')]).toEqual([true, false]);
  });
});

test("a clone's round trips do not grow with the number of projects", () => {
  const box = new Sandbox();
  const [few, lots] = [2, 30].map((count) => {
    const names = Array.from({ length: count }, (_, n) => `p${n}`);
    const origin = box.origin({
      ...rushFiles(Object.fromEntries(names.map((name) => [name, { folder: `libs/${name}`, tags: ['all'] }]))),
      ...Object.fromEntries(
        names.flatMap((name) => [
          [`libs/${name}/a.config.js`, `require('../../first/${name}/load');`],
          [`first/${name}/load.js`, `require('../../second/${name}/load');`],
          [`second/${name}/load.js`, `// ${name}`],
        ]),
      ),
    });
    const clone = box.fresh();
    const trips = roundTrips(box, ['clone', origin.url, clone.root, '--to', 'tag:all']);
    expect(names.filter((name) => !clone.has(`second/${name}/load.js`))).toEqual([]);
    return trips;
  });
  expect(lots).toBe(few);
});

test('an Nx project brings the projects that its tasks wait for, and the paths in its options', () => {
  const files = pathsWorkspace();
  files['apps/web/project.json'].targets.all = {
    executor: 'nx:noop',
    options: { assets: [{ input: 'design/drafts', glob: '*' }] },
    dependsOn: [{ projects: ['deeper'], target: 'build' }],
  };
  const origin = install(nxSandbox().origin(files), 'nx22');
  origin.cli('init');
  origin.push();
  const repo = origin.clone('--profile', 'web');
  expect(['design/drafts/idea.txt', 'libs/deeper/src', 'libs/extra/src'].map((path) => repo.has(path))).toEqual([
    true,
    true,
    false,
  ]);
  expect(repo.json('why', 'deeper').chain.at(-1)).toMatch(/waits for \(apps\/web\/project\.json:\d+\)/);
});

test('a repeated checkout plans again only when a config has come', () => {
  const repo = new Sandbox().origin({ ...shop(), 'data/file': '' }).clone('--profile', 'api');
  const plans = () => repo.cli('checkout', '--profile', 'web', '--verbose').stderr.includes('ls-tree');
  expect([plans(), plans()]).toEqual([true, false]);
  repo.write({ 'apps/web/a.config.js': "const data = '../../data/file';" });
  expect([plans(), repo.has('data/file')]).toEqual([true, true]);
});
