// Set-ups and states of Git that every command has to respect.
const fs = require('node:fs');
const path = require('node:path');
const { API, WEB, shop, sources } = require('./support/fixtures');
const { PACKED, Sandbox, testFromGit, until } = require('./support/sandbox');
const { whileWriting } = require('./support/faults');

const PAGE = 'apps/web/src/page.js';

let box, origin, cloned;
beforeAll(() => {
  box = new Sandbox();
  origin = box.origin(shop());
  origin.git('switch', '-c', 'topic');
  origin.commit({ [PAGE]: 'one' });
  origin.push({ two: '' });
  origin.git('switch', 'main');
  cloned = origin.copiesOf('--profile', 'web');
});

describe('an unfinished operation', () => {
  function stopInPick(repo) {
    repo.commit({ [PAGE]: 'mine' });
    expect(repo.run('git', ['cherry-pick', 'origin/topic~', 'origin/topic']).code).toBe(1);
    return repo.write({ [PAGE]: 'both' });
  }
  const REFUSED = { code: 3, stderr: expect.stringContaining('git cherry-pick --abort') };

  test('is seen between the commits of a series', () => {
    const repo = stopInPick(cloned());
    repo.commit();
    expect(repo.attempt('checkout', 'topic')).toMatchObject(REFUSED);
  });

  testFromGit(45)('is seen with reftable', () => {
    const repo = box.fresh();
    box.must('monosparse', ['clone', origin.url, repo.root, '--profile', 'web'], {
      GIT_DEFAULT_REF_FORMAT: 'reftable',
    });
    repo.commit({ [PAGE]: 'mine' });
    repo.run('git', ['cherry-pick', 'origin/topic~']);
    repo.write({ [PAGE]: 'both' }).git('add', PAGE);
    expect(repo.attempt('checkout', '-b', 'side')).toMatchObject(REFUSED);
  });

  test('in another worktree keeps its branch there', () => {
    const [repo, other] = [cloned(), box.fresh()];
    repo.cli('worktree', 'add', other.root, '-b', 'mine');
    other.commit({ [PAGE]: 'mine' });
    expect(other.run('git', ['rebase', 'origin/topic']).code).toBe(1);
    expect(repo.attempt('checkout', 'mine')).toMatchObject({ code: 1, stderr: expect.stringContaining(other.root) });
  });
});

test('with core.ignoreCase, we take what Git takes', () => {
  const spelt = box.origin({
    ...shop(),
    'apps/WEB/src/other.js': '',
    'Libs/Util/src/more.js': '',
    'Libs/top': '',
    'apps/API/src/x.js': '',
  });
  const repo = spelt.clone('--profile', 'web', '-c', 'core.ignoreCase=true');
  const files = repo.files();
  expect(repo.must('git', ['sparse-checkout', 'reapply']).stderr).toBe('');
  expect([repo.files(), repo.attempt('sync', '--check').code, repo.json('status').inSync]).toEqual([files, 0, true]);
  expect([repo.has('apps/WEB/src/other.js'), repo.has('apps/API/src/x.js')]).toEqual([true, false]);
  expect(repo.write({ 'apps/WEB/src/other.js': 'mine' }).attempt('checkout', '--profile', 'api').code).toBe(3);
});

test('GIT_DIR and GIT_WORK_TREE are refused unless they name the repository of the folder', () => {
  const [repo, other] = [cloned(), cloned()];
  const attempt = (env) => repo.run('monosparse', ['checkout', '--profile', 'api'], env);
  for (const env of [{ GIT_DIR: other.path('.git') }, { GIT_WORK_TREE: other.root }]) {
    expect(attempt(env)).toMatchObject({ code: 2, stderr: expect.stringContaining(`Unset ${Object.keys(env)}`) });
  }
  expect(box.run('monosparse', ['clone', origin.url], { GIT_WORK_TREE: other.root }).code).toBe(2);
  expect([sources(repo), sources(other)]).toEqual([WEB, WEB]);
  expect([attempt({ GIT_DIR: '.git', GIT_WORK_TREE: repo.root }).code, sources(repo)]).toEqual([0, API]);
});

test.each(['.', '.bare'])('worktree add works from a bare repository in %s', (name) => {
  const home = box.fresh();
  box.git('clone', '--bare', '--filter=blob:none', origin.url, home.path(name));
  if (name !== '.') home.write({ '.git': `gitdir: ./${name}\n` });
  const [main, topic] = [box.fresh(), box.fresh()];
  home.cli('worktree', 'add', main.root, 'main', '--profile', 'web');
  main.cli('worktree', 'add', topic.root, 'topic', '--profile', 'api');
  expect([sources(main), sources(topic), main.status(), topic.git('branch', '--show-current')]).toEqual([
    WEB,
    API,
    '',
    'topic',
  ]);
  expect(home.git('rev-parse', '--is-bare-repository')).toBe('true');
});

test.each([
  ['clone', (folder) => ['clone', origin.url, folder, '--profile', 'web']],
  ['worktree add', (folder) => ['worktree', 'add', folder]],
])('a failed %s keeps a file that has appeared in its folder', (_, args) => {
  const folder = box.fresh();
  const { flags } = whileWriting(box, 2, `echo mine > ${folder.path('notes')}; exit 1`);
  expect(cloned().attempt(...args(folder.root), ...flags).code).toBe(1);
  expect(fs.readdirSync(folder.root)).toEqual(['notes']);
});

describe('what Windows and macOS need', () => {
  const support = (name) => path.join(PACKED, 'monosparse/dist/plugin/core/support', name);

  test('a program that cannot be started is an error, and not an exit code', async () => {
    const folder = box.at('unstartable').write({ tool: '#!/etc/passwd\n' });
    fs.chmodSync(folder.path('tool'), 0o755);
    const running = require(support('child')).runChild(folder.path('tool'), [], { cwd: folder.root });
    await expect(running).rejects.toThrow(/Cannot start .*EACCES/);
  });

  test('a program called git in the repository is not run', () => {
    const repo = cloned().write({ git: '#!/bin/sh\nexit 9\n' });
    expect(repo.run('monosparse', ['status'], { PATH: `.${path.delimiter}${box.env.PATH}` }).code).toBe(0);
  });

  test('a rename is tried again while the file is held open', () => {
    const repo = cloned();
    const held = `const fs = require('fs'), real = fs.renameSync; let calls = 0;
fs.renameSync = (...args) => { if (calls++ % 3 < 2) throw Object.assign(new Error('held'), { code: 'EPERM' }); real(...args); };`;
    box.write({ 'held.js': held });
    repo.must('monosparse', ['checkout', '--profile', 'api'], { NODE_OPTIONS: `--require ${box.path('held.js')}` });
    expect([sources(repo), repo.status()]).toEqual([API, '']);
  });

  test('the undo waits for a Git that outlives its launcher', async () => {
    const repo = cloned();
    const before = repo.snapshot();
    box.write({ 'launcher/git': `#!/bin/sh\n${process.env.E2E_GIT_FOLDER}/git "$@"\nexit $?\n` });
    const pause = whileWriting(box, 1, 'sleep 1');
    const command = repo.start(['checkout', 'topic', '--profile', 'api', ...pause.flags], {
      PATH: `${box.path('launcher')}${path.delimiter}${box.env.PATH}`,
    });
    await until(pause.struck);
    process.kill(command.pid, 'SIGTERM');
    expect((await command.done).code).toBe(143);
    await new Promise((resolve) => setTimeout(resolve, 1500));
    expect(repo.snapshot()).toEqual(before);
  });

  test('a process that started after a lock was taken is not its holder', () => {
    const { isRunning } = require(support('processes.js'));
    const seen = (seenAt) => isRunning({ pid: process.pid, seenAt });
    expect([seen(Date.now()), seen(Date.now() - process.uptime() * 1000 - 60_000)]).toEqual([true, false]);
  });

  test('hooks find Node after an upgrade, with the PATH of a GUI client', () => {
    const repo = cloned();
    const launcher = repo.read('.git/monosparse/hook');
    const moved = launcher.replace(/for node in .*"\$\(command -v node\)"/, 'for node in /gone/node');
    expect(moved).not.toBe(launcher);
    box.write({ 'home/.nvm/versions/node/v22.0.0/bin/node': { link: process.execPath } });
    repo.write({ '.git/monosparse/hook': moved, 'common/sparo-profiles/web.json': { extends: 'api' } });
    box.write({ 'gui/sh': { link: '/bin/sh' } });
    repo.must('git', ['switch', 'topic'], { PATH: `${process.env.E2E_GIT_FOLDER}${path.delimiter}${box.path('gui')}` });
    expect(sources(repo)).toEqual(API);
  });
});
