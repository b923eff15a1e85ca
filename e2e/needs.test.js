// What a project's or the root's files name outside their folder is checked out, and `why` says where it is named.
const fs = require('node:fs');
const { rushFiles, shop } = require('./support/fixtures');
const { install, nxSandbox, pathsWorkspace } = require('./support/nx');
const { Sandbox, roundTrips } = require('./support/sandbox');

describe('in a Rush repository', () => {
  let origin, repo;
  beforeAll(() => {
    origin = new Sandbox().origin({
      ...shop(),
      'apps/web/jest.config.ts': "\nexport default { setupFiles: ['<rootDir>/../../setup/jest.ts'] } as Config;",
      'apps/web/codegen.yml': 'schema:\n  - ../../schema/api.graphql\n',
      'apps/web/src/assets': { link: '../../../assets' },
      'setup/jest.ts': '',
      'schema/api.graphql': '',
      'assets/deep/file': '',
    });
    repo = origin.clone('--profile', 'web');
  });

  // One for each reader. plugin/core/plan/with-needs.test.js has the rules.
  test.each([
    ['apps/web/jest.config.ts:2', 'setup/jest.ts'],
    ['apps/web/codegen.yml:2', 'schema/api.graphql'],
    ['apps/web/src/assets', 'assets/deep/file'],
  ])('%s brings what it names', (place, path) => {
    expect([repo.has(path), repo.json('why', path).chain.join('\n')]).toEqual([true, expect.stringContaining(place)]);
  });

  test('verify fails on a link that an exclusion leaves dangling', () => {
    const narrow = repo
      .copy()
      .write({ 'common/sparo-profiles/narrow.json': { extends: 'web', excludeFolders: ['assets'] } });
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
  const cache = repo.at('.git/monosparse/cache/plans');
  const entries = () => cache.files().map((file) => fs.statSync(cache.path(file), { bigint: true }).mtimeNs);
  // Each plan that is worked out is stored.
  const plans = () => {
    const before = entries().join();
    repo.cli('checkout', '--profile', 'web');
    return entries().join() !== before;
  };
  expect([plans(), plans()]).toEqual([true, false]);
  repo.write({ 'apps/web/a.config.js': "const data = '../../data/file';" });
  expect([plans(), repo.has('data/file')]).toEqual([true, true]);
});
