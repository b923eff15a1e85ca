// The random steps of the twin test. `shell` runs alike on both sides; `ours` has `git` as its counterpart.
const fc = require('fast-check');

const BRANCHES = ['main', 'topic', 'feature'];
const REMOTES = ['origin', 'origin', 'upstream'];
const PROFILES = ['web', 'api', 'docs'];
const SUBMODULE = 'apps/api/vendor';
/** Few enough that both sides of a pull often meet in one. */
const FILES = [
  'libs/util/src/index.js',
  'libs/util/src/new.js',
  'libs/util/.env',
  'apps/web/src/page.js',
  'apps/api/src/index.js',
  'notes.txt',
];

const one = (...values) => fc.constantFrom(...values);
const [remote, file] = [one(...REMOTES), one(...FILES)];
const step = (weight, kind, fields = {}) => ({ weight, arbitrary: fc.record({ kind: fc.constant(kind), ...fields }) });

const steps = fc.oneof(
  step(5, 'edit', {
    file: one(...FILES, `${SUBMODULE}/lib.c`),
    how: one('write', 'write', 'stage', 'assume', 'delete'),
  }),
  step(6, 'commit', { file }),
  step(2, 'untrack', { file }),
  step(7, 'theirs', {
    remote,
    branch: one('main', ...BRANCHES),
    file,
    how: one('add', 'add', 'add', 'rewrite', 'remove', 'bump', 'tag'),
  }),
  step(1, 'deleteBranch', { branch: one('topic', 'feature') }),
  step(3, 'push', { remote, force: one('', '', '--force', '--force-with-lease') }),
  step(1, 'tag'),
  step(2, 'stash', { how: one('push', 'push -u', 'pop') }),
  step(2, 'cherryPick', { range: one('origin/topic', 'origin/topic~1 origin/topic', 'upstream/main') }),
  step(3, 'conclude', { how: one('continue', 'abort') }),
  step(1, 'configure', {
    setting: one(
      'pull.rebase true',
      'pull.ff false',
      'rebase.autoStash true',
      'merge.autoStash true',
      'fetch.prune true',
    ),
  }),
  step(9, 'pull', {
    source: one([], [], [], ['origin', 'topic'], ['upstream', 'main']),
    how: one(undefined, 'rebase', 'rebase', 'merge', 'merge', 'ffOnly'),
  }),
  step(2, 'fetch', { remote }),
  step(4, 'checkout', {
    target: one([], ['main'], ['topic'], ['origin/main'], [undefined, 'feature'], ['origin/topic', 'feature']),
    profile: one(undefined, ...PROFILES),
  }),
  step(1, 'worktree', { profile: one(...PROFILES) }),
);

const CONCLUDE = {
  continue: 'git add --update --sparse -- . ":!apps/api/vendor" && git $operation --continue',
  abort: 'git $operation --abort',
};

/** What the user types in a shell. `n` is unique to the step. */
const SHELL = {
  edit: ({ file, how }, n) =>
    ({
      write: `echo mine ${n} > ${file}`,
      stage: `echo mine ${n} > ${file} && git add --sparse ${file}`,
      assume: `git update-index --assume-unchanged ${file} && echo mine ${n} > ${file}`,
      delete: `rm ${file}`,
    })[how],
  commit: ({ file }, n) => `echo mine ${n} > ${file} && git add --force --sparse ${file} && git commit -m "mine ${n}"`,
  untrack: ({ file }, n) =>
    `git rm --cached --sparse ${file} && git commit -m "untrack ${n}" && echo mine ${n} > ${file}`,
  push: ({ remote, force }) => `git push -u ${force} ${remote} HEAD`,
  tag: (_, n) => `git tag mine-${n}`,
  stash: ({ how }) => `git stash ${how}`,
  cherryPick: ({ range }) => `git cherry-pick ${range}`,
  conclude: ({ how }) =>
    `for operation in rebase cherry-pick merge; do git status | grep -q "git $operation --\\|^You are .* $operation" && break; done; ${CONCLUDE[how]}`,
  configure: ({ setting }) => `git config ${setting}`,
};

const PULL_FLAGS = { rebase: '--rebase', merge: '--no-rebase', ffOnly: '--ff-only' };

/** Our function with its options, and what a user of plain Git types for the same. */
const COMMANDS = {
  pull: ({ source: [remote, branch], how }) => ({
    ours: ['pull', { remote, branch, rebase: { rebase: true, merge: false }[how], ffOnly: how === 'ffOnly' }],
    git: `git pull --no-edit ${PULL_FLAGS[how] ?? ''} ${remote ?? ''} ${branch ?? ''}`,
  }),
  fetch: ({ remote }) => ({ ours: ['fetch', { remote }], git: `git fetch ${remote}` }),
  checkout: ({ target: [ref, create], profile }) => ({
    ours: ['checkout', { ref, newBranch: create, profile: profile ? [profile] : [] }],
    git: (ref ?? create) ? `git checkout ${create ? `-b ${create}` : ''} ${ref ?? ''} --` : 'true',
  }),
  worktree: ({ profile }, n) => ({
    ours: ['addWorktree', { path: `../work-${n}`, profile: [profile] }],
    git: `git worktree add ../work-${n}`,
    movesTo: `work-${n}`,
  }),
};

module.exports = { COMMANDS, SHELL, SUBMODULE, steps };
