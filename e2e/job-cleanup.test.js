// After `ci --cleanup`, an ordinary checkout gives what it gives in a fresh folder.
const fs = require('node:fs');
const path = require('node:path');
const { member, rootFiles, sources } = require('./support/fixtures');
const { Sandbox } = require('./support/sandbox');
const { PASSWORD, startServer } = require('./support/server');
const { VARIABLES } = require('./support/variables');

let box, origin, server, url, first, next, job;
beforeAll(async () => {
  box = new Sandbox();
  server = await startServer(box);
  origin = box.origin({
    ...rootFiles('npm', ['pk/*']),
    ...member('pk/kettle'),
    ...member('pk/ladle', { scripts: { test: 'true' } }),
    'pk/kettle/src/gone.js': '',
  });
  first = origin.git('rev-parse', 'HEAD');
  next = origin.push({ 'pk/kettle/src/index.js': 'next', 'pk/kettle/src/gone.js': null });
  url = `${server.address}/${path.basename(origin.bare.root)}`;
  job = { CI: 'true', ...VARIABLES['GitHub Actions']({ commit: first, branch: 'main' }, url, box) };
  // Without ".git" the server finds the clone beside it, which allows no filter.
  job.GITHUB_REPOSITORY += '.git';
});
afterAll(() => server.stop());

const emptyFolder = () => box.fresh().write({ 'dist/report': 'kept' });
const cleanUp = (folder, env, ...flags) =>
  JSON.parse(folder.must('monosparse', ['ci', '--cleanup', '--json', ...flags], env).stdout);

function afterCi(folder, env = job) {
  folder.must('monosparse', ['ci', '--to', 'kettle', '--keep-token'], { ...env, GITHUB_TOKEN: PASSWORD });
  return folder;
}

function byService(...flags) {
  const folder = origin.gitClone(...flags).write({ 'dist/report': 'kept' });
  folder.git('checkout', '--detach', first);
  return folder;
}

test.each([
  ['our own clone', 'replaced', emptyFolder],
  ["the service's clone", 'kept', () => byService()],
  ["the service's partial clone", 'replaced', () => byService('--filter=blob:none')],
])('%s is %s with no token, and nothing of ours stays', (_, clone, make) => {
  const folder = afterCi(make());
  expect(folder.has('node_modules/.bin/sh')).toBe(true);
  expect([cleanUp(folder, job), cleanUp(folder, job)]).toMatchObject([
    { root: folder.root, clone },
    { root: null, clone: null },
  ]);
  expect(folder.read('.git/config')).not.toMatch(/sparse|promisor|credential|worktree/i);
  expect(
    ['monosparse', 'config.worktree', 'info/sparse-checkout'].filter((name) => folder.has(`.git/${name}`)),
  ).toEqual([]);
  folder.must('sh', ['-ec', 'git fsck; git reset --hard HEAD; git fetch "$0" main; git checkout $1', origin.url, next]);
  expect([folder.files(), folder.status()]).toEqual([[...origin.files(), 'dist/report'].sort(), '']);
});

test('the next ci in a replaced clone is shallow and treeless again', () => {
  const folder = afterCi(emptyFolder());
  cleanUp(folder, job);
  afterCi(folder, { ...job, GITHUB_SHA: next });
  const missing = folder.git('rev-list', '--objects', '--missing=print', 'HEAD');
  expect([sources(folder), folder.has('pk/kettle/src/gone.js'), folder.git('rev-list', 'HEAD'), missing]).toEqual([
    ['kettle'],
    false,
    next,
    expect.stringContaining(`?${origin.git('rev-parse', 'HEAD:pk/ladle/src/index.js')}`),
  ]);
});

test("a job's unpushed commit goes only with --force, and the token in any case", () => {
  const folder = afterCi(emptyFolder());
  const mine = folder.commit({ 'pk/kettle/src/index.js': 'mine' });
  folder.write({ '.git/monosparse/token': 'expired' });
  expect(folder.run('monosparse', ['ci', '--cleanup'], job)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--cleanup --force'),
  });
  expect([folder.git('rev-parse', 'HEAD'), folder.has('.git/monosparse/token')]).toEqual([mine, false]);
  expect(cleanUp(folder, job, '--force').clone).toBe('replaced');
});

test.each([
  ['a tag', 'git tag v1'],
  ['a note', 'git notes add -m built'],
  ['a ref of its own', 'git update-ref refs/built/last HEAD'],
])('%s that no remote has keeps the clone', (_, script) => {
  const folder = afterCi(emptyFolder());
  const refs = () => folder.git('for-each-ref', 'refs/tags', 'refs/notes', 'refs/built');
  folder.must('sh', ['-ec', script]);
  const before = refs();
  expect([cleanUp(folder, job).clone, refs()]).toEqual(['kept', before]);
});

test('the tag that a job is for does not keep the clone, also with no token', () => {
  origin.git('push', '--quiet', 'origin', `${first}:refs/tags/v0`);
  const env = { ...job, GITHUB_REF: 'refs/tags/v0' };
  const folder = afterCi(emptyFolder(), env).write({ '.git/monosparse/token': null });
  origin.git('push', '--quiet', 'origin', ':refs/tags/v0');
  expect([folder.git('tag'), cleanUp(folder, env).clone]).toEqual(['v0', 'replaced']);
});

test.each([
  ['nothing', 'replaced', 'true'],
  ['a commit', 'kept', 'git commit --allow-empty -m mine'],
  [
    'a commit that it has left',
    'kept',
    'git switch -c mine; git commit --allow-empty -m mine; git switch --detach HEAD~',
  ],
  ['a new file', 'kept', 'echo mine > new.c'],
  ['an ignored file', 'kept', 'echo mine > out.o'],
])('with %s in a submodule, the clone is %s', (_, clone, script) => {
  const outer = box.origin({ 'app/a.txt': '', 'other/b.txt': '' });
  outer.git('submodule', 'add', box.origin({ '.gitignore': '*.o\n' }).url, 'app/vendor');
  outer.push();
  const folder = emptyFolder();
  folder.must('monosparse', ['ci', '--url', outer.url, '--ref', 'main', '--folder', 'app'], { CI: 'true' });
  folder.at('app/vendor').must('sh', ['-ec', script]);
  expect(cleanUp(folder, { CI: 'true' }).clone).toBe(clone);
});

test("install scripts do not see the job's token, with which Git still fetches", () => {
  const scripts = { postinstall: 'env > seen' };
  const lockfile = { lockfileVersion: 3, packages: { '': { name: 'root' } } };
  const own = box.origin({ 'package.json': { name: 'root', scripts }, 'package-lock.json': lockfile, 'app/a.txt': '' });
  const address = `${server.address}/${path.basename(own.bare.root)}`;
  const folder = emptyFolder();
  const env = { CI: 'true', MONOSPARSE_TOKEN: PASSWORD, CLONE_URL: address.replace('//', `//me:${PASSWORD}@`) };
  folder.must('monosparse', ['ci', '--url', address, '--ref', 'main', '--folder', 'app', '--install'], env);
  expect([folder.has('app/a.txt'), folder.read('seen').includes(PASSWORD)]).toEqual([true, false]);
});

test('outside CI, commits, stashes and edits stay, and every file comes back', () => {
  const folder = afterCi(emptyFolder());
  const mine = folder.commit({ 'pk/kettle/src/index.js': 'mine' });
  folder.write({ 'pk/kettle/src/index.js': 'stashed' }).git('stash');
  folder.write({ 'pk/kettle/src/index.js': 'edited', 'pk/kettle/new': '' });
  const work = () => [folder.git('rev-parse', 'HEAD'), folder.git('stash', 'list'), folder.status()];
  const before = work();
  expect([cleanUp(folder, {}, '--force').clone, work(), before[0], sources(folder)]).toEqual([
    'kept',
    before,
    mine,
    ['kettle', 'ladle'],
  ]);
});

test('a folder that ci has not set up stays as it is, and a flag for a checkout is refused', () => {
  const repo = origin.clone('--to', 'kettle');
  const before = [repo.snapshot(), repo.read('.git/config')];
  for (const folder of [repo, emptyFolder(), emptyFolder().write({ '.git/broken': '' })]) {
    expect(cleanUp(folder, job, '--force')).toMatchObject({ root: null });
  }
  expect([repo.snapshot(), repo.read('.git/config')]).toEqual(before);
  expect(repo.attempt('ci', '--cleanup', '--to', 'kettle')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--to'),
  });
});

(process.getuid?.() === 0 ? test : test.skip)("another user's folder is trusted alone, and only during a job", () => {
  const [folder, theirs] = [emptyFolder(), byService()];
  [folder, theirs].forEach(({ root }) => fs.chownSync(root, 1001, 1001));
  const trusted = () => box.run('git', ['config', '--global', '--get-all', 'safe.directory']).stdout;
  expect([theirs.attempt('ci', '--ref', 'main').code, trusted()]).toEqual([1, '']);
  expect([afterCi(folder).git('rev-parse', 'HEAD'), trusted()]).toEqual([first, `${folder.root}\n`]);
  cleanUp(folder, job);
  afterCi(theirs.at('pk'), { ...job, GITHUB_WORKSPACE: theirs.root });
  expect([sources(theirs), trusted()]).toEqual([['kettle'], `${theirs.root}\n`]);
  expect([cleanUp(theirs, job).clone, trusted()]).toEqual(['kept', '']);
});
