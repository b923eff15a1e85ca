// No Nx task runs on a skeleton: the plugin stops it, and `run` brings its project in.
const { sources } = require('./support/fixtures');
const { install, installedNx, nx, nxSandbox, nxScript, pathsWorkspace, tasksOf, tryNx } = require('./support/nx');
const { releases, testIf } = require('./support/versions');

/** Each task notes that it ran, and on which files. */
function workspace() {
  const files = {
    ...pathsWorkspace(),
    'tools/note.js':
      "const fs = require('fs');\nfs.mkdirSync('dist', { recursive: true });\nfs.writeFileSync(`dist/${process.env.NX_TASK_TARGET_PROJECT}.ran`, fs.readdirSync(process.argv[2]).join());\n",
  };
  for (const [name, project] of Object.entries(files).filter(([file]) => file.endsWith('/project.json'))) {
    project.targets = { note: { command: `node tools/note.js ${name.replace('/project.json', '')}` } };
  }
  files['apps/api/project.json'].targets['nx-release-publish'] = files['apps/api/project.json'].targets.note;
  return {
    ...files,
    'project.json': { name: 'root', targets: { top: { command: 'node tools/note.js .' } } },
    'apps/api/package.json': { name: 'api', version: '1.0.0' },
    'nx.json': { defaultBase: 'main', release: { projects: ['api'] }, plugins: ['./tools/infer.js'] },
    // It makes a project, or a target of one, from a file that no skeleton holds.
    'tools/infer.js': `exports.createNodes = exports.createNodesV2 = ['**/src/*.go', (files) => files.map((file) => {
      const root = file.replace(/.src.*/, '');
      const vet = { command: 'node tools/note.js ' + root };
      return [file, { projects: { [root]: { name: root.replace(/.*\\//, ''), targets: { vet } } } }];
    })];`,
    'apps/api/src/main.go': '',
    'services/mail/docs/index.md': '',
    'services/mail/src/main.go': '',
  };
}

const UTIL = { 'libs/util/src/index.ts': "export const util = 'changed';\n" };
const ran = (repo) =>
  Object.fromEntries(
    (repo.has('dist') ? repo.at('dist').files() : []).map((file) => [file.slice(0, -4), repo.read(`dist/${file}`)]),
  );

// Nx 20 tells a plugin less than later releases do, so the guard takes another way there.
describe.each([...releases('nx24', 'nx22'), 'nx20'])('%s', (set) => {
  let origin, copied;
  beforeAll(() => {
    origin = install(nxSandbox().origin(workspace()), set);
    origin.cli('init');
    origin.push();
    copied = origin.copiesOf('--profile', 'web');
  });
  const cloned = () => install(copied(), set);

  function expectStop(folder, repo, args, project, env) {
    const { code, output } = tryNx(folder, args, env);
    expect({ code, output, ran: ran(repo) }).toEqual({
      code: 1,
      output: expect.stringMatching(
        `${project}[\\w, ]* (is|are) (not|only partly) checked out[^]*monosparse run -- nx ${args[0]}`,
      ),
      ran: {},
    });
  }

  test('a run with a task of an absent project stops before its first task', () => {
    const repo = cloned().write(UTIL);
    expectStop(repo, repo, ['affected', '-t', 'note'], 'api');
    // Until the next sync, which would bring the awaited project in.
    const web = JSON.parse(repo.read('apps/web/project.json'));
    web.targets.all = { command: 'true', dependsOn: ['note', { projects: ['api'], target: 'note' }] };
    repo.write({ 'apps/web/project.json': web });
    expectStop(repo, repo, ['run', 'web:all'], 'api', { NX_ISOLATE_PLUGINS: 'true' });
    expectStop(repo, repo, ['release', 'publish'], 'api');
    if (set !== 'nx24') return;
    expectStop(repo, repo, ['run-many', '-t', 'note', '--exclude', 'api'], 'deeper, extra');
    expectStop(repo, repo, ['top', 'root'], 'root');
  });

  testIf(set === 'nx24')('projects and targets that a plugin infers from absent files are there, and stop', () => {
    const repo = cloned();
    expect(tasksOf(repo, ['run-many', '-t', 'vet'])).toEqual(['api:vet', 'mail:vet']);
    expectStop(repo, repo, ['run-many', '-t', 'vet'], 'api, mail');
    if (set !== 'nx24') return;
    repo.cli('run', '--', 'nx', 'run-many', '-t', 'vet');
    expect(ran(repo)).toEqual({ api: expect.stringContaining('src'), mail: 'docs,src' });
  });

  testIf(set === 'nx24')('nx exec stops before it runs in an absent project', () => {
    const repo = cloned();
    const command = ['--', 'touch', 'exec.ran'];
    expectStop(repo, repo, ['exec', '--projects=web,api', ...command], 'api', {
      NX_ISOLATE_PLUGINS: String(set === 'nx22'),
    });
    nx(repo, ['exec', '--projects=util', ...command]);
    expect(repo.files().filter((file) => file.endsWith('exec.ran'))).toEqual(['libs/util/exec.ran']);
  });

  test('with the daemon too, and a run of present projects goes on', () => {
    const repo = cloned();
    const env = { NX_DAEMON: 'true', NX_ISOLATE_PLUGINS: 'true' };
    try {
      nx(repo.write({ 'libs/lazy/src/index.ts': '' }), ['affected', '-t', 'note'], env);
      expect(Object.keys(ran(repo))).toEqual(['lazy', 'web']);
      repo.write({ dist: null }).commit(UTIL);
      const based = { ...env, NX_BASE: 'HEAD~' };
      // The daemon of Nx 20 tells a plugin nothing until the run is over, and only Linux shows the command.
      if (set === 'nx20' && process.platform !== 'linux') {
        return expect(tryNx(repo, ['affected', '-t', 'note'], based)).toMatchObject({
          code: 1,
          output: expect.stringContaining('api is not checked out'),
        });
      }
      expectStop(repo, repo, ['affected', '-t', 'note'], 'api', based);
      const { code } = repo.at('apps/api').run(process.execPath, [nxScript(repo), 'note'], env);
      expect([code, process.platform === 'linux' ? ran(repo) : {}]).toEqual([1, {}]);
    } finally {
      tryNx(repo, ['daemon', '--stop'], env);
    }
  });

  test('an nx that is started past node_modules/.bin is guarded, under the daemon too, and runs what is here', () => {
    const repo = cloned();
    const env = { NX_DAEMON: 'true' };
    const exec = (name) =>
      repo.run(process.execPath, [installedNx(repo), 'exec', `--projects=${name}`, '--', 'touch', 'exec.ran'], env);
    try {
      repo.git('status');
      expect([exec('util'), exec('api')]).toMatchObject([
        { code: 0 },
        { code: 1, stderr: expect.stringContaining('monosparse run -- nx exec') },
      ]);
      expect(repo.files().filter((file) => file.endsWith('exec.ran'))).toEqual(['libs/util/exec.ran']);
      expect(repo.status()).not.toContain('.nx');
    } finally {
      tryNx(repo, ['daemon', '--stop'], env);
    }
  });

  // `run` asks Nx for the tasks as the guard does, so the oldest and the newest form of the answer are enough.
  if (set === 'nx22') return;

  testIf(set === 'nx24')('run gives the result of a full checkout, and --only-present names the rest', () => {
    const [repo, full] = [cloned().write(UTIL), install(origin.gitClone(), set).write(UTIL)];
    expect(repo.cli('run', '--only-present', '--', 'nx', 'affected', '-t', 'note', '--exclude', 'ui').stderr).toMatch(
      /Left out.*: api\n/,
    );
    expect(Object.keys(ran(repo))).toEqual(['util', 'web']);
    nx(full, ['affected', '-t', 'note']);
    repo.cli('run', '--', 'nx', 'affected', '-t', 'note');
    expect([ran(repo), sources(repo)]).toEqual([ran(full), ['api', 'lazy', 'ui', 'util', 'web']]);
  });

  if (set !== 'nx24') return;

  test('a command that starts with a flag stops before its first task too', () => {
    const repo = cloned();
    expectStop(repo, repo, ['--verbose', 'note', 'api'], 'api');
  });

  test('run borrows for a command that starts with a flag', () => {
    const repo = cloned();
    repo.cli('run', '--', 'nx', '--no-cloud', 'run-many', '-t', 'note', '-p', 'api');
    expect([Object.keys(ran(repo)), sources(repo)]).toEqual([['api'], ['api', 'lazy', 'ui', 'util', 'web']]);
  });

  test('a run whose tasks cannot be known beforehand fails afterwards', () => {
    const { code, output } = cloned().run('sh', [
      '-c',
      'echo libs/util/src/index.ts | node_modules/.bin/nx affected -t note --stdin',
    ]);
    expect([code, output]).toEqual([1, expect.stringContaining('api is not checked out')]);
  });

  test('with no plugin, run still has every task that nx affected finds in a full clone', () => {
    const repo = cloned();
    repo.commit({ 'nx.json': { defaultBase: 'HEAD' }, '.sparse/graph.json': null });
    repo.write(UTIL).cli('run', '--', 'nx', 'affected', '-t', 'note');
    expect(Object.keys(ran(repo))).toEqual(['api', 'ui', 'util', 'web']);
  });

  test('a graph file in format 2, which has no targets, still plans, but fails the check and is not trusted', () => {
    const repo = cloned();
    const { facts } = JSON.parse(repo.read('.sparse/graph.json'));
    repo.commit({
      '.sparse/graph.json': { version: 2, facts: facts.filter((fact) => !/^(target|settings) /.test(fact)) },
    });
    expect(repo.attempt('graph', '--check').code).toBe(4);
    const args = ['run-many', '-t', 'vet'];
    for (const { code, output } of [tryNx(repo, args), typed(repo, args)]) {
      expect([code, output]).toEqual([1, expect.stringContaining('monosparse graph --update')]);
    }
    expect(repo.json('plan', '--no-profile', '--to', 'api').projects).toEqual(['api', 'util']);
    repo.cli('graph', '--update');
    expect(JSON.parse(repo.read('.sparse/graph.json'))).toEqual({ version: 4, facts });
  });

  test('a graph file in format 3, which has no settings of targets, passes the check and has its targets', () => {
    const repo = cloned();
    const { facts } = JSON.parse(repo.read('.sparse/graph.json'));
    repo.commit({ '.sparse/graph.json': { version: 3, facts: facts.filter((fact) => !fact.startsWith('settings ')) } });
    repo.cli('graph', '--check');
    expect(tasksOf(repo, ['run-many', '-t', 'vet'])).toEqual(['api:vet', 'mail:vet']);
  });

  /** As a script or npx starts it, once the guard has seen the install. */
  function typed(repo, args, env) {
    repo.git('status');
    return repo.run(repo.path('node_modules/.bin/nx'), args, { NX_ISOLATE_PLUGINS: 'true', ...env });
  }

  test('under skip a run leaves the absent tasks out, and under borrow it has them', () => {
    const repo = cloned();
    repo.cli('checkout', '--absent-tasks', 'skip');
    const args = ['run-many', '-t', 'note', '-p', 'api,util'];
    expect([typed(repo, args), Object.keys(ran(repo))]).toMatchObject([
      { code: 0, stderr: expect.stringContaining('api is not checked out, so "nx run-many" ran on just what is here') },
      ['util'],
    ]);
    expect(tryNx(repo, args, { NX_ISOLATE_PLUGINS: 'true' }).output).toContain('monosparse run --only-present -- nx');
    repo.cli('checkout', '--absent-tasks', 'borrow');
    expect([typed(repo, args).code, ran(repo).api]).toEqual([0, expect.stringContaining('src')]);
  });

  test('exec, generators and migrations stop under the daemon too', () => {
    const repo = cloned();
    const env = { NX_DAEMON: 'true' };
    try {
      expect(typed(repo, ['show', 'projects'], env).code).toBe(0);
      for (const line of ['exec -- touch exec.ran', 'g @nx/js:library libs/new', 'migrate --run-migrations']) {
        const stop = { code: 1, stderr: expect.stringContaining(`monosparse run -- nx ${line}`) };
        expect(typed(repo, line.split(' '), env)).toMatchObject(stop);
      }
      expect([repo.status(), repo.files().filter((file) => file.endsWith('.ran'))]).toEqual(['', []]);
    } finally {
      tryNx(repo, ['daemon', '--stop'], env);
    }
  });

  test('with no plugin, the nx of the workspace stops where it could miss a project, and disable restores its link', () => {
    const repo = cloned();
    repo.commit({ 'nx.json': { defaultBase: 'HEAD' }, '.sparse/graph.json': null });
    expect(repo.cli('sync').stdout).not.toContain('No guard');
    expect([typed(repo.write(UTIL), ['affected', '-t', 'note']).code, ran(repo)]).toEqual([1, {}]);
    expect([typed(repo, ['note', 'web']).code, Object.keys(ran(repo))]).toEqual([0, ['web']]);
    repo.cli('checkout', '--absent-tasks', 'skip');
    expect([typed(repo, ['run-many', '-t', 'note']).code, Object.keys(ran(repo))]).toEqual([
      0,
      ['lazy', 'ui', 'util', 'web'],
    ]);
    repo.cli('disable');
    expect(repo.must('find', ['node_modules/.bin', '-type', 'f']).stdout).toBe('');
  });

  test('with no graph file, install completes a checkout for which a plain install has brought Nx', () => {
    origin.branch('bare', { 'nx.json': {}, '.sparse/graph.json': null });
    const repo = origin.box.fresh();
    expect(origin.box.attempt('clone', origin.url, repo.root, '-b', 'bare', '--to', 'api').code).toBe(1);
    repo.write({ node_modules: null });
    install(repo, set).cli('install');
    expect(sources(repo)).toEqual(['api', 'util']);
    expect(repo.cli('checkout', 'main').stderr).not.toContain('no graph file');
  });

  test('a selected project with an excluded folder runs, but is not published', () => {
    const repo = cloned().write({
      '.sparse/profiles/lean.json': {
        selections: [{ selector: '--to', argument: 'api' }],
        excludeFolders: ['apps/api/src'],
      },
    });
    repo.cli('checkout', '--profile', 'lean');
    expectStop(repo, repo, ['release', 'publish'], 'api');
    nx(repo, ['note', 'api']);
    expect(Object.keys(ran(repo))).toEqual(['api']);
  });

  test('a project that was moved or renamed without its absent parts is reported', () => {
    const repo = cloned();
    expect(repo.json('status').warnings).toEqual([]);
    repo.must('mv', ['libs/util', 'libs/basics']);
    repo.write({ 'libs/basics/project.json': { name: 'basics' }, 'libs/extra/project.json': { name: 'renamed' } });
    const BOTH = /extra was moved, renamed or removed while some of its files[^]*util was moved[^]*its dependents api/;
    expect(repo.cli('status').stderr).toMatch(BOTH);
    expect(repo.attempt('doctor')).toMatchObject({ code: 4, stdout: expect.stringMatching(BOTH) });
    expect(repo.attempt('sync').stderr).toMatch(BOTH);
  });
});
