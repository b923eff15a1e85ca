// Plain Git overwrites untracked files in a sparse checkout, where a full clone refuses. Their bytes must survive.
const fs = require('node:fs');
const { whileWriting } = require('./support/faults');
const { shop } = require('./support/fixtures');
const { Sandbox, setAside, testFromGit } = require('./support/sandbox');

const [FILE, FOLDER, PAGE] = ['apps/web/src/new.js', 'apps/web/notes', 'apps/web/src/page.js'];
const THEIRS = { [FILE]: 'theirs', [FOLDER]: 'theirs', 'apps/web/z/last.js': 'theirs' };
const MINE = {
  [FILE]: 'my file',
  [`${FOLDER}/deep/plan.md`]: 'my folder',
  [`${FOLDER}/.env`]: 'ignored',
  'apps/web/z': 'my file, their folder',
};
const BYSTANDER = { 'apps/web/bystander': 'in no way' };

let box, origin, cloned;
beforeAll(() => {
  box = new Sandbox();
  origin = box.origin(shop());
  origin.branch('topic', THEIRS);
  origin.git('switch', '--quiet', '-c', 'later', 'topic');
  origin.push(Object.fromEntries([FILE, FOLDER, 'apps/web/z'].map((name) => [name, null])));
  origin.git('switch', '--quiet', 'main');
  cloned = origin.copiesOf('--profile', 'web');
});

const shell = (repo, script, env) => repo.run('sh', ['-ec', script], env);

/** What is typed before the untracked files are made, and what after. */
const COMMANDS = {
  switch: ['', 'git switch topic'],
  'switch, by an alias from a subfolder': ['git config alias.go switch', 'cd apps && git go topic'],
  pull: ['', 'git pull origin topic'],
  merge: ['git commit --allow-empty -m mine', 'git merge origin/topic'],
  rebase: ['git commit --allow-empty -m mine', 'git rebase origin/topic'],
  'rebase, in passing': ['git commit --allow-empty -m mine; git switch later', 'git rebase main'],
  'cherry-pick': ['', 'git cherry-pick origin/topic'],
  revert: ['git switch later', 'git revert HEAD'],
  'reset --keep': ['', 'git reset --keep origin/topic'],
  'stash pop': ['git cherry-pick -n origin/topic; git stash', 'git stash pop'],
  bisect: ['', 'git bisect start origin/later main'],
  am: ['', 'git format-patch -1 --stdout origin/topic | git am -3'],
};

function expectSurvival(repo, command, env) {
  const { stderr } = shell(repo.write({ ...MINE, ...BYSTANDER }), command, env);
  const isKept = ([name, text]) => repo.files().includes(name) && repo.read(name) === text;
  const lost = Object.fromEntries(Object.entries(MINE).filter((file) => !isKept(file)));
  expect(setAside(repo)).toEqual(lost);
  if (Object.keys(lost).length > 0) expect(stderr).toContain('.git/monosparse-set-aside/');
  return Object.keys(lost).length;
}

test.each(Object.keys(COMMANDS))('untracked files survive git %s', (name) => {
  const [before, command] = COMMANDS[name];
  const [repo, full] = [cloned(), origin.gitClone()];
  [repo, full].forEach((one) => one.must('sh', ['-ec', before]));
  expect(shell(full.write(MINE), command).code).not.toBe(0);
  expectSurvival(repo, command);
});

test('so they do with the sparse index, in a linked worktree, and in a clone that has moved', () => {
  const sparse = cloned();
  shell(sparse, 'git config --worktree index.sparse true; git sparse-checkout reapply');
  const [linked, plain] = [box.fresh(), box.fresh()];
  cloned().cli('worktree', 'add', linked.root);
  cloned().git('worktree', 'add', plain.root);
  expect([sparse, linked, plain].map((repo) => expectSurvival(repo, 'git switch topic'))).toEqual([4, 4, 4]);
});

test('a nested repository, a link, and names that are no UTF-8 or hold a line break survive whole', () => {
  const repo = cloned().write({ [`${FOLDER}/line\nbreak`]: 'odd', [FILE]: { link: 'nowhere' } });
  repo.must('sh', [
    '-ec',
    `cd ${FOLDER}; echo latin > "$(printf 'caf\\351')"; git init -q; git add -A; git commit -qm only; git gc -q`,
  ]);
  const commit = repo.at(FOLDER).git('rev-parse', 'HEAD');
  const kept = repo.at(/set aside in (.*):/.exec(shell(repo, 'git switch topic').stderr)[1]);
  expect([kept.at(FOLDER).git('rev-parse', 'HEAD'), kept.at(FOLDER).status()]).toEqual([commit, '']);
  expect(fs.readlinkSync(kept.path(FILE))).toBe('nowhere');
});

test('they survive a switch that fails midway or runs no hook, and the next command says so', () => {
  const failing = `git ${whileWriting(box, 1, 'exit 1')
    .flags.map((word) => `'${word}'`)
    .join(' ')} switch topic`;
  for (const [command, next] of [
    [failing, 'git status'],
    ['git -c core.hooksPath=none switch topic', 'monosparse status'],
  ]) {
    const repo = cloned().write({ [FILE]: 'my file' });
    shell(repo, command);
    expect([shell(repo, next).stderr, setAside(repo)]).toEqual([expect.stringContaining(FILE), { [FILE]: 'my file' }]);
  }
});

test('what the user removes, replaces or stashes, and what Git would write anyway, is not set aside', () => {
  const repo = cloned().write({ ...BYSTANDER, 'apps/web/other': 'one', [FILE]: 'theirs' });
  const steps = [
    'git merge main; rm apps/web/bystander; echo two > next; mv next apps/web/other; git add apps/web/other',
    'git reset; git switch topic; git switch main',
    `echo mine > ${FILE}; git stash -u; git switch topic; git switch main; git stash pop; git clean -fd; git status`,
  ];
  expect([shell(repo, steps.join('; ')).code, setAside(repo)]).toEqual([0, {}]);
  expect(fs.readdirSync(repo.path('.git/monosparse/snapshots'))).toEqual([]);
});

test('a command is stopped if no copy can be kept', () => {
  const repo = cloned().write({ ...MINE, '.git/monosparse/snapshots': 'in the way' });
  expect(shell(repo, 'git switch topic').stderr).toContain('monosparse has stopped this command');
  expect([repo.git('branch', '--show-current'), repo.read(FILE), repo.has('.git/index.lock')]).toEqual([
    'main',
    'my file',
    false,
  ]);
});

test('status lists what was set aside until it is gone, and no command deletes it', () => {
  const repo = cloned();
  expectSurvival(repo, 'git switch topic');
  expect(repo.cli('status').stdout).toMatch(/Set aside.*\n.*monosparse-set-aside/);
  shell(repo, 'monosparse clean --force; monosparse hooks uninstall; monosparse disable');
  expect(box.attempt('repo', 'delete', repo.root)).toMatchObject({ code: 3, stderr: expect.stringContaining(FILE) });
  expect([setAside(repo), repo.json('status').setAside.length]).toEqual([MINE, 4]);
  expect(repo.write({ '.git/monosparse-set-aside': null }).json('status').setAside).toEqual([]);
});

test.each(['add docs', 'reapply'])(
  'the ignored files that "git sparse-checkout %s" would delete are set aside',
  (words) => {
    const repo = cloned().write({ 'apps/api/src/.env': 'secret', 'apps/api/node_modules/a/index.js': '' });
    expect(shell(repo, `git sparse-checkout ${words}`).stderr).toContain('apps/api/src/.env');
    expect([setAside(repo), repo.has('apps/api/node_modules/a')]).toEqual([{ 'apps/api/src/.env': 'secret' }, true]);
  },
);

test('a submodule of which only a part is checked out is guarded too', () => {
  const themes = box.origin({ 'acme/a.css': '', 'other/o.css': '' });
  themes.branch('more', { 'acme/b.css': 'theirs' });
  const outer = box.origin({ '.sparse/profiles/acme.json': { submodules: { themes: ['acme'] } } });
  outer.git('submodule', 'add', themes.url, 'themes');
  outer.push();
  const repo = outer.clone('--profile', 'acme').write({ 'themes/acme/b.css': 'mine' });
  shell(repo.at('themes'), 'git switch more; git status');
  expect(setAside(repo)).toEqual({ 'acme/b.css': 'mine' });
});

test('where there is no /proc, ps tells the command, and where nothing does every command is guarded', () => {
  const spaced = box.write({ 'Git Client.app/git': { link: box.must('sh', ['-c', 'command -v git']).stdout.trim() } });
  box.write({ 'no-ps/ps': '#!/bin/sh\nexit 1\n' });
  for (const PATH of [box.env.PATH, `${box.path('no-ps')}:${box.env.PATH}`]) {
    const repo = cloned();
    for (const name of ['.git/monosparse/hook', '.git/monosparse/monitor']) {
      repo.write({ [name]: repo.read(name).replaceAll('/proc/', '/no-proc/') });
    }
    expect(expectSurvival(repo, `'${spaced.path('Git Client.app/git')}' -C . switch topic`, { PATH })).toBe(4);
  }
});

describe('the monitor', () => {
  const monitors = (repo) => repo.run('git', ['config', '--get-all', 'core.fsmonitor']).stdout;

  test.each([1, 2])("passes version %i of Git's question on to the user's own hook, and its answer back", (version) => {
    const answer = `#!/bin/sh\n[ "$1" = ${version} ] || exit 1\n[ "$1" = 1 ] || printf 'token\\0'\ncat .git/changed\n`;
    const repo = cloned().write({ '.git/my hook': answer, '.git/changed': '/\0' });
    repo.git('config', 'core.fsmonitor', "'.git/my hook'");
    repo.must('sh', ['-ec', 'sleep 1; git status; git status']);
    expect(repo.write({ [PAGE]: 'edited', '.git/changed': '' }).status()).toBe('');
    expect(repo.write({ '.git/changed': `${PAGE}\0` }).status()).toBe(` M ${PAGE}`);
    expect(expectSurvival(repo, 'git switch topic')).toBe(4);
  });

  testFromGit(55)("passes it on to Git's own daemon, which it starts", () => {
    const repo = cloned();
    repo.git('config', 'core.fsmonitor', 'true');
    try {
      repo.must('sh', ['-ec', 'git status; git status; git fsmonitor--daemon status']);
      const { stdout, stderr } = repo
        .write({ [PAGE]: 'edited' })
        .must('git', ['status', '-s'], { GIT_TRACE_FSMONITOR: '1' });
      expect([stdout, stderr]).toEqual([
        ` M ${PAGE}\n`,
        expect.stringContaining(`fsmonitor_refresh_callback '${PAGE}'`),
      ]);
      expect(expectSurvival(repo, 'git switch topic')).toBe(4);
    } finally {
      repo.run('git', ['fsmonitor--daemon', 'stop']);
    }
  });

  test.each(['disable', 'hooks uninstall'])("goes with %s, and leaves the user's setting", (command) => {
    const repo = cloned();
    repo.git('config', 'core.fsmonitor', 'false');
    repo.cli(...command.split(' '));
    expect(monitors(repo)).toBe('false\n');
  });

  test('comes back with the next command', () => {
    const repo = cloned();
    repo.git('config', '--worktree', 'core.fsmonitor', 'false');
    repo.cli('status');
    expect([monitors(repo), expectSurvival(repo, 'git switch topic')]).toEqual([expect.stringMatching(/^false\n/m), 4]);
  });
});

describe('an edit that is hidden with --skip-worktree', () => {
  const HIDE = `git update-index --skip-worktree ${PAGE}; echo password > ${PAGE}`;
  const COMMIT = 'echo mine >> apps/web/src/index.js; git add -A; git commit -qam mine';
  const outcome = (repo, script) => [
    shell(repo, script).code,
    repo.read(PAGE),
    repo.git('ls-tree', '-r', 'HEAD'),
    repo.status(),
  ];

  test.each([
    ['a commit', 'true'],
    ['a switch', 'git switch topic'],
    ['a rebase', 'git commit --allow-empty -m mine; git rebase origin/topic'],
    ['a stash', 'echo more >> apps/web/src/index.js; git stash; git stash pop'],
    ['a hard reset', 'git reset --hard; git checkout -- .'],
    ['our own commands', 'ours checkout topic --profile api --to web; ours run -- true; ours sync'],
    ['disable', 'ours disable; git reset --hard'],
    ['being shown again', `cd apps; git update-index --no-skip-worktree web/src/page.js; cd ..`],
  ])('is as in a full clone after %s', (_, steps) => {
    const full = `ours() { [ "$1" != checkout ] || git switch topic; }; ${HIDE}; ${steps}; ${COMMIT}`;
    expect(outcome(cloned(), `ours() { monosparse "$@"; }; ${HIDE}; ${steps}; ${COMMIT}`)).toEqual(
      outcome(origin.gitClone(), full),
    );
  });

  test('stays hidden as a full clone becomes sparse', () => {
    const [repo, full] = [origin.gitClone(), origin.gitClone()];
    expect(outcome(repo, `${HIDE}; monosparse checkout --profile web; ${COMMIT}`)).toEqual(
      outcome(full, `${HIDE}; ${COMMIT}`),
    );
  });

  test('stays hidden when a pull brings another version before the edit', () => {
    origin.branch('page', { [PAGE]: 'newer' });
    const script = `git update-index --skip-worktree ${PAGE}; git pull origin page; echo password > ${PAGE}; ${COMMIT}`;
    expect(outcome(cloned(), script)).toEqual(outcome(origin.gitClone(), script));
  });

  test('stops the commit if a program without hooks has staged it', () => {
    const repo = cloned();
    const stage = `git -c core.hooksPath=none update-index --no-assume-unchanged ${PAGE}; git add ${PAGE}`;
    const { code, stderr } = shell(repo, `${HIDE}; ${stage}; git commit -m mine`);
    expect([code, stderr]).toEqual([1, expect.stringContaining(`git restore --staged -- ${PAGE}`)]);
  });
});
