// `audit` finds what no reader can: a path that is worked out as the command runs.
const { shop } = require('./support/fixtures');
const { install, nxSandbox, pathsWorkspace } = require('./support/nx');
const { Sandbox, until } = require('./support/sandbox');

const FS = "const fs = require('fs');\n";
const COMPUTED = "['do' + 'cs', 'gui' + 'de'].join('/')";
const PROFILE = 'common/sparo-profiles/web.json';
const cloned = (script) =>
  new Sandbox()
    .origin({
      ...shop(),
      'apps/web/src/task.js': FS + script,
      [PROFILE]: '{\n  // Ours.\n  "selections": [{ "selector": "--to", "argument": "web" }]\n}\n',
    })
    .clone('--profile', 'web');
function audited(repo, ...flags) {
  const { code, stdout } = repo.attempt('audit', '--json', ...flags, '--', 'node', 'apps/web/src/task.js');
  return { code, ...JSON.parse(stdout) };
}

test('a test that reads by a computed path: the folder is named, nothing is touched, and --fix mends the profile', () => {
  const repo = cloned(
    `fs.writeFileSync('node_modules/pkg/index.js', 'spoilt');\nfs.readFileSync(${COMPUTED} + '/start.md');`,
  );
  repo.write({ 'node_modules/pkg/index.js': 'mine', 'apps/web/src/page.js': 'edited' });
  const before = repo.snapshot();
  expect(audited(repo)).toMatchObject({ code: 4, exitCodes: { sparse: 1, full: 0 }, folders: ['docs/guide'], runs: 3 });
  expect([repo.snapshot(), repo.read('node_modules/pkg/index.js')]).toEqual([before, 'mine']);
  expect(audited(repo, '--fix')).toMatchObject({ fixed: PROFILE });
  expect(repo.read(PROFILE)).toMatch(/\/\/ Ours[^]*"includeFolders": \[\s*"docs\/guide"/);
  expect(audited(repo)).toMatchObject({ code: 0, ok: true, runs: 2 });
});

test('a build that silently lacks files, beside a file that varies; with no profile the config is mended', () => {
  const repo = cloned(
    `fs.writeFileSync('time', String(process.hrtime.bigint()));\nfs.writeFileSync('out', process.cwd() + fs.existsSync(${COMPUTED}));`,
  );
  expect(audited(repo, '--no-profile', '--to', 'web', '--fix')).toMatchObject({
    code: 4,
    files: ['out'],
    varying: ['time'],
    folders: ['docs/guide'],
  });
  expect(JSON.parse(repo.read('.sparse/config.json'))).toEqual({ skeletonFolders: ['docs/guide'] });
  expect(audited(repo)).toMatchObject({
    code: 0,
    varying: ['time'],
    folders: [],
    warnings: [expect.stringContaining('varies by itself')],
  });
});

test('an exit code that varies, a command that always fails, and one that minds sparseness blame no folder', () => {
  const repo = cloned('');
  const withScript = (script) => audited(repo.write({ 'apps/web/src/task.js': FS + script }));
  const counter = JSON.stringify(repo.box.path('count'));
  expect(withScript(`fs.appendFileSync(${counter}, 'x');\nprocess.exit(fs.statSync(${counter}).size);`)).toMatchObject({
    code: 1,
    error: { message: expect.stringContaining('varies by itself') },
  });
  expect(withScript('process.exit(7);')).toMatchObject({
    code: 0,
    warnings: [expect.stringContaining('fails in the full tree too')],
  });
  expect(withScript("process.exit(+fs.existsSync('.git/info/sparse-checkout'));")).toMatchObject({
    code: 4,
    folders: [],
  });
});

test("Git sees the staged work in the scratch tree, and moves none of the user's refs; an interruption leaves no tree behind", async () => {
  const repo = cloned('').write({ 'apps/web/src/page.js': 'staged', 'apps/web/src/new.js': '' });
  repo.git('add', '--all');
  const before = repo.snapshot();
  const script = 'git commit -m x && test -z "$(git status --porcelain)" && git branch new origin/main';
  expect(repo.cli('audit', '--', 'sh', '-c', script).stdout).toContain('exits with 0 in both');
  expect(repo.snapshot()).toEqual(before);
  const temp = repo.box.write({ 'temp/keep': '' }).at('temp');
  const started = repo.start(['audit', '--', 'sh', '-c', 'touch "$0"; exec sleep 60', repo.box.path('began')], {
    TMPDIR: temp.root,
  });
  await until(() => repo.box.has('began'));
  process.kill(started.pid, 'SIGTERM');
  expect([(await started.done).code, temp.files()]).toEqual([143, ['keep']]);
});

test("Nx's cache does not hide an undeclared input", () => {
  const files = pathsWorkspace();
  files['apps/web/project.json'].targets.test = { command: 'node apps/web/src/test.js', cache: true };
  files['apps/web/src/test.js'] =
    `${FS}fs.readFileSync(['design', 'drafts', 'idea.txt'].reduce((a, b) => a + '/' + b));`;
  const origin = install(nxSandbox().origin(files), 'nx22');
  origin.cli('init');
  const { code, stdout } = origin.attempt('audit', '--profile', 'web', '--', 'nx', 'test', 'web');
  expect([code, stdout]).toEqual([4, expect.stringMatching(/absent folders:\s+design\/drafts\n/)]);
});

test.each([
  [['--', 'no-such-program'], 'There is no program'],
  [['--profile', 'typo', '--', 'true'], 'There is no profile'],
])('audit %j is bad usage', (args, message) => {
  expect(cloned('').attempt('audit', ...args)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});
