// No Rush operation runs on a skeleton, and none that did passes for the real thing.
const { rushFiles, selecting, sources } = require('./support/fixtures');
const { RUSH_CONFIG, rushSandbox, rushVersion } = require('./support/rush');
const { EVERY_VERSION, testIf } = require('./support/versions');

const BUILD =
  "const fs = require('fs');\nfs.mkdirSync('dist', { recursive: true });\nfs.writeFileSync('dist/out', fs.readdirSync('.', { recursive: true }).filter((file) => file.startsWith('src/')).sort().join());\n";
const WHOLE_LIB = 'src/de,src/de/words,src/index.js';

function workspace(set, more) {
  const manifest = {
    scripts: { build: 'node build.js', '_phase:check': 'node build.js' },
    devDependencies: { ms: '2.1.3' },
  };
  const project = (name, deps) => ({ folder: `libs/${name}`, deps, manifest, shouldPublish: true });
  return {
    ...rushFiles(
      { app: project('app', ['lib']), lib: project('lib'), other: project('other') },
      { rushVersion: rushVersion(set) },
    ),
    ...Object.fromEntries(['app', 'lib', 'other'].map((name) => [`libs/${name}/build.js`, BUILD])),
    ...RUSH_CONFIG,
    'libs/lib/src/de/words': '',
    'common/sparo-profiles/lean.json': { ...selecting('--to', 'app'), excludeFolders: ['libs/lib/src/de'] },
    ...more,
  };
}

const CACHED = {
  'common/config/rush/build-cache.json': { buildCacheEnabled: true, cacheProvider: 'local-only' },
  'libs/lib/config/rush-project.json': { operationSettings: [{ operationName: 'build', outputFolderNames: ['dist'] }] },
};

describe.each(['rush', 'rush-old'])('under the plugin and %s', (set) => {
  const isWhole = set === 'rush' || EVERY_VERSION;
  let origin, repo;
  beforeAll(() => {
    origin = rushSandbox(set).origin(
      workspace(set, {
        ...CACHED,
        'common/config/rush/deploy.json': {
          deploymentProjectNames: ['lib'],
          projectSettings: [{ projectName: 'lib', additionalProjectsToInclude: ['other'] }],
        },
        'common/config/rush/command-line.json': {
          phases: [{ name: '_phase:check' }],
          commands: [
            {
              commandKind: 'phased',
              name: 'inspect',
              summary: 'Inspect',
              phases: ['_phase:check'],
              enableParallelism: true,
            },
          ],
        },
      }),
    );
    origin.cli('init', '--package', process.env.E2E_TARBALL);
    origin.must('rush', ['update']);
    origin.push();
    repo = origin.clone('--profile', 'lean');
    repo.must('rush', ['install', '--to', 'app']);
  });

  // The names of the hooks for a phased command have changed between releases.
  test.each(['build', ...(isWhole ? ['inspect', 'publish --include-all --pack', 'version --bump', 'deploy'] : [])])(
    'rush %s stops before it does anything',
    (line) => {
      expect(repo.run('rush', line.split(' '))).toMatchObject({
        code: 1,
        output: expect.stringMatching(`other(, lib)? (is|are) not checked out[^]*monosparse run -- rush ${line}`),
      });
      expect([repo.has('libs/lib/dist'), repo.status()]).toEqual([false, '']);
    },
  );

  testIf(isWhole)('rushx stops in an absent project, and runs in a present one', () => {
    expect(repo.at('libs/other').run('rushx', ['build'])).toMatchObject({
      code: 1,
      output: expect.stringContaining('monosparse: other is not checked out'),
    });
    repo.at('libs/app').must('rushx', ['build']);
    expect([repo.has('libs/other/dist'), repo.has('libs/app/dist'), repo.status()]).toEqual([false, true, '']);
  });

  testIf(isWhole)('what Rush prints for programs stays clean, and a summary has no line about the guard', () => {
    expect(JSON.parse(repo.must('rush', ['list', '--json']).stdout).projects).toHaveLength(3);
    expect(repo.json('status').unguarded).toBeNull();
  });

  // Newer Rush runs a plugin's command in another way, which rush-plugin.test.js covers.
  if (set === 'rush-old') {
    test("a command of the plugin gets its words past the shell, and its failure is Rush's", () => {
      expect([repo.run('rush', ['sparse-checkout', '--to', 'a;touch${IFS}pwned']), repo.status()]).toMatchObject([
        { code: 1, output: expect.stringContaining('no project "a;touch${IFS}pwned"') },
        '',
      ]);
    });
  }

  test('a project with an excluded folder is built but never cached, and --only-present names the rest', () => {
    expect(repo.cli('run', '--only-present', '--', 'rush', 'build').stderr).toMatch(/Left out.*: other\n/);
    expect([
      repo.read('libs/lib/dist/out'),
      repo.has('libs/other/dist'),
      repo.has('common/temp/build-cache') ? repo.at('common/temp/build-cache').files() : [],
    ]).toEqual(['src/index.js', false, []]);
  });

  testIf(isWhole)('under skip, plain rush builds what is here, and under borrow all', () => {
    repo.must('rush', ['sparse-checkout', '--absent-tasks', 'skip']);
    expect(repo.must('rush', ['rebuild']).stderr).toContain('other is not checked out, so "rush rebuild" ran on just');
    expect(repo.has('libs/other/dist')).toBe(false);
    expect(repo.run('rush', ['deploy']).output).toContain('"rush deploy" was stopped');
    repo.cli('checkout', '--absent-tasks', 'borrow');
    repo.must('rush', ['build', '--to', 'other']);
    expect(repo.read('libs/other/dist/out')).toBe('src/index.js');
    repo.cli('checkout', '--absent-tasks', 'ask');
  });

  testIf(isWhole)('run borrows, installs and builds as a full checkout does', () => {
    repo.cli('run', '--', 'rush', 'build');
    expect([
      repo.read('libs/lib/dist/out'),
      repo.read('libs/other/dist/out'),
      repo.has('libs/other/node_modules/ms'),
    ]).toEqual([WHOLE_LIB, 'src/index.js', true]);
    repo.cli('sync');
    expect(sources(repo)).toEqual(['app', 'lib']);
  });
});

describe('without the plugin', () => {
  let repo, restore;
  beforeAll(() => {
    repo = rushSandbox('rush').origin(workspace('rush'));
    repo.must('rush', ['update']);
    restore = repo.box.checkpoint();
  });
  afterEach(() => restore());

  test.each([
    ['records', {}],
    ['local cache', CACHED],
  ])("a project that comes in is built anew, whatever Rush's %s say", (_, more) => {
    repo.commit(more);
    expect(repo.cli('checkout', '--profile', 'lean').stdout).not.toContain('No guard');
    expect(repo.run('rush', ['build'])).toMatchObject({
      code: 1,
      output: expect.stringContaining('monosparse run -- rush build'),
    });
    expect(repo.has('libs/other/dist')).toBe(false);
    repo.must('rush', ['build'], { MONOSPARSE_ALLOW: '*' });
    repo.cli('checkout', '--no-profile', '--to', 'lib', '--to', 'other');
    repo.must('rush', ['build', '--to', 'lib', '--to', 'other']);
    expect([repo.read('libs/lib/dist/out'), repo.read('libs/other/dist/out')]).toEqual([WHOLE_LIB, 'src/index.js']);
  });

  test("audit builds with the installed packages and past Rush's cache, and finds a read that nothing declares", () => {
    const reading = `${BUILD}require('ms');\nfs.writeFileSync('dist/notes', String(fs.existsSync(require('./src/where'))));\n`;
    repo.commit({
      ...CACHED,
      'libs/app/config/rush-project.json': CACHED['libs/lib/config/rush-project.json'],
      'libs/app/build.js': reading,
      'libs/app/src/where.js': "module.exports = '../../' + ['notes'].join();\n",
      'notes/file': '',
    });
    repo.must('rush', ['build', '--to', 'app']);
    const { code, stdout } = repo.attempt('audit', '--json', '--to', 'app', '--', 'rush', 'build', '--to', 'app');
    expect({ code, ...JSON.parse(stdout) }).toMatchObject({
      code: 4,
      exitCodes: { sparse: 0, full: 0 },
      files: ['libs/app/dist/notes'],
      folders: ['notes'],
      varying: [],
    });
  });
});
