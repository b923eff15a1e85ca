// The random steps of the twin test. `shell` runs alike on both sides; `ours` has `git` as its counterpart.
const fc = require('fast-check');

const BRANCHES = ['main', 'topic', 'feature'];
const REMOTES = ['origin', 'origin', 'upstream'];
/** A project that no profile selects. */
const UNSELECTED = 'libs/ui/e2e';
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

/** Each may bring libs/util/src/new.js, where the step has left an untracked file or folder. */
const PLAIN_GIT = {
  switch: 'switch --detach origin/topic',
  pull: 'pull --no-edit --no-rebase upstream main',
  merge: 'merge --no-edit origin/topic',
  rebase: 'rebase origin/topic',
  pick: 'cherry-pick origin/topic',
  revert: 'revert --no-edit HEAD',
  reset: 'reset --keep origin/topic',
  pop: 'stash pop',
};

const one = (...values) => fc.constantFrom(...values);
const [remote, file] = [one(...REMOTES), one(...FILES)];
/** Before which of a command's Git calls another terminal makes a commit, if it does. */
const writerAt = fc.option(fc.integer({ min: 1, max: 16 }), { nil: undefined, freq: 2 });
const step = (weight, kind, fields = {}) => ({ weight, arbitrary: fc.record({ kind: fc.constant(kind), ...fields }) });

const steps = fc.oneof(
  step(5, 'edit', {
    file: one(...FILES, `${SUBMODULE}/lib.c`),
    how: one('write', 'write', 'stage', 'assume', 'delete'),
  }),
  step(6, 'commit', { file }),
  step(4, 'commitAll', { how: one('git commit -am', 'git add -A -- . ":!apps/api/vendor" && git commit -m') }),
  step(2, 'untrack', { file }),
  step(2, 'removeProject'),
  step(5, 'reset', { how: one('HEAD~', 'HEAD~', '--soft HEAD~', '', 'origin/topic', '--hard HEAD~') }),
  step(2, 'bisect', {
    how: one('start origin/topic origin/topic~2', 'start origin/topic origin/topic~3', 'good', 'reset'),
  }),
  step(2, 'sync'),
  step(1, 'borrow'),
  step(7, 'theirs', {
    remote,
    branch: one('main', ...BRANCHES),
    file: one(...FILES, 'apps/api/README.md'),
    how: one('add', 'add', 'add', 'rewrite', 'remove', 'bump', 'tag'),
  }),
  step(1, 'deleteBranch', { branch: one('topic', 'feature') }),
  step(3, 'push', { remote, force: one('', '', '--force', '--force-with-lease') }),
  step(1, 'tag'),
  step(4, 'stash', { how: one('push', 'push -u', 'pop', 'pop') }),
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
    writerAt,
  }),
  step(2, 'fetch', { remote }),
  step(4, 'checkout', {
    target: one([], ['main'], ['topic'], ['origin/main'], [undefined, 'feature'], ['origin/topic', 'feature']),
    profile: one(undefined, ...PROFILES),
    writerAt,
  }),
  step(8, 'plainGit', {
    how: one(...Object.keys(PLAIN_GIT)),
    untracked: one('libs/util/src/new.js', 'libs/util/src/new.js/in'),
  }),
  step(1, 'worktree', { profile: one(...PROFILES) }),
);

const CONCLUDE = {
  continue: 'git add --update -- . ":!apps/api/vendor" && git $operation --continue',
  abort: 'git $operation --abort',
};

/** What the user types in a shell. `n` is unique to the step. */
const SHELL = {
  edit: ({ file, how }, n) =>
    ({
      write: `echo mine ${n} > ${file}`,
      stage: `echo mine ${n} > ${file} && git add ${file}`,
      assume: `git update-index --assume-unchanged ${file} && echo mine ${n} > ${file}`,
      delete: `rm ${file}`,
    })[how],
  commit: ({ file }, n) => `echo mine ${n} > ${file} && git add --force ${file} && git commit -m "mine ${n}"`,
  untrack: ({ file }, n) => `git rm --cached ${file} && git commit -m "untrack ${n}" && echo mine ${n} > ${file}`,
  commitAll: ({ how }, n) => `${how} "all ${n}"`,
  removeProject: (_, n) =>
    `git rm -r ${UNSELECTED} && cp ../rush-without.json rush.json && git commit -am "remove ${n}"`,
  // The submodule came with the second commit, and stays.
  reset: ({ how }) => `git rev-parse HEAD~:.gitmodules && git reset ${how}`,
  bisect: ({ how }) => `git bisect ${how}`,
  push: ({ remote, force }) => `git push -u ${force} ${remote} HEAD`,
  tag: (_, n) => `git tag mine-${n}`,
  stash: ({ how }) => `git stash ${how}`,
  cherryPick: ({ range }) => `git cherry-pick ${range}`,
  conclude: ({ how }) =>
    `for operation in rebase cherry-pick merge; do git status | grep -q "git $operation --\\|^You are .* $operation" && break; done; ${CONCLUDE[how]}`,
  // To the index of a copy every file looks touched, at which `reset --keep` stops.
  plainGit: ({ how }) => `git update-index -q --refresh; git rev-parse HEAD~:.gitmodules && git ${PLAIN_GIT[how]}`,
  configure: ({ setting }) => `git config ${setting}`,
};

/** What the user does when the check has stopped a step's commit. A stop at any other step is a false alarm. */
const CURES = {
  removeProject: (_, n) => `git rm -r --sparse -- ${UNSELECTED} && git commit -am "remove ${n}"`,
  untrack: ({ file }, n) => `monosparse run -- git commit -m "untrack ${n}" && echo mine ${n} > ${file}`,
};

/** Another terminal's commit. It finds Git at rest, or does not try. */
const otherTerminal = (n) =>
  `for name in index.lock MERGE_HEAD rebase-merge; do [ ! -e "$(git rev-parse --git-path $name)" ] || exit 1; done
  [ -z "$(git ls-files -u; git diff --cached --name-only)" ] && echo ${n} > other.txt && git add other.txt && git commit -m "other ${n}"`;

const PULL_FLAGS = { rebase: '--rebase', merge: '--no-rebase', ffOnly: '--ff-only' };

/** Our function with its options, and what a user of plain Git types for the same. */
const COMMANDS = {
  pull: ({ source: [remote, branch], how }) => ({
    ours: ['pull', { remote, branch, rebase: { rebase: true, merge: false }[how], ffOnly: how === 'ffOnly' }],
    git: `git pull --no-edit ${PULL_FLAGS[how] ?? ''} ${remote ?? ''} ${branch ?? ''}`,
  }),
  sync: () => ({ ours: ['sync', {}], git: 'true' }),
  borrow: () => ({ ours: ['run', { command: ['true'] }], git: 'true' }),
  fetch: ({ remote }) => ({ ours: ['fetch', { remote }], git: `git fetch ${remote}` }),
  checkout: ({ target: [ref, create], profile }) => ({
    ours: ['checkout', { ref, newBranch: create, profile: profile ? [profile] : [] }],
    git: (ref ?? create) ? `git checkout ${create ? `-b ${create}` : ''} ${ref ? `${ref} --` : ''}` : 'true',
  }),
  worktree: ({ profile }, n) => ({
    ours: ['addWorktree', { path: `../work-${n}`, profile: [profile] }],
    git: `git worktree add ../work-${n}`,
    movesTo: `work-${n}`,
  }),
};

module.exports = { COMMANDS, CURES, SHELL, SUBMODULE, UNSELECTED, otherTerminal, steps };
