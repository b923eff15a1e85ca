const fs = require('node:fs');
const { faultAt, whileWriting } = require('./support/faults');
const { API, WEB, shop, sources } = require('./support/fixtures');
const { Sandbox, until } = require('./support/sandbox');

const SWITCH = ['checkout', 'topic', '--profile', 'api'];
const STATE = '.git/monosparse/state.json';

let box, origin, template;
beforeAll(() => {
  box = new Sandbox();
  origin = box.origin({
    ...shop(),
    'apps/api/src/a.js': '// a\n',
    'apps/api/src/z.js': '// z\n',
    'apps/api/src/zeros.bin': Buffer.alloc(2_000_000),
  });
  origin.branch('topic', { 'libs/util/src/index.js': '// topic\n', 'libs/util/src/added.js': '// added\n' });
  origin.branch('no-profile', { 'common/sparo-profiles/web.json': null });
  template = origin.clone('--profile', 'web').write({
    'libs/util/staged': 'staged',
    'libs/util/loose': 'loose',
    'apps/web/src/.env': 'secret',
  });
  template.git('add', 'libs/util/staged');
  template.write({ '.gitignore': `${template.read('.gitignore')}# edited\n`, 'common/sparo-profiles/docs.json': null });
});

/** A clone with staged, modified, deleted, untracked and ignored work in it. */
function busyClone() {
  return template.copy();
}

function expectFailure(repo, code, message, run) {
  const before = repo.snapshot();
  expect(run()).toMatchObject({ code, stderr: expect.stringMatching(message) });
  expect(repo.snapshot()).toEqual(before);
  expect(repo.has('.git/index.lock')).toBe(false);
}

test('an unreachable remote changes nothing', () => {
  const repo = busyClone();
  for (const args of [SWITCH, ['checkout', '--profile', 'api'], ['disable']]) {
    expectFailure(repo, 1, /remote can be reached/, () => origin.offline(() => repo.attempt(...args)));
  }
});

test('a profile missing on the target branch, or a mistyped name, changes nothing', () => {
  const repo = busyClone();
  expectFailure(repo, 2, /no profile "web" at commit/, () => repo.attempt('checkout', 'no-profile'));
  expectFailure(repo, 2, /Did you mean "@shop\/api"/, () => repo.attempt('checkout', 'topic', '--to', 'apj'));
  expectFailure(repo, 2, /Did you mean "main"/, () => repo.attempt('checkout', 'mian'));
});

test('running out of room partway through a file changes nothing', () => {
  const repo = busyClone();
  expectFailure(repo, 1, /zeros\.bin|SIGXFSZ/, () =>
    repo.run('bash', ['-c', 'trap "" XFSZ; ulimit -f 500; exec monosparse "$@"', 'bash', ...SWITCH]),
  );
  repo.cli(...SWITCH);
  expect(sources(repo)).toEqual(API);
});

test('a failed clone leaves no folder, and leaves an empty one empty', () => {
  expect(box.attempt('clone', origin.url, 'deep/er/clone', '--profile', 'nope').code).toBe(2);
  expect(box.attempt('clone', `${origin.url}-nope`, 'deep/clone').code).toBe(1);
  expect(box.has('deep')).toBe(false);
  fs.mkdirSync(box.path('empty'));
  expect(box.attempt('clone', origin.url, 'empty', '--to', 'nope').code).toBe(2);
  expect(fs.readdirSync(box.path('empty'))).toEqual([]);
  expect(box.write({ 'used/mine': 'mine' }).attempt('clone', origin.url, 'used').code).toBe(1);
  expect(box.at('used').files()).toEqual(['mine']);
});

test('an interrupted clone leaves no folder', async () => {
  const repo = box.fresh();
  const { code } = await box.start([
    'clone',
    origin.url,
    repo.root,
    '--profile',
    'api',
    ...whileWriting(box, 2, 'interrupt').flags,
  ]).done;
  expect([code, fs.existsSync(repo.root)]).toEqual([130, false]);
});

describe('at any moment of a switch', () => {
  let before, after;
  beforeAll(() => {
    const repo = busyClone();
    before = repo.snapshot();
    repo.cli(...SWITCH);
    after = repo.snapshot();
  });

  async function check(strike, { env, flags = [], struck }) {
    const repo = busyClone();
    const { code, output } = await repo.start([...SWITCH, ...flags], env).done;
    if (strike === 'kill') repo.cli('plan');
    const allowed = code === 0 ? [after] : strike === 'kill' ? [before, after] : [before];
    expect({ output, allowed }).toEqual({ output, allowed: expect.arrayContaining([repo.snapshot()]) });
    expect(repo.must('find', ['.git', '-name', '*.lock']).stdout).toBe('');
    return struck();
  }

  test.each([
    ['kill', 3],
    ['interrupt', 7],
    ['terminate', 13],
    ['fail', 5],
  ])('%s leaves the state before or after, never between', async (strike, stride) => {
    let point = 1;
    while (await check(strike, faultAt(box, point, strike))) point += process.env.E2E_EVERY_FAULT ? 1 : stride;
    expect(point).toBeGreaterThan(30);
    for (const nth of [1, 4]) expect(await check(strike, whileWriting(box, nth, strike))).toBe(true);
  });

  test('a failure of the first look at HEAD is not taken for a branch with no commit', async () => {
    for (const point of [1, 2, 3, 4]) expect(await check('fail', faultAt(box, point, 'fail'))).toBe(true);
  });

  test('a kill of the undo itself is mended too', async () => {
    for (let point = 5; point < 22; point += 5) {
      const repo = busyClone();
      await repo.start([...SWITCH, ...whileWriting(box, 4, 'kill').flags]).done;
      await repo.start(['plan'], faultAt(box, point, 'kill').env).done;
      repo.cli('plan');
      expect(repo.snapshot()).toEqual(before);
    }
  });
});

test('after a kill, Git cannot commit the half-changed tree, and edits made since survive the undo', async () => {
  const repo = busyClone();
  await repo.start([...SWITCH, ...whileWriting(box, 3, 'kill').flags]).done;
  expect(repo.run('git', ['commit', '-am', 'phantom']).code).not.toBe(0);
  const edits = { 'apps/api/src/a.js': '// edited since\n', 'apps/web/src/page.js': '// rewritten since\n' };
  expect(repo.write(edits).cli('status').stderr).toContain('An interrupted "monosparse checkout" was undone.');
  expect(Object.keys(edits).map((file) => repo.read(file))).toEqual(Object.values(edits));
  expect(sources(repo)).toEqual(WEB);
});

test.each(['kill', 'interrupt', 'fail'])('with the sparse index, %s midway is undone too', async (strike) => {
  const repo = busyClone().write({ '.sparse/config.json': { sparseIndex: true } });
  repo.cli('sync');
  const before = repo.snapshot();
  expect(
    (await repo.start(['checkout', '--profile', 'api', ...whileWriting(box, 2, strike).flags]).done).code,
  ).not.toBe(0);
  repo.cli('plan');
  expect([repo.snapshot(), repo.read('.git/index').includes('sdir')]).toEqual([before, true]);
});

test('when only our process is killed, the undo waits for its Git', async () => {
  const repo = busyClone();
  const before = repo.snapshot();
  const pause = whileWriting(box, 2, 'sleep 1');
  const command = repo.start([...SWITCH, ...pause.flags]);
  await until(pause.struck);
  process.kill(command.pid, 'SIGKILL');
  await command.exited;
  repo.cli('plan');
  expect(repo.snapshot()).toEqual(before);
});

test.each(['index.lock', 'HEAD.lock'])("someone else's %s is never removed", (lock) => {
  const repo = busyClone();
  const before = repo.snapshot();
  expect(repo.write({ [`.git/${lock}`]: '' }).attempt(...SWITCH)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(lock),
  });
  expect([repo.has(`.git/${lock}`), repo.snapshot()]).toEqual([true, before]);
});

test('a second command says who holds the lock, and waits', async () => {
  const repo = busyClone();
  const pause = whileWriting(box, 1, 'until [ -f ../release ]; do sleep 0.05; done');
  const first = repo.start(['checkout', '--profile', 'api', ...pause.flags]);
  await until(pause.struck);
  const second = repo.start(['checkout', '--add-profile', 'web']);
  await until(() => second.output.includes(`Waiting for "monosparse checkout" (process ${first.pid}`));
  box.write({ release: '' });
  expect([(await first.done).code, (await second.done).code]).toEqual([0, 0]);
  expect([repo.selection().profiles, sources(repo)]).toEqual([
    ['api', 'web'],
    ['api', ...WEB],
  ]);
});

test('a bisect in progress gets a clear message', () => {
  const repo = busyClone();
  repo.git('bisect', 'start');
  expectFailure(repo, 3, /bisect is in progress[^]*git bisect reset/, () =>
    repo.attempt('checkout', '--profile', 'api'),
  );
});

test.each(['{ "version": 1, "selec', '', '{ "version": 1, "selection": [] }'])(
  'the damaged state file %j is set aside and reported',
  (text) => {
    const repo = busyClone().write({ [STATE]: text });
    expect(repo.attempt('sync')).toMatchObject({ code: 1, stderr: expect.stringContaining('set aside') });
    expect([repo.read('.git/monosparse/state.damaged.json'), sources(repo)]).toEqual([text, WEB]);
    repo.cli('checkout', '--profile', 'api');
    expect(sources(repo)).toEqual(API);
  },
);

test('a state file from a newer format is left alone', () => {
  const repo = busyClone().write({ [STATE]: { version: 2, selection: { profiles: ['future'] } } });
  expectFailure(repo, 1, /newer monosparse/, () => repo.attempt('checkout', '--profile', 'api'));
});
