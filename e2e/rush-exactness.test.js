// Rush gives the same answers in a sparse checkout as in a full one, and our selections are Rush's.
const fc = require('fast-check');
const { rushFiles, sources } = require('./support/fixtures');
const { RUSH_CONFIG, rushList, rushLists, rushSandbox } = require('./support/rush');

const SPECS = [
  'workspace:*',
  'workspace:^9.0.0',
  '^1.0.0',
  '1.0.0',
  '^2.0.0',
  'latest',
  '',
  '*',
  'npm:x@1',
  'file:../x',
  'catalog:',
  'alias',
];
const FIELDS = ['dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies'];
const SELECTORS = ['--to', '--to-except', '--from', '--only', '--impacted-by', '--impacted-by-except'];
const COUNT = 12;

const index = fc.nat(COUNT - 1);
const edge = fc.record({
  from: index,
  to: index,
  spec: fc.constantFrom(...SPECS),
  field: fc.constantFrom(...FIELDS),
  decoupled: fc.nat(7),
});
const selector = fc.tuple(fc.constantFrom(...SELECTORS), index, fc.nat(5));
const repository = fc.record({
  edges: fc.array(edge, { minLength: 35, maxLength: 45 }),
  queries: fc.array(fc.array(selector, { minLength: 1, maxLength: 2 }), { minLength: 6, maxLength: 6 }),
});

const folderOf = (at) => `g${at % 3}/p${at}`;

function generated(edges) {
  const projects = {};
  for (let at = 0; at < COUNT; at++) {
    projects[`@s/p${at}`] = {
      folder: folderOf(at),
      tags: [`t${at % 5}`],
      manifest: {},
      decoupledLocalDependencies: [],
      ...(at % 6 === 0 && { versionPolicyName: 'policy' }),
    };
  }
  for (const { from, to, spec, field, decoupled } of new Map(
    edges.filter((one) => one.from > one.to).map((one) => [`${one.from} ${one.to}`, one]),
  ).values()) {
    const project = projects[`@s/p${from}`];
    const key = spec === 'alias' ? `alias-${to}` : `@s/p${to}`;
    project.manifest[field] = { ...project.manifest[field], [key]: spec === 'alias' ? `workspace:@s/p${to}@*` : spec };
    if (decoupled === 0) project.decoupledLocalDependencies.push(key);
  }
  return {
    ...rushFiles(projects),
    ...RUSH_CONFIG,
    'common/config/rush/version-policies.json': [{ definitionName: 'individualVersion', policyName: 'policy' }],
  };
}

test('selections equal rush list on generated repositories', () => {
  const box = rushSandbox('rush');
  const property = fc.property(repository, ({ edges, queries }) => {
    const repo = box.origin(generated(edges));
    const lines = queries.map((query) =>
      query.flatMap(([flag, at, form]) => [
        flag,
        [`@s/p${at}`, `p${at}`, `tag:t${at % 5}`, `path:${folderOf(at)}/src`, `./g${at % 3}`, 'version-policy:policy'][
          form
        ],
      ]),
    );
    const expected = rushLists(repo, 'rush', lines);
    for (const [at, flags] of lines.entries()) {
      expect([flags, repo.json('plan', ...flags).projects]).toEqual([flags, expected[at]]);
    }
  });
  fc.assert(property, { seed: 5, numRuns: 3, endOnFailure: true });
});

describe('in a sparse tree with rigs, subspaces, bins and extra inputs', () => {
  const build = { scripts: { build: 'make-dist' } };
  const operation = {
    operationName: 'build',
    outputFolderNames: ['dist'],
    dependsOnAdditionalFiles: ['../../assets/*.svg'],
  };
  const rigged = { 'config/rig.json': { rigPackageName: 'shop-rig' } };
  let box, origin;
  beforeAll(() => {
    box = rushSandbox('rush');
    const projects = {
      app: { folder: 'apps/app', deps: ['lib', 'shop-rig', 'maker'], manifest: build, shouldPublish: true },
      other: {
        folder: 'apps/other',
        deps: ['shop-rig', 'maker'],
        manifest: { ...build, devDependencies: { ms: '~2.1.2' } },
      },
      lib: { folder: 'libs/lib', deps: ['shop-rig', 'maker'], manifest: build },
      'shop-rig': { folder: 'tools/rig', manifest: { scripts: { build: '' } } },
      maker: { folder: 'tools/maker', manifest: { bin: { 'make-dist': 'bin/make.js' }, scripts: { build: '' } } },
      island: { folder: 'apps/island', subspaceName: 'island', manifest: { scripts: { build: '' } } },
    };
    origin = box.origin({
      ...rushFiles(projects, { repository: { defaultBranch: 'main' } }),
      ...RUSH_CONFIG,
      ...Object.fromEntries(
        ['apps/app', 'apps/other', 'libs/lib'].map((folder) => [
          `${folder}/config/rig.json`,
          rigged['config/rig.json'],
        ]),
      ),
      ...Object.fromEntries(
        ['default', 'island'].map((name) => [
          `common/config/subspaces/${name}/pnpm-config.json`,
          { useWorkspaces: true },
        ]),
      ),
      'common/config/rush/subspaces.json': { subspacesEnabled: true, subspaceNames: ['island'] },
      'common/config/rush/build-cache.json': { buildCacheEnabled: true, cacheProvider: 'local-only' },
      'tools/rig/profiles/default/config/rush-project.json': { operationSettings: [operation] },
      'tools/maker/bin/make.js':
        "#!/usr/bin/env node\nrequire('fs').mkdirSync('dist', { recursive: true });\nrequire('fs').writeFileSync('dist/out', 'built');\n",
      'assets/logo.svg': 'logo',
    });
    origin.must('rush', ['update']);
    origin.push();
  });

  test("install, build and change --verify work, with a full checkout's cache keys", () => {
    const repo = origin.clone('--to', 'app');
    expect([sources(repo), repo.has('assets/logo.svg')]).toEqual([['app', 'lib', 'maker', 'rig'], true]);
    repo.must('rush', ['install']);
    const keys = (folder) => (
      folder.must('rush', ['build', '--to', 'app']),
      folder.at('common/temp/build-cache').files()
    );
    const ours = keys(repo);
    expect(ours).toEqual(keys(origin));
    expect([ours.length, repo.read('apps/app/dist/out'), repo.status()]).toEqual([2, 'built', '']);
    repo.git('switch', '-c', 'work');
    repo.must('rush', ['change', '--verify']);
    repo.commit({ 'apps/app/src/index.js': '// changed\n' });
    expect(repo.run('rush', ['change', '--verify'])).toMatchObject({
      code: 1,
      output: expect.stringContaining('- app'),
    });
    expect(repo.json('plan', '--no-profile', '--subspace', 'island').projects).toEqual(
      rushList(repo, '--only', 'subspace:island'),
    );
    expect(repo.cli('plan', '--no-profile', '--only', 'app').stderr).toContain('cannot build');
  });

  test('git:REF and --affected agree with rush list, lockfile changes included, and take more where Rush is absent', () => {
    const lockfile = 'common/config/subspaces/default/pnpm-lock.yaml';
    origin.git('switch', '-c', 'lockfile');
    origin.push({
      [lockfile]: origin.read(lockfile).replaceAll('2.1.3', '2.1.2'),
      'apps/island/src/index.js': '// changed\n',
    });
    const repo = origin.clone('-b', 'lockfile', '--no-single-branch', '--to', 'lib');
    repo.write({ 'libs/lib/src/index.js': '// not staged, so not for git:\n' });
    const ours = (...flags) => repo.json('plan', '--no-profile', ...flags).projects;
    expect([ours('--only', 'git:origin/main'), rushList(repo, '--only', 'git:origin/main')]).toEqual([
      ['island', 'other'],
      ['island', 'other'],
    ]);
    repo.git('add', '.');
    expect(ours('--affected')).toEqual(rushList(repo, '--from', 'git:origin/main'));
    const withoutRush = repo.must('monosparse', ['affected', '--json'], { PATH: box.env.PATH.replace(/^[^:]*:/, '') });
    expect([JSON.parse(withoutRush.stdout).changed.length, withoutRush.stderr]).toEqual([
      6,
      expect.stringContaining('Rush could not be asked'),
    ]);
  });
});
