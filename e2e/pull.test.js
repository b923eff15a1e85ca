const { API, selecting, shop, sources } = require('./support/fixtures');
const { Sandbox, roundTrips, testFromGit } = require('./support/sandbox');

const PAGE = 'apps/web/src/page.js';
const WEB_MEANS_API = { 'common/sparo-profiles/web.json': selecting('--to', 'api') };

let box, origin, template, restore;
beforeAll(() => {
  box = new Sandbox();
  Object.assign(box.env, { GIT_AUTHOR_DATE: '1700000000 +0000', GIT_COMMITTER_DATE: '1700000000 +0000' });
  origin = box.origin(shop());
  origin.push({ 'apps/web/dropped': '' });
  template = origin.clone('--profile', 'web');
  restore = box.checkpoint();
});
afterEach(() => restore());

/** The clone that was made before the test began. */
const cloned = () => template.refreshed();
const remoteBranches = (repo) => repo.git('branch', '--remotes', '--format=%(refname:lstrip=3)').split('\n');

function expectRefusal(repo, args, file) {
  const before = repo.snapshot();
  expect(repo.attempt(...args)).toMatchObject({ code: 3, stderr: expect.stringContaining(file) });
  expect(repo.snapshot()).toEqual(before);
}

describe('the guard', () => {
  test.each([
    ['a fast-forward', false, []],
    ['a rebase', true, ['--rebase']],
    ['a merge', true, ['--no-rebase']],
  ])('keeps an ignored file, and then the pull realigns, in %s', (_, diverge, flags) => {
    const repo = cloned();
    if (diverge) repo.commit({ 'libs/util/mine': 'mine' });
    origin.write({ 'libs/util/.env': 'theirs' }).git('add', '--force', 'libs/util/.env');
    const theirs = origin.push(WEB_MEANS_API);
    expectRefusal(repo.write({ 'libs/util/.env': 'secret' }), ['pull', ...flags], 'libs/util/.env');
    repo.write({ 'libs/util/.env': null }).cli('pull', ...flags);
    expect([sources(repo), repo.status(), repo.has('libs/util/mine'), repo.git('merge-base', 'HEAD', theirs)]).toEqual([
      API,
      '',
      diverge,
      theirs,
    ]);
  });

  test.each(['// page\n', 'my only copy'])('keeps %j in a file that a commit of ours stopped tracking', (content) => {
    const repo = cloned();
    repo.git('rm', '--cached', PAGE);
    repo.git('commit', '-m', 'untrack');
    origin.push({ theirs: '' });
    expectRefusal(repo.write({ [PAGE]: content }), ['pull', '--rebase'], PAGE);
    repo.cli('pull', '--no-rebase');
    expect(repo.read(PAGE)).toBe(content);
  });

  test('sees where a renamed folder takes a new file', () => {
    const repo = cloned();
    repo.git('mv', 'apps/web/src', 'apps/web/lib');
    repo.commit();
    origin.push({ 'apps/web/src/new.js': 'theirs' });
    expectRefusal(repo.write({ 'apps/web/lib/new.js': 'mine' }), ['pull', '--no-rebase'], 'apps/web/lib/new.js');
  });

  test.each([
    ['a merge beside staged work', 3, (repo) => repo.write({ staged: '' }).git('add', 'staged'), '--no-rebase'],
    [
      'a merge that Git gives up',
      1,
      (repo) =>
        box.write({ 'bin/git-merge-giveup': '#!/bin/sh\nexit 2\n' }) && repo.git('config', 'pull.twohead', 'giveup'),
      '--no-rebase',
    ],
    [
      'a rebase that stashes',
      0,
      (repo) => repo.write({ 'rush.json': `${repo.read('rush.json')}\n` }).git('config', 'rebase.autoStash', 'true'),
      '--rebase',
    ],
    ['a plain rebase', 0, () => undefined, '--rebase'],
  ])('keeps an assume-unchanged edit through %s', (_, code, prepare, flag) => {
    const repo = cloned();
    repo.commit({ mine: '' });
    origin.push({ theirs: '' });
    repo.git('update-index', '--assume-unchanged', PAGE);
    prepare(repo.write({ [PAGE]: 'my settings' }));
    expect([repo.attempt('pull', flag).code, repo.read(PAGE), repo.git('ls-files', '-v', PAGE)]).toEqual([
      code,
      'my settings',
      `h ${PAGE}`,
    ]);
  });
});

test('a widening that is refused after the merge is no refusal of the pull', () => {
  const repo = cloned();
  repo.commit({ mine: '' });
  origin.push(WEB_MEANS_API);
  expect(repo.write({ 'apps/api/src': 'stray' }).attempt('pull', '--no-rebase')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('The pull is done'),
  });
  expect(repo.read('apps/api/src')).toBe('stray');
});

test('pull says what to choose for diverged branches', () => {
  const repo = cloned();
  repo.commit({ mine: '' });
  origin.push({ theirs: '' });
  expect(repo.attempt('pull')).toMatchObject({ code: 1, stderr: expect.stringContaining('Pass --rebase') });
});

test.each([
  [
    'a rewritten upstream',
    ['--rebase'],
    (repo) => repo.commit({ mine: '' }),
    () => origin.git('reset', '--hard', 'HEAD~'),
  ],
  ['pull.ff=false', [], (repo) => repo.git('config', 'pull.ff', 'false')],
  ['merge options of the branch', [], (repo) => repo.git('config', 'branch.main.mergeOptions', '--no-ff')],
  [
    'a local upstream',
    [],
    (repo) => (repo.git('switch', '-c', 'child', '--track', 'main'), repo.git('reset', '--hard', 'HEAD~')),
  ],
  ['an upstream that is no branch', [], (repo) => repo.git('config', 'branch.main.merge', 'refs/pull/1/head')],
  ['an upstream at a URL', [], (repo) => repo.git('config', 'branch.main.remote', origin.url)],
  ['a mirror refspec', [], (repo) => repo.git('config', 'remote.origin.fetch', '+refs/heads/*:refs/heads/*')],
  ['a detached HEAD', ['origin', 'main'], (repo) => repo.git('switch', '--detach')],
  ['an annotated tag', ['origin', 'v2'], () => undefined],
])('pull ends where git pull does, with %s', (_, args, prepare, rewrite) => {
  const [ours, theirs] = [cloned(), origin.gitClone()];
  [ours, theirs].forEach(prepare);
  rewrite?.();
  origin.commit({ 'apps/web/later': '' });
  origin.git('tag', '-m', 'two', 'v2');
  origin.git('push', '--force', '--tags', 'origin', 'HEAD', 'HEAD:refs/pull/1/head');
  ours.cli('pull', ...args);
  theirs.git('pull', '--no-edit', ...args);
  const state = (repo) => [repo.git('log', '--format=%H %s'), repo.at('apps/web').files(), repo.status()];
  expect(state(ours)).toEqual(state(theirs));
});

test('fetch and pull delete no ref, even where a side fetch meets fetch.pruneTags', () => {
  const repo = cloned();
  repo.git('config', '--add', 'remote.origin.fetch', '+refs/tags/*:refs/tags/*');
  repo.git('tag', 'mine');
  origin.push({ [PAGE]: 'later' });
  ['fetch', 'pull'].forEach((command) => repo.cli(command));
  repo.cli('checkout', '--profile', 'api', '-c', 'fetch.prune=true', '-c', 'fetch.pruneTags=true');
  expect(repo.git('tag')).toBe('mine');
});

test('objects come from whichever promisor remote has them', () => {
  const fork = box.origin().write({});
  fork.git('pull', origin.url, 'main');
  fork.push({ 'apps/api/src/fork.js': 'only in the fork' });
  const repo = fork.clone('--profile', 'web');
  repo.git('remote', 'add', 'upstream', origin.url);
  repo.git('fetch', '--filter=blob:none', 'upstream');
  origin.push({ [PAGE]: 'upstream', 'apps/api/src/upstream.js': 'only upstream' });
  repo.cli('pull', '--no-rebase', 'upstream', 'main');
  repo.cli('checkout', '--add-profile', 'api');
  expect([repo.read(PAGE), repo.at('apps/api/src').files()]).toEqual([
    'upstream',
    ['fork.js', 'index.js', 'upstream.js'],
  ]);
});

describe("the user's hooks", () => {
  const HOOK = '#!/bin/sh\necho "hook: $LC_ALL $(git rev-parse ORIG_HEAD) $1"\n';

  test.each([
    ['post-merge', false, '--ff-only', '0'],
    ['post-merge', true, '--no-rebase', '0'],
    ['post-rewrite', true, '--rebase', 'rebase'],
  ])('%s runs once, with its output and locale (diverged: %s)', (hook, diverge, flag, argument) => {
    const repo = cloned().write({ [`.git/hooks/${hook}`]: HOOK });
    const before = diverge ? repo.commit({ mine: '' }) : repo.git('rev-parse', 'HEAD');
    origin.push({ theirs: '' });
    const { stderr } = repo.must('monosparse', ['pull', flag], { LC_ALL: 'C.UTF-8' });
    expect(stderr.match(/hook: .*/g)).toEqual([`hook: C.UTF-8 ${before} ${argument}`]);
  });

  testFromGit(54)('a hook set in the config runs', () => {
    const repo = cloned();
    repo.git('config', 'hook.greet.event', 'post-merge');
    repo.git('config', 'hook.greet.command', 'echo greetings');
    origin.push({ theirs: '' });
    expect(repo.cli('pull').stderr).toContain('greetings');
  });
});

describe.each([[[]], [['--single-branch']], [['--depth', '1']], [['--ci']]])('after clone %j', (flags) => {
  test('a pushed branch has its upstream, and a deleted one does not stop plain Git', () => {
    ['topic', 'gone', 'unseen'].forEach((name) => origin.branch(name, { [name]: '' }));
    const repo = origin.clone('--profile', 'web', '-b', 'topic', ...flags);
    const unseen = flags.length === 0 ? ['unseen'] : [];
    expect(remoteBranches(repo)).toEqual(['HEAD', ...(flags.length === 0 ? ['gone'] : []), 'main', 'topic', ...unseen]);
    repo.cli('checkout', 'gone');
    repo.git('switch', '-c', 'mine');
    repo.commit({ mine: '' });
    repo.git('push', '-u', 'origin', 'mine');
    repo.git('commit', '--amend', '-m', 'again');
    repo.git('push', '--force-with-lease');
    expect(repo.git('rev-parse', '@{u}')).toBe(repo.git('rev-parse', 'HEAD'));

    origin.git('push', 'origin', ':gone');
    const tip = origin.push({ later: '' });
    expect(roundTrips(repo, ['pull'])).toBe(1);
    expect(repo.json('fetch')).toMatchObject({
      branches: expect.arrayContaining(['mine', 'topic']),
      dropped: ['gone'],
    });
    expect([
      repo.git('rev-parse', 'origin/main'),
      repo.has('later'),
      remoteBranches(repo).filter((name) => name === 'unseen'),
    ]).toEqual([tip, false, unseen]);
    expect(repo.run('git', ['pull']).code).toBe(0);
  });
});

test("in Git's own single-branch clone, a branch that we brought in can be deleted on the server", () => {
  origin.branch('topic', {});
  const repo = origin.gitClone('--single-branch');
  repo.cli('checkout', 'topic');
  expect(repo.git('rev-parse', '--abbrev-ref', '@{u}')).toBe('origin/topic');
  repo.cli('checkout', 'main');
  origin.git('push', 'origin', ':topic');
  expect(repo.run('git', ['pull']).code).toBe(0);
});

test.each([[[]], [['--single-branch']]])('clone %j packs its refs', (flags) => {
  origin.git('tag', 'v1');
  origin.push({ later: '' });
  const repo = origin.clone('--profile', 'web', ...flags);
  expect([repo.git('tag'), repo.has('.git/refs/tags/v1')]).toEqual(['v1', false]);
});

test("git fetch still refuses to drop a branch's commits", () => {
  const repo = cloned();
  const mine = repo.commit({ mine: '' });
  repo.git('switch', '--detach');
  origin.push({ theirs: '' });
  expect([repo.run('git', ['fetch', 'origin', 'main:main']).code, repo.git('rev-parse', 'main')]).toEqual([1, mine]);
});
