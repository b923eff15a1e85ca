// Widening works whatever Git is in the middle of, and each end of a rebase or an am is followed or announced.
const { API, WEB, selecting, shop, sources } = require('./support/fixtures');
const { Sandbox, until } = require('./support/sandbox');

const PAGE = 'apps/web/src/page.js';
const ABSENT = 'apps/api/src/index.js';

let box, origin, cloned;
beforeAll(() => {
  box = new Sandbox();
  origin = box.origin(shop());
  origin.branch('news', { 'notes.txt': 'news\n', [ABSENT]: '// news\n' });
  origin.branch('other', { 'common/sparo-profiles/web.json': selecting('--to', 'api'), [PAGE]: 'theirs' });
  cloned = origin.copiesOf('--profile', 'web');
});
const shell = (repo, script) => repo.run('sh', ['-ec', script]);
const MINE = `echo mine > ${PAGE}; git commit -qam mine`;

test.each([
  ['pre-commit', MINE],
  ['pre-commit', `echo mine > ${PAGE}; git commit -qm mine ${PAGE}`],
  ['commit-msg', MINE],
  ['post-commit', `${MINE}; monosparse sync; git rebase origin/news`],
  ['pre-merge-commit', `${MINE}; monosparse pull --no-rebase origin news`],
  ['post-merge', 'monosparse pull origin news'],
  ['post-checkout', 'monosparse checkout news'],
  ['post-checkout', `${MINE}; git rebase origin/news`],
  ['pre-rebase', `${MINE}; monosparse pull --rebase origin news`],
  ['post-rewrite', `${MINE}; monosparse pull --rebase origin news`],
  ['pre-push', `${MINE}; git push --dry-run`],
])("run and sync work in the user's %s hook under: %s", (hook, script) => {
  const body = `monosparse sync && monosparse run -- test -f ${ABSENT} && echo ok >> .git/ran || echo no >> .git/ran`;
  const repo = cloned().write({ [`.git/hooks/${hook}`]: `#!/bin/sh\n${body}\n` });
  const { code, output } = shell(repo, script);
  expect([code, output]).toEqual([0, expect.not.stringContaining('Waiting for')]);
  expect([repo.read('.git/ran'), repo.status()]).toEqual([expect.stringMatching(/^(ok\n)+$/), '']);
  repo.cli('sync');
  expect([sources(repo), repo.status()]).toEqual([WEB, '']);
});

test('an edit to a file that was borrowed under commit -a is seen', () => {
  const repo = cloned().write({ '.git/hooks/pre-commit': '#!/bin/sh\nexec monosparse run -- true\n' });
  shell(repo, `${MINE}; echo mine > ${ABSENT}; git commit -qam more`);
  expect([repo.git('show', `HEAD:${ABSENT}`), repo.status()]).toEqual(['mine', '']);
});

test('a hook that has unset the variables of Git can still borrow under commit -a', () => {
  const hook = `#!/bin/sh\nunset $(git rev-parse --local-env-vars)\nexec monosparse run -- test -f ${ABSENT}\n`;
  const repo = cloned().write({ '.git/hooks/pre-commit': hook });
  expect([shell(repo, MINE).code, repo.git('show', '--name-only', '--format='), repo.status()]).toEqual([0, PAGE, '']);
});

test('a hook that fires halfway through our own change is told so at once', () => {
  const hook = '#!/bin/sh\n[ "$1" = committed ] || exit 0\nmonosparse sync 2>> .git/said\n';
  const repo = cloned().write({ '.git/hooks/reference-transaction': hook });
  repo.cli('checkout', '-b', 'side');
  expect(repo.read('.git/said')).toContain('"monosparse checkout" is halfway through');
});

test.each([
  ['a bisect', 'git bisect start origin/news HEAD'],
  ['a conflict', `${MINE}; ! git merge origin/other`],
  ['a stopped rebase', `${MINE}; ! git rebase origin/other`],
])('run and sync work in %s', (_, script) => {
  const repo = cloned();
  expect(shell(repo, script).code).toBe(0);
  const status = repo.status();
  repo.cli('run', '--', 'test', '-f', 'docs/index.md');
  repo.cli('sync');
  expect(repo.status()).toBe(status);
});

test('the lock of a commit that waits for its message is not to be deleted', async () => {
  const repo = cloned().write({ [PAGE]: 'mine' });
  const editor = `touch .git/editing; until [ -e .git/done ]; do sleep 0.1; done; echo mine >`;
  const commit = require('node:child_process').spawn('git', ['commit', '-qa'], {
    cwd: repo.root,
    env: { ...box.env, GIT_EDITOR: editor },
  });
  await until(() => repo.has('.git/editing'));
  const { code, stderr } = repo.attempt('checkout', '--add-profile', 'docs');
  repo.write({ '.git/done': '' });
  await until(() => commit.exitCode === 0);
  expect([code, stderr]).toEqual([1, expect.stringContaining('index.lock')]);
  expect(stderr).not.toMatch(/delete/i);
});

const EMPTY = 'git commit -q --allow-empty -m mine';
const PATCH = 'git format-patch -1 --stdout origin/other';

test.each([
  ['a rebase of merges with nothing to replay', 'git rebase --rebase-merges origin/other', API],
  [
    'a rebase whose commits are dropped',
    `${EMPTY}; GIT_SEQUENCE_EDITOR='sed -i.bak s/^pick/drop/' git rebase -i origin/other`,
    API,
  ],
  ['a rebase whose last commit is skipped', `${MINE}; git rebase origin/other || git rebase --skip`, API],
  ['a rebase by patches', `${MINE}; git rebase --apply origin/other || git rebase --skip`, API],
  ['a rebase that is aborted', `${MINE}; git rebase origin/other || monosparse sync; git rebase --abort`, WEB],
  ['a skipped rebase that our pull began', `${MINE}; monosparse pull --rebase origin other || git rebase --skip`, API],
  ['an am', `${PATCH} | git am`, API],
  ['an am that is continued', `${MINE}; ${PATCH} | git am -3 || git add -u; git am --continue`, API],
  ['an am of an absent file', 'git format-patch -1 --stdout origin/news | git am', WEB],
])('%s leaves the tree aligned', (_, script, expected) => {
  const repo = cloned();
  expect(shell(repo, script).code).toBe(0);
  expect([sources(repo), repo.status(), repo.has('.git/hooks/reference-transaction')]).toEqual([expected, '', false]);
});

test.each([
  ['a rebase of a detached HEAD with nothing to replay', 'git switch --detach; git rebase origin/other'],
  ['a rebase that is quit', `${MINE}; git rebase origin/other || git reset -q --hard; git rebase --quit`],
  ['an am whose last patch is skipped', `{ ${PATCH}; ${PATCH}; } | git am || git am --skip`],
])('%s says to run sync', (_, script) => {
  const repo = cloned();
  expect(shell(repo, script)).toMatchObject({ code: 0, stderr: expect.stringContaining('run "monosparse sync"') });
  repo.cli('sync');
  expect(sources(repo)).toEqual(API);
});

test("the guard of pull runs no merge driver of the user's", () => {
  const own = box.origin({ ...shop(), '.gitattributes': 'notes.txt merge=both\n', 'notes.txt': 'start\n' });
  const repo = own.clone('--profile', 'web');
  own.push({ 'notes.txt': 'theirs\n' });
  repo.git('config', 'merge.both.driver', 'echo run >> .git/runs; git merge-file --union %A %O %B');
  repo.commit({ 'notes.txt': 'mine\n' });
  repo.cli('pull', '--no-rebase');
  expect([repo.read('.git/runs'), repo.read('notes.txt')]).toEqual(['run\n', 'mine\ntheirs\n']);
});
