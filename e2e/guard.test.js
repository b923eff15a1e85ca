// What `absentTasks` makes of a command that needs an absent project, and how the guard stays on.
const { spawn } = require('node:child_process');
const { sources } = require('./support/fixtures');
const { atTerminal, kitchen, ran, stopped } = require('./support/guard');
const { managerSandbox, member, rootFiles, withTool } = require('./support/managers');
const { until } = require('./support/sandbox');
const { testIf } = require('./support/versions');

const testAtTerminal = testIf(process.platform === 'linux');

describe('under npm', () => {
  let origin, installed;
  beforeAll(() => {
    const box = withTool(managerSandbox('npm'), 'lerna');
    const scripts = {
      wait: `node -e "process.on('SIGTERM',()=>{fs.writeFileSync('term.ran','');process.exit(9)});fs.writeFileSync('up.ran','');setTimeout(()=>{},60000)"`,
      look: 'cat; echo "$0 $NODE_OPTIONS"; no-such-program',
      own: 'npm test -w kettle',
      prelate: 'node pk/check.js',
      late: 'true',
      setup: 'npm ci --ignore-scripts && npm test --workspaces',
      postinstall: 'npm run check',
    };
    origin = box.origin().write({
      ...kitchen('npm', scripts, { postinstall: 'npm run node' }),
      'lerna.json': { version: '1.0.0' },
      'pk/kettle/fixtures/big': '',
      '.sparse/profiles/lean.json': {
        selections: [{ selector: '--to', argument: 'kettle' }],
        excludeFolders: ['pk/kettle/fixtures'],
      },
    });
    origin.must('npm', ['install', '--ignore-scripts']);
    origin.push();
    installed = origin.copiesOf('--to', 'kettle', '--install');
  });
  const choosing = (what) => {
    const repo = installed();
    repo.cli('checkout', '--absent-tasks', what);
    return repo;
  };
  const testLadle = (repo) => repo.run('npm', ['test', '-w', 'ladle']);

  test('a root script that reaches or names only what is here needs no question', () => {
    const repo = installed();
    expect(repo.must('npm', ['run', 'own']).output).not.toContain('monosparse');
    const codeWith = (...args) => repo.run('npm', ['run', 'check', '--', ...args]).code;
    expect([codeWith('pk/kettle/src'), codeWith('pk'), codeWith('pk/kettle', 'pk/ladle')]).toEqual([0, 1, 1]);
  });

  test('both commands of a stop work as they are printed', () => {
    const [borrow, skip] = installed()
      .run('npm', ['run', 'check', '--', 'a b'])
      .output.match(/monosparse (run|checkout) .*/g);
    expect(installed().must('sh', ['-c', borrow]).stdout).toContain('checked kettle,ladle,lid a b');
    expect(installed().must('sh', ['-c', `${skip} && npm run check`]).stdout).toContain('checked kettle,lid\n');
  });

  test('the cure for a pre script names the script that was asked for', () => {
    expect(installed().run('npm', ['run', 'late']).output).toContain('monosparse run -- npm run late\n');
  });

  test('the flag wins over the config, and a new worktree takes it along', () => {
    const repo = installed().write({ '.sparse/config.json': { absentTasks: 'skip' } });
    expect(testLadle(repo).code).toBe(0);
    repo.cli('checkout', '--absent-tasks', 'stop');
    repo.cli('checkout', '--to', 'lid');
    expect(testLadle(repo)).toMatchObject(stopped);
    const side = repo.box.fresh();
    choosing('skip').cli('worktree', 'add', side.root, '-b', 'side');
    expect([testLadle(side).code, ran(side)]).toEqual([0, []]);
    expect(side.at(side.gitDir()).read('../../info/exclude')).not.toContain('monosparse');
  });

  test('in a job the default is to borrow', () => {
    const job = origin.box.fresh().write({ 'dist/x': '' });
    job.cli('ci', '--url', origin.url, '--to', 'kettle');
    job.must('npm', ['test', '--workspaces']);
    expect(ran(job)).toEqual(['pk/kettle/test.ran', 'pk/ladle/test.ran']);
  });

  testAtTerminal('a terminal is asked, with the price, and a capital is remembered', async () => {
    const repo = installed();
    const refused = await atTerminal(repo, 'npm run check', '\r');
    expect(refused).toMatchObject({ ...stopped, questions: 1 });
    expect(refused.output).toContain('needs 1 project and 1 file more');
    const borrowed = await atTerminal(repo, 'npm run check', 'b');
    expect(borrowed).toMatchObject({ code: 0, output: expect.stringContaining('checked kettle,ladle,lid') });
    repo.cli('sync');
    expect(await atTerminal(repo, 'npm run check', 'S')).toMatchObject({ code: 0, questions: 1 });
    expect(repo.must('npm', ['run', 'check']).output).toMatch(/checked kettle,lid\n[^]*just what is here/);
  });

  testAtTerminal("a Git hook's script asks too, once", async () => {
    const repo = installed().write({
      '.git/hooks/pre-commit': '#!/bin/sh\n{ npm run check && npm run check; } 2>&1 | cat\n',
    });
    repo.write({ 'pk/kettle/src/mine.js': '' }).git('add', '-A');
    const result = await atTerminal(repo, 'git commit -m mine', 'b');
    expect(result).toMatchObject({
      code: 0,
      questions: 1,
      output: expect.stringContaining('checked kettle,ladle,lid'),
    });
    expect([repo.git('show', '--name-only', '--format='), repo.status()]).toEqual(['pk/kettle/src/mine.js', '']);
  });

  test('a root script keeps its input, output, options and exit code', () => {
    const look = (repo) => repo.run('sh', ['-c', 'echo typed | npm run -s look'], { NODE_OPTIONS: '--no-warnings' });
    const [full, sparse] = [look(origin), look(choosing('skip'))];
    expect([sparse.code, sparse.stdout, sparse.stderr.replace(/monosparse:.*\n/, '')]).toEqual([
      full.code,
      full.stdout,
      full.stderr,
    ]);
  });

  test('a signal reaches a root script as it would without the guard', async () => {
    const repo = choosing('skip');
    const { scripts } = JSON.parse(repo.read('package.json'));
    const env = { ...repo.box.env, npm_lifecycle_event: 'wait' };
    const child = spawn(repo.path('node_modules/.bin/sh'), ['-c', `exec ${scripts.wait}`], { cwd: repo.root, env });
    await until(() => repo.has('up.ran'));
    child.kill('SIGTERM');
    expect([await new Promise((resolve) => child.on('exit', resolve)), repo.has('term.ran')]).toEqual([9, true]);
  });

  test("a plain install runs the root's install script, and an absent member's own", () => {
    const repo = installed();
    expect(repo.must('npm', ['install', '--foreground-scripts']).output).toContain('checked kettle,lid');
    expect(ran(repo)).toEqual(['pk/ladle/node.ran']);
  });

  test('Lerna is stopped too, and run brings what it takes', () => {
    const repo = installed();
    const env = { NX_DAEMON: 'false' };
    expect(repo.run('lerna', ['run', 'test', '--scope', 'ladle'], env)).toMatchObject({
      code: 1,
      output: expect.stringContaining('monosparse run -- lerna run test --scope ladle'),
    });
    repo.must('monosparse', ['run', '--', 'lerna', 'run', 'test', '--scope', 'kettle'], env);
    expect([ran(repo), sources(repo)]).toEqual([['pk/kettle/test.ran'], ['kettle', 'lid']]);
  });

  test('under skip Lerna is told what to leave out', () => {
    const repo = choosing('skip');
    const { output } = repo.must('npx', ['-c', 'lerna run test'], { NX_DAEMON: 'false' });
    expect([ran(repo), output]).toEqual([['pk/kettle/test.ran'], expect.stringContaining('monosparse: ladle')]);
  });

  test('a member with an excluded folder is stopped until run brings the rest, or a variable allows it', () => {
    const repo = installed();
    repo.cli('checkout', '--profile', 'lean');
    const args = ['test', '-w', 'kettle'];
    expect(repo.run('npm', args)).toMatchObject({
      code: 1,
      output: expect.stringContaining('kettle is only partly checked out'),
    });
    repo.must('npm', args, { MONOSPARSE_ALLOW: '*' });
    repo.cli('run', '--', 'npm', ...args);
    expect(repo.has('pk/kettle/fixtures/big')).toBe(true);
  });

  test('the guard stands aside for a member that plain Git has brought, and where the config says so', () => {
    const repo = installed();
    repo.git('-c', 'core.hooksPath=none', 'sparse-checkout', 'add', 'pk/ladle');
    repo.must('npm', ['test', '-w', 'ladle']);
    const other = installed().write({ '.sparse/config.json': { scriptGuard: false } });
    other.cli('sync');
    expect([testLadle(other).output, other.json('doctor').guards]).toEqual([
      expect.not.stringContaining('monosparse'),
      [],
    ]);
  });

  test('it outlasts npm ci', () => {
    const repo = installed();
    repo.must('npm', ['ci', '--ignore-scripts']);
    expect(testLadle(repo)).toMatchObject(stopped);
  });

  test('it stays out of a folder that a script lists, and still outlasts an npm ci that a script runs', () => {
    const repo = installed();
    repo.commit({ 'list.js': "require('fs').readdirSync('pk');\n" });
    repo.cli('checkout', '--absent-tasks', 'skip');
    expect(repo.has('pk/node_modules')).toBe(false);
    repo.must('npm', ['run', 'setup']);
    expect([ran(repo), repo.has('node_modules/.bin/sh')]).toEqual([['pk/kettle/test.ran'], true]);
  });

  test('doctor sees what git clean has wiped, and the next Git command puts it back too', () => {
    const repo = installed();
    repo.git('clean', '-xdfq');
    const finding = expect.objectContaining({ check: 'guard', severity: 'problem', fixed: true });
    expect(repo.json('doctor', '--fix').findings).toContainEqual(finding);
    expect(testLadle(repo)).toMatchObject(stopped);
    repo.git('clean', '-xdfq');
    repo.git('status');
    expect(testLadle(repo)).toMatchObject(stopped);
  });

  test('a member that has left is guarded even if the command was killed before it could say so', () => {
    const repo = installed();
    const kill = `const fs = require('fs'), real = fs.writeFileSync;
      fs.writeFileSync = (file, ...rest) => (/guard.json/.test(file) ? process.kill(process.pid, 9) : real(file, ...rest));`;
    repo.box.write({ 'kill.js': kill });
    const env = { NODE_OPTIONS: `--require ${repo.box.path('kill.js')}` };
    expect([repo.run('monosparse', ['checkout', '--no-profile'], env).code, sources(repo)]).toEqual([
      'SIGKILL',
      ['lid'],
    ]);
    expect(repo.run('npm', ['test', '-w', 'kettle']).output).toContain('kettle is not checked out');
  });

  test("the files of an earlier release's guard are replaced", () => {
    const repo = installed();
    const signed = `#\n# monosparse wrote this, to stop the scripts of packages that are not checked out.\n`;
    const old = {
      'pk/ladle/.yarnrc': `${signed}script-shell "/gone/sh"\n`,
      'pk/ladle/node_modules/.bin/sh': `${signed}exit 0\n`,
      'pk/ladle/README.not checked out, use monosparse run/.npmignore': { link: '../package.json/absent' },
    };
    repo.write({ '.git/monosparse/script-guard': null, 'pk/ladle/README.not checked out, use monosparse run': null });
    repo.write({ ...old, '.git/monosparse/script-guard/files.json': { version: 1, files: Object.keys(old) } });
    repo.git('status');
    expect([
      repo.must('find', ['pk/ladle', '-type', 'l', '-o', '-name', '.yarnrc', '-o', '-name', 'sh']).stdout,
      repo.status(),
    ]).toEqual(['', '']);
    expect(testLadle(repo)).toMatchObject(stopped);
  });

  test("a dependency's housekeeping script is stopped where it lacks what it names, and its test runs", () => {
    const repo = installed();
    repo.cli('disable');
    repo.commit({
      'rules/a/x': '',
      'pk/kettle/package.json': { ...JSON.parse(repo.read('pk/kettle/package.json')), dependencies: { ladle: '*' } },
      'pk/ladle/package.json': {
        name: 'ladle',
        version: '1.0.0',
        scripts: { test: 'ls src', lint: 'ls ../../rules/a' },
      },
    });
    repo.cli('checkout', '--to', 'kettle');
    expect([repo.has('rules'), testLadle(repo).code, repo.run('npm', ['run', 'lint', '-w', 'ladle'])]).toMatchObject([
      false,
      0,
      { code: 1, output: expect.stringContaining('ladle is checked out without what housekeeping needs') },
    ]);
    repo.cli('run', '--', 'npm', 'run', 'lint', '-w', 'ladle');
  });

  test('each worktree has its own guard', () => {
    const repo = installed();
    const side = repo.box.fresh();
    repo.cli('worktree', 'add', side.root, '-b', 'side', '--no-profile', '--to', 'ladle', '--install');
    side.must('npm', ['test', '-w', 'ladle']);
    expect(side.run('npm', ['test', '-w', 'kettle']).output).toContain('kettle is not checked out');
    expect([testLadle(repo), repo.status(), side.status()]).toMatchObject([stopped, '', '']);
  });

  test.each([
    ['.git/hooks', undefined],
    ['.githooks', '.githooks'],
  ])("a failure of the team's hook in %s names the cure, once", (folder, hooksPath) => {
    const repo = installed().write({
      [`${folder}/pre-push`]:
        '#!/bin/sh\ntrap "echo trapped" EXIT\nread ref rest; echo $1 $ref; node pk/check.js | grep ladle\n',
    });
    if (hooksPath) repo.git('config', 'core.hooksPath', hooksPath);
    if (hooksPath) repo.cli('sync');
    repo.commit({ 'pk/kettle/src/mine.js': '' });
    const push = ['push', '--dry-run', 'origin', 'HEAD'];
    expect(repo.run('git', push)).toMatchObject({
      code: 1,
      stdout: 'origin HEAD\ntrapped\n',
      stderr: expect.stringMatching(/^monosparse: .* pre-push hook failed, run: monosparse run -- git push\nerror/),
    });
    repo.cli('run', '--', 'git', ...push);
  });
});

describe('under pnpm and Turborepo', () => {
  function originWith(scripts, more = {}) {
    const origin = managerSandbox('pnpm').origin();
    const files = { ...kitchen('pnpm', scripts), ...member('pk/whisk', { scripts: { test: 'touch test.ran' } }) };
    files['package.json'].packageManager = 'pnpm@10.34.10';
    origin
      .write({
        ...files,
        'turbo.json': { tasks: { test: { outputs: ['test.ran'] }, list: { outputs: ['list.ran'] } } },
        ...more,
      })
      .must('pnpm', ['install', '--ignore-scripts']);
    origin.push();
    return origin;
  }
  const ALL = ['pk/kettle/test.ran', 'pk/ladle/test.ran', 'pk/whisk/test.ran'];

  testAtTerminal('the members of one command share one question, at which it is too late to borrow', async () => {
    const repo = originWith({}).clone('--to', 'kettle', '--install');
    const result = await atTerminal(repo, 'pnpm -r test', 's');
    expect([result.code, result.questions, ran(repo)]).toEqual([0, 1, ['pk/kettle/test.ran']]);
    expect(result.output).toMatch(/needs 2 projects and 2 files more\.\s+s {2}skip/);
    repo.cli('checkout', '--absent-tasks', 'borrow');
    expect(repo.run('pnpm', ['-r', 'test'])).toMatchObject({
      code: 1,
      output: expect.stringContaining('run -- pnpm -r test'),
    });
    repo.must('pnpm', ['--filter', 'ladle', 'test']);
    expect(sources(repo)).toEqual(['kettle', 'ladle', 'lid']);
  });

  test('a skipped task is never cached as a success', () => {
    const repo = originWith({ all: 'echo first && turbo run test' }).clone(
      '--to',
      'kettle',
      '--absent-tasks',
      'skip',
      '--install',
    );
    expect(repo.must('pnpm', ['all']).output.match(/monosparse: .*/g)).toEqual([
      expect.stringContaining('ladle, whisk'),
    ]);
    // No front stands before a Turborepo from outside the workspace that is started by hand.
    expect(repo.run('turbo', ['run', 'test'])).toMatchObject({
      code: 1,
      output: expect.stringContaining('monosparse run --only-present -- turbo run test'),
    });
    expect(ran(repo)).toEqual(['pk/kettle/test.ran']);
    repo.cli('disable');
    repo.must('pnpm', ['all']);
    expect(ran(repo)).toEqual(ALL);
  });

  test('a result that was made while a file was absent is not served once it is there', () => {
    const lister = { scripts: { list: 'ls $(echo ../..) >list.ran' } };
    const origin = originWith({ list: 'turbo run list' }, { ...member('pk/lister', lister), 'locales/de.json': {} });
    const repo = origin.clone('--to', 'lister', '--install');
    repo.must('pnpm', ['run', 'list']);
    expect(repo.must('pnpm', ['run', 'list']).output).toContain('cache hit');
    repo.cli('checkout', '--folder', 'locales');
    repo.must('pnpm', ['run', 'list']);
    expect(repo.read('pk/lister/list.ran')).toContain('locales');
  });

  test.each(['pnpm -r test', 'turbo run test'])(
    "our install passes over absent members in the root's %s",
    (postinstall) => {
      expect(ran(originWith({ postinstall }).clone('--to', 'kettle', '--install'))).toEqual(['pk/kettle/test.ran']);
    },
  );

  test('Turborepo can search and hash the folders of guarded members, and builds a dependency without its fixtures', () => {
    const origin = managerSandbox('pnpm').origin();
    const fixtures = Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`lib/pot/fixtures/${index}`, '']));
    origin
      .write({
        ...rootFiles('pnpm', ['pk/**', 'lib/*'], { packageManager: 'pnpm@10.34.10' }),
        ...member('pk/kettle', { scripts: { build: 'touch build.ran' }, dependencies: { pot: 'workspace:*' } }),
        ...member('pk/ladle'),
        ...member('lib/pot', { scripts: { build: 'touch build.ran', test: 'touch test.ran' } }),
        ...fixtures,
        'turbo.json': { tasks: { build: { dependsOn: ['^build'], inputs: ['**/*'] }, test: {} } },
      })
      .must('pnpm', ['install']);
    origin.push();
    const repo = origin.clone('--to', 'kettle', '--lean', '--install');
    repo.must('pnpm', ['exec', 'turbo', 'run', 'build', '--filter=kettle']);
    expect(repo.run('pnpm', ['exec', 'turbo', 'run', 'test']).output).toContain('pot is checked out without');
    expect([ran(repo), repo.status()]).toEqual([['lib/pot/build.ran', 'pk/kettle/build.ran'], '']);
    for (const folder of ['pk/ladle', 'lib/pot']) expect(repo.at(folder).run('pnpm', ['pack']).code).not.toBe(0);
  });
});
