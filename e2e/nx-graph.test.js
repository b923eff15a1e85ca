// Nx gives the same answers in a sparse checkout as in a full one.
const { sources } = require('./support/fixtures');
const {
  affectedBy,
  edgesOf,
  install,
  nx,
  nxSandbox,
  pathsWorkspace,
  referencesWorkspace,
  tryNx,
} = require('./support/nx');
const { EVERY_VERSION, testIf } = require('./support/versions');

const EDGES = [
  'api -> util static',
  'extra -> deeper static',
  'ui -> util static',
  'web -> lazy dynamic',
  'web -> ui static',
];
const WORKERS = { NX_ISOLATE_PLUGINS: 'true' };

describe.each(['nx24', 'nx20'])('%s', (set) => {
  describe('with edges that exist only as imports', () => {
    let origin;
    beforeAll(() => {
      origin = install(nxSandbox().origin(pathsWorkspace()), set);
      nx(origin, ['g', 'monosparse:init']);
      origin.push();
      origin.git('switch', '-c', 'other');
      origin.write({ 'apps/api/src/index.ts': "void import('@shop/ui');\n" }).cli('graph', '--update');
      origin.push();
      origin.git('switch', 'main');
      // Nx 20 keeps the old hash of a file that changed twice within one second.
      origin.must('rm', ['-r', '.nx/workspace-data']);
    });
    const cloned = (...flags) => install(origin.clone(...flags), set);

    testIf(set === 'nx24')(
      'the graph, affected projects and, with shareCache, task hashes are those of the full checkout, and the app builds',
      () => {
        const repo = cloned('--profile', 'web');
        expect(sources(repo)).toEqual(['lazy', 'ui', 'util', 'web']);
        expect([repo.has('design/tokens/colors.json'), repo.has('design/drafts')]).toEqual([true, false]);
        expect([edgesOf(repo), edgesOf(origin)]).toEqual([EDGES, EDGES]);
        expect(affectedBy(repo, 'libs/util/src/index.ts')).toEqual(['api', 'ui', 'util', 'web']);
        expect(affectedBy(repo, 'package.json')).toEqual(['api']);
        const hashes = (folder) => (
          nx(folder, ['run-many', '-t', 'hash', '-p', 'web,ui']),
          ['web', 'ui'].map((name) => folder.read(`dist/${name}.hash`))
        );
        expect(hashes(repo).filter((hash) => hashes(origin).includes(hash))).toEqual([]);
        expect(hashes(repo.write({ '.sparse/config.json': { shareCache: true } }))).toEqual(hashes(origin));
        repo.write({ '.sparse/config.json': null });
        nx(repo, ['build', 'web']);
        expect([repo.has('dist/web/apps/web/src/index.js'), tryNx(repo, ['sync:check']).code, repo.status()]).toEqual([
          true,
          0,
          '',
        ]);
      },
    );

    test.each([
      // Older Nx has its cache removed from under it, so there it matters which process the plugin is in.
      ['off', set === 'nx20' ? WORKERS : {}],
      ...(set === 'nx24' || EVERY_VERSION ? [['on', { ...WORKERS, NX_DAEMON: 'true' }]] : []),
    ])('the answers follow the cone, the branch and the graph file, with the daemon %s', (_, env) => {
      const repo = cloned('--to', 'api');
      try {
        expect(edgesOf(repo, env)).toEqual(EDGES);
        repo.cli('checkout', '--profile', 'web');
        expect(edgesOf(repo, env)).toEqual(EDGES);
        repo.write({ 'libs/ui/src/index.ts': 'export const ui = 1;\n' });
        expect(edgesOf(repo, env)).toEqual(EDGES.filter((edge) => !edge.startsWith('ui')));
        repo.git('restore', '.');
        repo.cli('checkout', 'other');
        expect(edgesOf(repo, env)).toEqual(['api -> ui dynamic', ...EDGES.slice(1)]);
        repo.git('restore', '--source=main', '.sparse/graph.json');
        expect(edgesOf(repo, env)).toEqual(EDGES);
      } finally {
        if (env.NX_DAEMON) tryNx(repo, ['daemon', '--stop'], env);
      }
    });

    testIf(set === 'nx24')('the executors work through nx run, and a task of an absent project says so', () => {
      const repo = cloned();
      nx(repo, ['run', 'sparse:checkout', '--to', 'tag:apps,!web', '--only', 'lazy']);
      expect(sources(repo)).toEqual(['api', 'lazy', 'util']);
      expect(tryNx(repo, ['build', 'web'])).toMatchObject({
        code: 1,
        output: expect.stringContaining('nx run sparse:checkout --to web'),
      });
      // The rest is our own code, whichever Nx has called it.
      if (set !== 'nx24') return;
      expect(nx(repo, ['run-many', '-t', 'validate']).output).not.toContain('profile checked');
      nx(repo, ['run', 'sparse:checkout', '--profile', 'web']);
      expect(tryNx(repo, ['run', 'sparse:checkout', '--to', 'nope']).code).toBe(1);
      nx(repo, ['run', 'sparse:checkout', '--no-profile']);
      expect(sources(repo)).toEqual([]);
    });

    if (set !== 'nx24') return;

    test('sync follows new imports to a fixed point, and the graph file is checked and updated from the sparse tree', () => {
      const repo = cloned('--profile', 'web');
      // The committed file does not know that extra imports deeper, so only a second round can find it.
      const graph = JSON.parse(repo.read('.sparse/graph.json'));
      graph.facts = graph.facts.filter((fact) => !fact.startsWith('edge | extra'));
      repo.commit({ '.sparse/graph.json': graph });
      repo.write({ 'libs/ui/src/more.ts': "import '@shop/extra';\n" });
      expect(repo.attempt('graph', '--check')).toMatchObject({
        code: 4,
        stdout: expect.stringMatching(/\+ extra -> deeper \(static\)\n.*\+ ui -> extra \(static\)/),
      });
      expect(nx(repo, ['run', 'sparse:sync']).output).toContain('graph.json is out of date');
      repo.cli('checkout', '-b', 'work');
      expect(sources(repo)).toEqual(['deeper', 'extra', 'lazy', 'ui', 'util', 'web']);
      nx(repo, ['sync']);
      const bySyncGenerator = repo.read('.sparse/graph.json');
      repo.write({ '.sparse/graph.json': '<<<<<<< ours\n' }).cli('graph', '--update');
      expect(repo.read('.sparse/graph.json')).toBe(bySyncGenerator);
      repo.write({ 'libs/ui/src/more.ts': null }).cli('sync');
      expect(sources(repo)).toEqual(['lazy', 'ui', 'util', 'web']);
    });
  });

  testIf(set === 'nx24')('with project references, nx sync stays clean and an app builds', () => {
    const origin = install(nxSandbox().origin(referencesWorkspace()), set);
    origin.cli('init');
    nx(origin, ['sync']);
    nx(origin, ['build', '@shop/util']);
    nx(origin, ['sync']);
    origin.push();
    expect(origin.read('packages/api/tsconfig.lib.json')).toContain('../util');
    const repo = install(origin.clone('--profile', 'web'), set);
    expect([sources(repo), edgesOf(repo), tryNx(repo, ['sync:check']).code]).toEqual([
      ['ui', 'util', 'web'],
      edgesOf(origin),
      0,
    ]);
    nx(repo, ['build', '@shop/web']);
    expect([repo.must('node', ['-p', 'require("@shop/web").web']).stdout, repo.status()]).toEqual([
      'web ui util\n',
      '',
    ]);
    expect(repo.attempt('graph', '--check')).toMatchObject({ code: 0 });
  });
});

test('branches that each add an import or a project at the same place merge without help', () => {
  const repo = install(nxSandbox().origin(pathsWorkspace()), 'nx22');
  repo.cli('init');
  repo.commit();
  for (const [name, imported] of [
    ['one', 'extra'],
    ['other', 'deeper'],
  ]) {
    repo.git('switch', '-c', name, 'main');
    const files = {
      [`apps/api/src/${name}.ts`]: `import '@shop/${imported}';\n`,
      [`libs/${name}/project.json`]: { name },
    };
    repo.write(files).cli('graph', '--update');
    repo.commit();
  }
  repo.git('merge', 'one');
  expect(repo.attempt('graph', '--check')).toMatchObject({ code: 0 });
});
