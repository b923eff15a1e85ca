const { API, WEB, selecting, shop, sources } = require('./support/fixtures');
const { Sandbox } = require('./support/sandbox');

const WEB_MEANS_API = { 'common/sparo-profiles/web.json': selecting('--to', 'api') };
const HUSKY_STUB = '#!/usr/bin/env sh\n. "$(dirname "$0")/h"\n';
const HUSKY_RUNNER = 's="$(dirname "$(dirname "$0")")/$(basename "$0")"\n[ ! -f "$s" ] || sh -e "$s" "$@"\n';

let box, origin;
beforeEach(() => {
  box = new Sandbox();
  origin = box.origin(shop());
  origin.branch('other', WEB_MEANS_API);
});
const cloned = () => origin.clone('--profile', 'web');

test('a plain switch realigns, there and back', () => {
  const repo = cloned();
  repo.git('switch', 'other');
  expect([sources(repo), repo.status()]).toEqual([API, '']);
  repo.git('switch', 'main');
  expect([sources(repo), repo.status()]).toEqual([WEB, '']);
});

test.each([
  ['a fast-forward pull', false, ['pull', 'origin', 'other']],
  ['a merge', true, ['merge', 'origin/other']],
  ['a rebase', true, ['rebase', 'origin/other']],
  ['a rebase with nothing to replay', false, ['rebase', 'origin/other']],
])('%s realigns', (_, diverge, args) => {
  const repo = cloned();
  if (diverge) repo.commit({ 'apps/web/src/page.js': '// mine\n' });
  repo.git(...args);
  expect([sources(repo), repo.status()]).toEqual([API, '']);
});

test('a rebase that drops all its commits realigns', () => {
  const repo = cloned();
  repo.commit({ 'apps/web/src/page.js': '// same\n' }, 'mine');
  origin.commit({ 'apps/web/src/page.js': '// same\n' }, 'theirs');
  origin.push(WEB_MEANS_API);
  repo.git('pull', '--rebase');
  expect(repo.has('.git/hooks/reference-transaction')).toBe(false);
  expect([sources(repo), repo.status()]).toEqual([API, '']);
});

test.each([
  ['rebase', ['rebase', '--continue']],
  ['merge', ['commit', '--no-edit']],
])('a %s that stops on a conflict is waited out', (operation, finish) => {
  const repo = cloned();
  repo.commit({ 'apps/web/src/page.js': '// mine\n' });
  origin.push({ ...WEB_MEANS_API, 'apps/web/src/page.js': '// theirs\n' });
  repo.git('fetch');
  expect(repo.run('git', [operation, 'origin/main']).code).toBe(1);
  expect(sources(repo)).toEqual(WEB);
  expect(repo.attempt('checkout', '--to', 'api')).toMatchObject({
    code: 3,
    stderr: expect.stringContaining(`git ${operation} --abort`),
  });
  repo.write({ 'apps/web/src/page.js': '// both\n' }).git('add', '.');
  repo.git(...finish);
  expect([sources(repo), repo.status()]).toEqual([API, '']);
});

test('a folder with local work is kept with a warning, until the work is put away', () => {
  const repo = cloned().write({ 'apps/web/src/page.js': '// edited\n' });
  expect(repo.must('git', ['switch', 'other']).stderr).toContain('Kept for the local work in it: apps/web');
  expect([sources(repo), repo.read('apps/web/src/page.js')]).toEqual([['api', 'util', 'web'], '// edited\n']);
  repo.git('stash');
  repo.cli('sync');
  expect(sources(repo)).toEqual(API);
});

test('a hook that cannot realign says so, and does not fail the Git command', () => {
  origin.branch('bare', { 'common/sparo-profiles/web.json': null });
  const repo = cloned();
  expect(repo.run('git', ['switch', 'bare'])).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('There is no profile "web"'),
  });
  expect(sources(repo)).toEqual(WEB);
});

test('a hook skips planning only while the plan cannot have changed', () => {
  origin.branch('edit', { 'apps/web/src/page.js': '// edit\n' });
  origin.branch('grow', { 'libs/ui/assets/logo.svg': 'logo' });
  const repo = cloned();
  repo.cli('sync');
  const trace = box.path('trace');
  repo.must('git', ['switch', 'edit'], { GIT_TRACE: trace });
  expect(box.read('trace')).not.toContain('ls-tree');
  repo.git('switch', 'grow');
  expect(repo.has('libs/ui/assets/logo.svg')).toBe(true);
});

test.each([
  ['a shell script', { '.git/hooks/post-checkout': '#!/bin/sh\necho "$3" >> ran\nexit 0\n' }],
  [
    'a program',
    {
      '.git/hooks/post-checkout':
        '#!/usr/bin/env node\nrequire("fs").appendFileSync("ran", process.argv[4] + "\\n");\n',
    },
  ],
  [
    'a link',
    {
      'hook.sh': '#!/bin/sh\n[ "$(basename "$0")" = post-checkout ] && echo "$3" >> ran\n',
      '.git/hooks/post-checkout': { link: '../../hook.sh' },
    },
  ],
])('an existing hook that is %s keeps running, and comes back on uninstall', (_, files) => {
  const repo = origin.gitClone().write(files);
  const original = repo.read('.git/hooks/post-checkout');
  repo.cli('checkout', '--profile', 'web');
  repo.git('switch', 'other');
  expect([sources(repo), repo.read('ran')]).toEqual([API, '1\n']);
  repo.cli('checkout', 'main');
  expect(repo.read('ran')).toBe('1\n1\n');
  repo.cli('hooks', 'uninstall');
  repo.cli('sync');
  expect([repo.read('.git/hooks/post-checkout'), repo.has('.git/hooks/post-merge')]).toEqual([original, false]);
});

test('hooks outlive an install of husky after the clone, with a clean status', () => {
  origin.push({ '.husky/pre-commit': 'true\n' });
  origin.branch('husky', WEB_MEANS_API);
  const repo = cloned().write({
    '.husky/_/.gitignore': '*',
    '.husky/_/h': HUSKY_RUNNER,
    '.husky/_/post-checkout': HUSKY_STUB,
  });
  repo.git('config', 'core.hooksPath', '.husky/_');
  repo.git('switch', 'husky');
  expect([sources(repo), repo.status()]).toEqual([API, '']);
});

test.each(['.husky', 'team/hooks'])(
  'a hook that the user writes in %s is theirs: Git sees it and runs it',
  (folder) => {
    origin.push({ [`${folder}/pre-commit`]: '#!/bin/sh\necho pre-commit >> ../ran\n' });
    origin.branch('team', WEB_MEANS_API);
    const repo = origin.gitClone('--config', `core.hooksPath=${folder}`);
    repo.cli('checkout', '--profile', 'web');
    expect(repo.status()).toBe('');
    const mine = '#!/bin/sh\necho post-checkout >> ../ran\n';
    repo.write({ [`${folder}/post-checkout`]: mine }).cli('sync');
    expect([repo.status(), repo.read(`${folder}/post-checkout`)]).toEqual([`?? ${folder}/post-checkout`, mine]);
    repo.git('switch', 'team');
    repo.commit();
    expect([sources(repo), box.read('ran')]).toEqual([API, 'post-checkout\npre-commit\n']);
    repo.cli('hooks', 'uninstall');
    expect(repo.git('config', 'core.hooksPath')).toBe(folder);
  },
);

/** What hook managers do, each with a pre-commit of the team's. */
const MANAGERS = {
  'empties the folder':
    'rm -rf .git/hooks; mkdir .git/hooks; git show HEAD:team/pre-commit > .git/hooks/pre-commit; chmod +x .git/hooks/*',
  'points Git elsewhere': 'git config core.hooksPath team',
};
const TEAM_HOOK = { 'team/pre-commit': '#!/bin/sh\necho ran >> .git/ran\n' };

test.each(Object.keys(MANAGERS))(
  'hooks outlast a manager that %s, where the manifest shows that there is one',
  (how) => {
    origin.push({ ...TEAM_HOOK, 'package.json': { scripts: { prepare: 'set-up-git-hooks' } } });
    origin.branch('team', WEB_MEANS_API);
    const repo = cloned();
    repo.must('sh', ['-ec', MANAGERS[how]]);
    repo.git('switch', 'team');
    repo.commit();
    expect([sources(repo), repo.read('.git/ran'), repo.status()]).toEqual([API, 'ran\n', '']);
  },
);

test.each(Object.keys(MANAGERS))('after a manager that %s unforeseen, status puts the hooks back for good', (how) => {
  origin.push(TEAM_HOOK);
  origin.branch('team', WEB_MEANS_API);
  const repo = cloned();
  repo.must('sh', ['-ec', MANAGERS[how]]);
  expect([repo.json('status').warnings, repo.json('status').warnings]).toEqual([
    [expect.stringContaining('have been put back')],
    [],
  ]);
  repo.must('sh', ['-ec', MANAGERS[how]]);
  repo.git('switch', 'team');
  repo.commit();
  expect([sources(repo), repo.read('.git/ran')]).toEqual([API, 'ran\n']);
});

test('a hook that is overwritten is back before the next commit', () => {
  const repo = cloned().write({ '.git/hooks/prepare-commit-msg': '#!/bin/sh\necho ran >> .git/ran\n' });
  repo.git('rm', '-r', 'apps/api');
  expect(repo.run('git', ['commit', '-m', 'half']).stderr).toContain('monosparse has stopped this commit');
});

test('a hook that was moved aside is not overwritten by the next one', () => {
  const program = (name) => ({ '.git/hooks/post-merge': `#!/usr/bin/env node\n// ${name}\n` });
  const repo = origin.gitClone();
  for (const name of ['first', 'second']) repo.write(program(name)).cli('hooks', 'install');
  expect(
    repo.must('grep', ['-rhoE', 'first|second', '.git/hooks', '--include=post-merge*']).stdout.split('\n').sort(),
  ).toEqual(['', 'first', 'second']);
});

test('a tracked hook is edited only when asked', () => {
  origin.push({ 'team/hooks/post-checkout': '#!/bin/sh\ntrue\n' });
  origin.branch('team', WEB_MEANS_API);
  const repo = origin.gitClone('--config', 'core.hooksPath=team/hooks');
  expect(repo.cli('checkout', '--profile', 'web').stderr).toContain('hooks install --shared');
  expect(repo.status()).toBe('');
  repo.cli('hooks', 'install', '--shared');
  expect(repo.read('team/hooks/post-checkout')).not.toContain(box.root);
  repo.git('switch', 'team');
  expect(sources(repo)).toEqual(API);
});

test('the config can turn hooks off', () => {
  origin.push({ '.sparse/config.json': { hooks: false } });
  const repo = cloned();
  expect(repo.has('.git/hooks/post-checkout')).toBe(false);
  repo.cli('hooks', 'install');
  repo.git('rm', '-r', 'apps/api');
  expect(repo.run('git', ['commit', '-m', 'half']).code).toBe(0);
});

test('each worktree has its own selection, and a plain "git worktree add" inherits one', () => {
  const repo = cloned();
  repo.git('worktree', 'add', '../linked', 'other');
  const linked = repo.at('../linked');
  expect([sources(linked), linked.selection().profiles]).toEqual([API, ['web']]);
  linked.cli('checkout', '--no-profile');
  expect([sources(linked), sources(repo), repo.selection().profiles]).toEqual([[], WEB, ['web']]);
  expect(repo.attempt('checkout', 'other').stderr).toContain('is checked out in');
});
