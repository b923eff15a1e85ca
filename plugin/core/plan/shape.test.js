// What a lean plan keeps of absent projects and of dependencies, and when a plan is lean.
const { member, rootFiles, rushFiles, selecting } = require('../../../e2e/support/fixtures');
const { planOf } = require('../../../e2e/support/in-memory');
const { explainPath } = require('../../features/query/why');
const { renderPatterns } = require('../model/patterns');

const many = (folder, ending = 'json', length = 20) =>
  Object.fromEntries(Array.from({ length }, (_, index) => [`${folder}/${index}.${ending}`, '']));
const withReadme = (folder, manifest) => ({ ...member(folder, manifest), [`${folder}/README.md`]: '' });
const workspace = (manager, lockfile) => ({
  ...rootFiles(manager, ['pk/*']),
  ...(lockfile && { [lockfile]: '' }),
  ...withReadme('pk/app', { dependencies: { ui: manager === 'pnpm' ? 'workspace:*' : '*' } }),
  ...withReadme('pk/ui'),
  ...withReadme('pk/api'),
  ...withReadme('pk/db'),
});
const BASE = { ...workspace('npm', 'package-lock.json'), ...many('pk/ui/test/fixtures'), ...many('pk/app/fixtures') };
const LEAN = { to: ['app'], lean: true };
const leanWith = (files, flags = LEAN) => planOf({ ...BASE, ...files }, flags);
const under = ({ files }, folder) => files.filter((file) => file.startsWith(`${folder}/`));

describe('an absent project', () => {
  test.each([
    ['npm', 'package-lock.json', true],
    ['pnpm', 'pnpm-lock.yaml', true],
    ['bun', 'bun.lock', true],
    ['berry', undefined, true],
    ['npm', undefined, false],
    ['pnpm', undefined, false],
  ])('under %s with the lockfile %s keeps its manifest, and also under skip: %s', async (manager, lockfile, isKept) => {
    const plan = await planOf(workspace(manager, lockfile), { ...LEAN, absentTasks: 'skip' });
    expect([under(plan, 'pk/api'), plan.layout.isPlainCone]).toEqual([isKept ? ['pk/api/package.json'] : [], !isKept]);
    expect(under(await planOf(workspace(manager, lockfile), LEAN), 'pk/api')).toEqual(['pk/api/package.json']);
  });

  test('is in one glob with the others', async () => {
    const { layout, revision } = await leanWith({});
    expect(renderPatterns(layout, revision.tree).match(/.*package\.json/g)).toEqual(['/pk/*/package.json']);
  });

  test('keeps its manifest under Rush, which has it in a list', async () => {
    const files = { ...rushFiles({ a: { folder: 'x/a' }, b: { folder: 'x/b' } }), 'x/b/README.md': '' };
    expect(under(await planOf(files, { to: ['a'], lean: true }), 'x/b')).toEqual(['x/b/package.json']);
  });

  test('keeps its top level with no lockfile if a selector has left it out of the dependencies', async () => {
    const plan = await planOf(workspace('npm'), { only: ['app'], lean: true, absentTasks: 'skip' });
    expect([under(plan, 'pk/ui').length, under(plan, 'pk/api')]).toEqual([2, []]);
  });

  test('keeps just the files that its install reads, and its settings', async () => {
    const plan = await leanWith({
      'pk/api/package.json': { name: 'api', bin: 'cli.js', scripts: { postinstall: 'node tools/fix.js' } },
      ...{ 'pk/api/cli.js': '', 'pk/api/.yarnrc': '', 'pk/api/tools/fix.js': '', 'pk/api/tools/other.js': '' },
    });
    expect(under(plan, 'pk/api')).toEqual(
      ['.yarnrc', 'cli.js', 'package.json', 'tools/fix.js'].map((file) => `pk/api/${file}`),
    );
  });

  test("keeps the files beside it that a config names, where the root's lists that config", async () => {
    const plan = await leanWith({
      'jest.config.js': "module.exports = { projects: ['<rootDir>/pk/*/'] };",
      'pk/api/jest.config.js': "module.exports = { setupFiles: ['<rootDir>/setup.ts', './env'] };",
      'pk/api/setup.ts': '',
      'pk/api/env.js': '',
      ...member('pk/db', { jest: { setupFiles: ['<rootDir>/setup.ts'] } }),
      'pk/db/setup.ts': '',
    });
    expect(under(plan, 'pk/api')).toEqual(
      ['env.js', 'jest.config.js', 'package.json', 'setup.ts'].map((name) => `pk/api/${name}`),
    );
    expect(under(plan, 'pk/db')).toEqual(['pk/db/package.json', 'pk/db/setup.ts']);
  });

  test.each([
    [{ typescript: '*' }, false],
    [{ vitest: '*' }, true],
  ])("keeps the tsconfig that the root's refers to under %j: %s", async (devDependencies, isKept) => {
    const plan = await leanWith({
      ...rootFiles('npm', ['pk/*'], { devDependencies }),
      'tsconfig.json': { references: [{ path: 'pk/api' }] },
      'pk/api/tsconfig.json': {},
    });
    expect(plan.files.includes('pk/api/tsconfig.json')).toBe(isKept);
  });
});

describe('the fixtures of a dependency', () => {
  const count = (plan) => under(plan, 'pk/ui/test/fixtures').length;

  test("stay out, unlike the selection's own, and why says how to get them", async () => {
    const plan = await leanWith({ 'pk/ui/test/a.js': "read(path.join(__dirname, 'fixtures'));" });
    expect([count(plan), under(plan, 'pk/app/fixtures').length, plan.summary.withoutFixtures]).toEqual([0, 20, ['ui']]);
    expect(plan.files).toContain('pk/ui/test/a.js');
    expect(await explainPath(plan, 'pk/ui/test/fixtures/1.json', true, plan.graph.get('ui'))).toMatchObject({
      present: 'absent',
      cure: 'monosparse checkout --to ui',
    });
  });

  test.each([
    ['src/__snapshots__', 'snap', 20, false],
    ['e2e/page.spec.ts-snapshots', 'png', 20, false],
    ['src/__fixtures__', 'json', 20, false],
    ['src/__fixtures__', 'ts', 20, true],
    ['testdata', 'json', 19, true],
    ['src/prefixtures', 'json', 20, true],
  ])('in %s, as %s, %d of them, come: %s', async (folder, ending, length, comes) => {
    const plan = await leanWith(many(`pk/ui/${folder}`, ending, length));
    expect(under(plan, `pk/ui/${folder}`).length).toBe(comes ? length : 0);
  });

  test.each([
    ['it is selected too', {}, { ...LEAN, to: ['app', 'ui'] }],
    ['it depends on the selection', {}, { from: ['ui'], lean: true }],
    ['the folder is asked for', {}, { ...LEAN, folder: ['pk/ui/test'] }],
    ['the plan is not lean', {}, { to: ['app'] }],
    ['its code imports one', { 'pk/ui/src/a.js': "import '../test/fixtures/1.json';" }],
    ['its code reads them', { 'pk/ui/src/a.js': "read('../test/fixtures/');" }],
    ['a compiled test imports one', { 'pk/ui/src/a.test.ts': "import '../test/fixtures/1.json';" }],
    [
      'its manifest exports them',
      { 'pk/ui/package.json': { name: 'ui', version: '1.0.0', exports: { './*': './test/fixtures/*' } } },
    ],
    ["the selection's test reads them", { 'pk/app/test/a.js': "read('../../ui/test/fixtures');" }],
    ['the selection imports one by its path', { 'pk/app/src/a.js': "import '../../ui/test/fixtures/1.json';" }],
    ['the selection imports one by name', { 'pk/app/src/a.js': "import 'ui/test/fixtures/1.json';" }],
  ])('come if %s', async (_, files, flags = LEAN) => {
    const plan = await leanWith(files, flags);
    expect([count(plan), plan.summary.withoutFixtures.includes('ui')]).toEqual([20, false]);
  });

  test("stay out of src where the build's tsconfig excludes them", async () => {
    const plan = await leanWith({
      ...many('pk/ui/src/fixtures', 'ts', 20),
      'pk/ui/tsconfig.build.json': { exclude: ['**/fixtures'] },
    });
    expect(under(plan, 'pk/ui/src/fixtures')).toEqual([]);
  });

  test.each([
    [
      'another dependency names the project',
      {
        ...rootFiles('npm', ['pk/*'], { devDependencies: { db: '*' } }),
        'pk/db/a.config.js': "read(join(__dirname, '../ui'));",
      },
    ],
    [
      'the skeleton loads the project',
      { 'pk/db/package.json': { name: 'db', bin: 'run.js' }, 'pk/db/run.js': "require('ui');" },
    ],
  ])('stay out where %s', async (_, files) => {
    expect(count(await leanWith(files))).toBe(0);
  });

  test("stay out for another dependency's tests, which are then guarded too", async () => {
    const plan = await leanWith({
      ...rootFiles('npm', ['pk/*'], { devDependencies: { db: '*' } }),
      'pk/db/test/a.js': "read('../../ui/test/fixtures');",
    });
    const guarded = plan.held.filter(({ missedByTests }) => missedByTests).map(({ name }) => name);
    expect([count(plan), guarded.sort()]).toEqual([0, ['db', 'ui']]);
  });
});

describe('a plan is lean', () => {
  const profile = (name, lean, more) => ({
    [`.sparse/profiles/${name}.json`]: { ...selecting('--to', 'app'), lean, ...more },
  });
  const files = {
    ...profile('yes', true),
    ...profile('no', false),
    ...profile('plain'),
    ...profile('heir', undefined, { extends: 'yes' }),
  };

  test.each([
    [{ profile: ['yes'] }, undefined, true],
    [{ profile: ['heir'] }, undefined, true],
    [{ profile: ['yes', 'plain'] }, undefined, false],
    [{ profile: ['yes', 'plain'] }, true, true],
    [{ profile: ['no'] }, true, false],
    [{ profile: ['no'], lean: true }, undefined, true],
    [{ to: ['app'] }, true, true],
    [{ to: ['app'], lean: false }, true, false],
  ])('for %j where the config says %s: %s', async (flags, lean, isLean) => {
    expect((await leanWith({ ...files, '.sparse/config.json': { lean } }, flags)).summary.lean).toBe(isLean);
  });

  test('from the flag on, whatever is selected later', async () => {
    const after = await leanWith(files);
    expect((await planOf({ ...BASE, ...files }, { profile: ['no'] }, { after })).summary.lean).toBe(true);
  });

  test.each([
    [2000, undefined, { lean: true, leanByDefault: true }],
    [2000, false, { lean: false }],
    [100, undefined, { lean: false, filesIfLean: 31 }],
  ])('by default only where the skeleton is most of thousands of files: %d, %s', async (length, lean, expected) => {
    const { summary } = await leanWith(many('pk/api', 'ts', length), { to: ['app'], lean });
    const { lean: isLean, leanByDefault, filesIfLean } = summary;
    expect({ lean: isLean, leanByDefault, filesIfLean }).toEqual(expected);
  });

  test('and the summary offers that only where it halves the files', async () => {
    expect((await leanWith({}, { to: ['app'] })).summary.filesIfLean).toBeUndefined();
    expect((await leanWith({})).files.length).toBe(31);
  });
});
