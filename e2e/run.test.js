// `run` with a command of no tool's, and the life of what it borrows.
const { API, WEB, shop, sources } = require('./support/fixtures');
const { Sandbox, until } = require('./support/sandbox');

const ALL = ['api', 'e2e', ...WEB];

let box, origin, cloned;
beforeAll(() => {
  box = new Sandbox();
  origin = box.origin(shop());
  origin.branch('topic', {});
  cloned = origin.copiesOf('--profile', 'web');
});

test('an unknown command gets the whole tree, its input and its words, and gives its exit code', () => {
  const repo = cloned();
  const script = 'cat; echo "$0"; ls ../docs/guide; exit 7';
  const { code, stdout } = repo
    .at('apps')
    .run('sh', ['-c', 'echo typed | monosparse run -- sh -c "$0" "a; b"', script]);
  expect([code, stdout, repo.files()]).toEqual([7, 'typed\na; b\nstart.md\n', origin.files()]);
});

test('bad input borrows nothing', () => {
  const repo = cloned();
  for (const args of [
    ['--', 'no-such-program'],
    ['--everything', '--only-present', '--', 'true'],
    ['--only-present', '--', 'true'],
  ]) {
    expect([repo.attempt('run', ...args).code, sources(repo)]).toEqual([2, WEB]);
  }
});

test.each([['sync'], ['checkout'], ['checkout', 'main']])(
  'what is borrowed shows in status, outlasts plain Git, and leaves at %s',
  (...command) => {
    const repo = cloned();
    const selection = repo.selection();
    repo.cli('run', 'true');
    repo.git('switch', 'topic');
    repo.cli('pull');
    expect(repo.json('status')).toMatchObject({
      inSync: true,
      borrowed: ['@shop/api', '@shop/ui-e2e'],
      projects: ['@shop/ui', '@shop/util', '@shop/web'],
    });
    expect(repo.cli('status').stdout).toMatch(/api +borrowed/);
    repo.cli(...command);
    expect([sources(repo), repo.selection(), repo.json('status').borrowed]).toEqual([WEB, selection, []]);
  },
);

test('a borrowed project with local work stays with no refusal, and work in a selected one still refuses', () => {
  const repo = cloned();
  repo.cli('run', '--', 'sh', '-c', 'echo mine > apps/api/src/index.js; mkdir libs/fresh; echo new > libs/fresh/file');
  expect(repo.write({ 'apps/web/src/page.js': 'mine' }).attempt('checkout', '--profile', 'docs').code).toBe(3);
  repo.git('restore', 'apps/web');
  for (const command of ['sync', 'checkout']) expect(repo.json(command).kept).toEqual(['apps/api', 'libs/fresh']);
  expect([sources(repo), repo.json('status').borrowed]).toEqual([['api', ...WEB], ['@shop/api']]);
  repo.git('add', '--all');
  repo.git('commit', '-m', 'mine');
  repo.cli('checkout', '--profile', 'api');
  expect([sources(repo), repo.has('libs/fresh')]).toEqual([API, false]);
});

test('nothing leaves from under a running command, and a signal reaches it', async () => {
  const repo = cloned();
  const running = repo.start([
    'run',
    '--',
    'sh',
    '-c',
    'trap "exit 9" TERM; echo started; while sleep 0.1; do :; done',
  ]);
  await until(() => running.output.includes('started'));
  expect([repo.cli('sync').stderr, sources(repo)]).toEqual([expect.stringContaining('still running'), ALL]);
  process.kill(running.pid, 'SIGTERM');
  expect((await running.done).code).toBe(9);
  expect(repo.attempt('run', '--', 'sh', '-c', 'kill -INT $$').code).toBe(130);
  repo.cli('sync');
  expect(sources(repo)).toEqual(WEB);
});

test('a loan that fails leaves none behind', () => {
  const repo = cloned();
  expect(origin.offline(() => repo.attempt('run', 'true')).code).toBe(1);
  expect(repo.json('status')).toMatchObject({ inSync: true, borrowed: [] });
});

(process.platform === 'linux' ? test : test.skip)('the command has the terminal', () => {
  expect(cloned().run('script', ['-qec', 'monosparse run -- sh -c "test -t 0 && test -t 1"', '/dev/null']).code).toBe(
    0,
  );
});
