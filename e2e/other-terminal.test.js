// Our lock does not stop plain Git, so a second terminal can move a ref while one of our commands runs.
const { whileWriting } = require('./support/faults');
const { WEB, shop, sources } = require('./support/fixtures');
const { Sandbox, until } = require('./support/sandbox');

const MINE = 'libs/util/src/mine.js';
const THEIRS = 'libs/util/src/theirs.js';

let box, origin, repo;
beforeEach(() => {
  box = new Sandbox();
  origin = box.origin(shop());
  origin.branch('topic', { 'libs/util/src/topic.js': '// topic\n' });
  repo = origin.clone('--profile', 'web');
  repo.git('branch', 'topic', 'origin/topic');
  origin.push({ [THEIRS]: 'theirs' });
});

const WAIT = 'until [ -e ../release ]; do sleep 0.05; done';

async function pausedAt({ flags, struck }, args, action) {
  const command = repo.start([...args, ...flags]);
  await until(struck);
  const done = action();
  box.write({ release: '' });
  return { ...(await command.done), done };
}

/** Runs `action` while the command waits for the server, in its `nth` call there. */
function duringFetch(nth, args, action) {
  box.write({
    'server/slow': `#!/bin/sh\n(cd "$(dirname "$0")"; echo >> count\nif [ "$(wc -l < count)" -eq ${nth} ]; then mkdir struck; ${WAIT}; fi)\nexec git upload-pack "$@"\n`,
  });
  const flags = ['-c', `remote.origin.uploadpack=${box.path('server/slow')}`];
  return pausedAt({ flags, struck: () => box.has('server/struck') }, args, action);
}

const commitMine = () => repo.commit({ [MINE]: 'mine' }, 'mine');

test.each(['--no-rebase', '--rebase'])('pull %s goes on from a commit that was made during its fetch', async (flag) => {
  const { code } = await duringFetch(1, ['pull', flag], commitMine);
  expect([code, repo.git('show', `HEAD:${MINE}`), repo.read(MINE), repo.read(THEIRS), repo.status()]).toEqual([
    0,
    'mine',
    'mine',
    'theirs',
    '',
  ]);
});

test('pull stops if the branch was switched during its fetch', async () => {
  const { code, done } = await duringFetch(1, ['pull', '--no-rebase'], () => {
    repo.git('switch', '-c', 'other');
    return repo.snapshot();
  });
  expect([code, repo.snapshot()]).toEqual([1, done]);
});

test.each([
  ['pull', 2, ['pull']],
  ['checkout BRANCH', 1, ['checkout', 'topic']],
  ['checkout -B', 1, ['checkout', '-B', 'main', 'topic']],
  ['a change of profile', 1, ['checkout', '--profile', 'api']],
])('%s stops if a commit is made while it fetches files', async (_, nth, args) => {
  const { code, output, done } = await duringFetch(nth, args, () => (commitMine(), repo.snapshot()));
  expect([code, output, repo.snapshot()]).toEqual([1, expect.stringContaining('moved HEAD'), done]);
});

test.each([
  ['the branch that it leaves', 'main', []],
  ['the branch that it goes to', 'topic', []],
  ['a detached HEAD', 'HEAD', ['switch', '--detach']],
])('checkout is undone if %s moves while it writes', async (_, ref, prepare) => {
  if (prepare.length > 0) repo.git(...prepare);
  const moved = repo.git('commit-tree', '-m', 'mine', '-p', ref, `${ref}^{tree}`);
  const { code } = await pausedAt(whileWriting(box, 1, WAIT), ['checkout', 'topic', '--profile', 'api'], () =>
    repo.git('update-ref', ref === 'HEAD' ? ref : `refs/heads/${ref}`, moved),
  );
  expect([code, repo.git('rev-parse', ref), repo.status(), sources(repo)]).toEqual([1, moved, '', WEB]);
});

test('ci does not reset a branch that gained a commit during its fetch', async () => {
  const { code, done } = await duringFetch(1, ['ci', '--ref', 'main', '--profile', 'web'], commitMine);
  expect([code, repo.git('rev-parse', 'main'), repo.read(MINE)]).toEqual([1, done, 'mine']);
});
