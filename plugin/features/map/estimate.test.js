// The page's figures against those of a plan, for random workspaces and ticks.
const fc = require('fast-check');
const { member, rootFiles, selecting } = require('../../../e2e/support/fixtures');
const { planOf } = require('../../../e2e/support/in-memory');
const { workspaceOf } = require('../../core/workspace/open-workspace');
const { Estimator } = require('./estimate');
const { recipeOf } = require('./recipe');
const { gatherMapData } = require('./gather');

const ROOTS = ['pk/a', 'pk/b', 'pk/c', 'pk/c/demo/d', 'pk/e', 'pk/f'];
const NAMES = ROOTS.map((root) => root.split('/').at(-1));
const some = fc.subarray(NAMES, { maxLength: 2 });
const many = (folder, length) =>
  Object.fromEntries(Array.from({ length }, (_, index) => [`${folder}/${index}.txt`, '']));
const upFrom = (root) => '../'.repeat(root.split('/').length + 1);

const project = fc.record({
  needs: some,
  imports: fc.subarray(NAMES, { maxLength: 1 }),
  reads: fc.constantFrom('', 'kit/one/', 'kit/two/deep/0.txt', 'pk/a/test/fixtures'),
  fixtures: fc.constantFrom(0, 3, 20),
  importer: fc.constantFrom('test/a.js', 'src/a.js'),
});

function workspace({ projects, ofRoot, hasLockfile }) {
  const asDependencies = (names) => Object.fromEntries(names.map((name) => [name, '*']));
  return Object.assign(
    {
      ...rootFiles('npm', ['pk/*', 'pk/c/demo/*'], { devDependencies: asDependencies(ofRoot) }),
      ...(hasLockfile && { 'package-lock.json': {} }),
      ...many('kit/one', 2),
      ...many('kit/two/deep', 3),
      ...many('docs/guide', 4),
      '.sparse/profiles/one.json': { ...selecting('--from', 'b'), excludeFolders: ['pk/b/src'] },
      '.sparse/profiles/two.json': { includeFolders: ['docs'] },
    },
    ...projects.map(({ needs, imports, reads, fixtures, importer }, index) => ({
      ...member(ROOTS[index], { dependencies: asDependencies(needs) }),
      ...many(`${ROOTS[index]}/test/fixtures`, fixtures),
      [`${ROOTS[index]}/README.md`]: '',
      [`${ROOTS[index]}/${importer}`]: `${imports.map((name) => `import '${name}';`).join('')} read('${upFrom(ROOTS[index])}${reads}');`,
    })),
  );
}

async function mapOf(files, flags) {
  const plan = await planOf(files, flags);
  return gatherMapData(await workspaceOf(plan.revision), { plan, layout: plan.layout, why: async () => undefined });
}

const positions = (list, names) => names.map((name) => list.findIndex((one) => one.name === name));

test('any ticks give the projects and files of the plan', async () => {
  const shape = fc.record({
    projects: fc.array(project, { minLength: ROOTS.length, maxLength: ROOTS.length }),
    ofRoot: fc.subarray(NAMES, { maxLength: 1 }),
    hasLockfile: fc.boolean(),
  });
  const property = fc.asyncProperty(
    shape,
    some,
    fc.subarray(['one', 'two']),
    fc.boolean(),
    async (drawn, to, profile, lean) => {
      const files = workspace(drawn);
      const data = await mapOf(files, { only: ['f'], lean });
      const estimate = new Estimator(data).estimate({
        projects: positions(data.projects, to),
        profiles: positions(data.profiles, profile),
      });
      const plan = await planOf(files, { noProfile: profile.length === 0, profile, to, lean });
      expect(estimate).toMatchObject({
        projects: plan.summary.projects.length,
        files: plan.files.length,
        isLowerBound: false,
      });
    },
  );
  await fc.assert(property, { seed: 11, numRuns: 80 });
});

describe('where app needs big through thin, and small by two ways', () => {
  const needing = (...names) => ({ dependencies: Object.fromEntries(names.map((name) => [name, '*'])) });
  const files = {
    ...rootFiles('npm', ['pk/*']),
    ...member('pk/app', needing('thin', 'small')),
    ...member('pk/thin', needing('big', 'small')),
    ...member('pk/big'),
    ...member('pk/small', { name: 'small' }),
    ...member('pk/odd', { name: "-it's odd" }),
    ...many('pk/big/src', 30),
    'pk/app/tsconfig.json': { include: ['../big/src'] },
    '.sparse/profiles/app.json': { ...selecting('--to', 'app'), lean: true },
  };

  test.each([{ to: ['app'] }, { profile: ['app'] }])('the costliest dependency of %j is thin', async (flags) => {
    const data = await mapOf(files, { ...flags, lean: false });
    const costs = new Estimator(data).costliest(data.ticks, 3);
    const nameOf = (index) => data.projects[index].name;
    expect(costs.map(({ project, files, neededBy }) => [nameOf(project), files, neededBy.map(nameOf)])).toEqual([
      ['thin', 32, ['app']],
      ['big', 31, ['thin']],
      ['small', 1, ['app', 'thin']],
    ]);
  });

  test('the command keeps a name as text, and the shape that the figures are for', async () => {
    const data = await mapOf(files, { to: ['app'] });
    const { command, profile } = recipeOf(data, { projects: positions(data.projects, ["-it's odd"]), profiles: [0] });
    expect(command).toBe(`monosparse checkout --profile app --to='-it'\\''s odd' --no-lean`);
    expect(JSON.parse(profile)).toEqual({ extends: ['app'], lean: false, ...selecting('--to', "-it's odd") });
  });
});
