// However work gets to a path outside the checkout, plain `git add` and `git commit -a` take it, as in a full clone.
const { WEB, shop, sources } = require('./support/fixtures');
const { Sandbox } = require('./support/sandbox');

const SOURCE = 'apps/api/src/index.js';
const WIDE = {
  [SOURCE]: '// wide\n',
  'apps/api/src/new.js': '// new\n',
  'docs/guide/start.md': null,
  'apps/web/src/page.js': '// wide\n',
};

/** Each is typed in both clones. `narrow` does nothing in the full one. */
const WAYS = {
  'a stash': `widen; echo mine > ${SOURCE}; rm docs/index.md; git stash; narrow; git stash pop`,
  'a stash with its index': `widen; echo mine > ${SOURCE}; git add -u; echo more >> ${SOURCE}; git stash; narrow; git stash pop --index`,
  'a stash of untracked files': 'widen; echo mine > apps/api/src/mine.js; git stash -u; narrow; git stash pop',
  'a reset': 'git merge origin/wide; git reset HEAD~',
  'a reset of paths': 'git merge origin/wide; git reset HEAD~ -- apps docs',
  'a soft reset and then a mixed one': 'git merge origin/wide; git reset --soft HEAD~; git reset',
  'a pick that is unstaged': 'git cherry-pick -n origin/wide; git reset',
  'a reset after a program that runs no hooks':
    'git -c core.hooksPath=none merge origin/wide; sleep 0.1; git reset HEAD~',
  // Newer Git finds no path inside a folder that the sparse index has folded; docs/commits.md.
  'restore --staged': `git merge origin/wide; git reset --soft HEAD~; git restore --staged ${SOURCE} docs ||
    { [ "$(git config index.sparse)" = true ] && git -c index.sparse=false restore --staged ${SOURCE} docs || exit 1; }`,
  'a patch that is edited': `git diff HEAD origin/wide | git apply --index; echo more >> ${SOURCE}`,
  'the conflict of a merge': `git reset --hard origin/rival; git merge origin/wide || echo both > ${SOURCE}`,
  'the conflict of a pick': `git reset --hard origin/rival; git cherry-pick origin/wide || echo both > ${SOURCE}`,
  'the conflict of a patch': `git reset --hard origin/rival; git diff main@{u} origin/wide | git apply -3 || echo both > ${SOURCE}`,
  'an am that is taken back': 'git format-patch -1 --stdout origin/wide | git am; git reset HEAD~',
};

describe.each([
  ['a full index', false],
  ['the sparse index', true],
])('with %s', (_, sparseIndex) => {
  let origin, cloned;
  beforeAll(() => {
    origin = new Sandbox().origin({ ...shop(), '.sparse/config.json': { sparseIndex } });
    origin.branch('wide', WIDE);
    origin.branch('rival', { [SOURCE]: '// rival\n' });
    cloned = origin.copiesOf('--profile', 'web');
  });

  test.each(Object.keys(WAYS))('work that comes by %s is committed', (way) => {
    const outcome = (repo, functions) => {
      repo.must('sh', ['-ec', `${functions}; ${WAYS[way]}`]);
      const status = repo.status();
      repo.must('sh', ['-ec', 'git add -A; git commit --allow-empty -m mine']);
      return [status, repo.git('ls-tree', '-r', 'HEAD'), repo.status()];
    };
    expect(outcome(cloned(), 'widen() { monosparse run -- true; }; narrow() { monosparse sync; }')).toEqual(
      outcome(origin.gitClone(), 'widen() { :; }; narrow() { :; }'),
    );
  });

  test('a folder that is there for its work stops no command, and leaves once that is committed', () => {
    const repo = cloned();
    repo.must('sh', ['-ec', WAYS['a reset']]);
    const status = repo.status();
    for (const args of [['sync'], ['sync', '--check'], ['pull'], ['checkout', '-b', 'side']]) repo.cli(...args);
    expect([repo.status(), repo.json('status').inSync]).toEqual([status, true]);
    repo.must('sh', ['-ec', 'git add -A; git commit -m mine; monosparse sync']);
    expect([sources(repo), repo.has('docs')]).toEqual([WEB, false]);
  });

  test('sync takes in the work that no hook has seen', () => {
    const repo = cloned().write({ [SOURCE]: 'mine', 'docs/guide/new.md': 'mine', 'notes/todo.txt': 'mine' });
    repo.cli('sync');
    repo.git('add', '-A');
    expect(repo.status()).toBe(`M  ${SOURCE}\nA  docs/guide/new.md\nA  notes/todo.txt`);
  });

  test.each([[['sync']], [['doctor', '--fix']], [['pull', '--rebase']], [['checkout', '--add-profile', 'docs']]])(
    'skip bits that another program has dropped are mended by %j',
    (args) => {
      const repo = cloned();
      repo.git('update-index', '--no-skip-worktree', SOURCE, 'docs/index.md');
      expect(repo.json('status')).toMatchObject({
        inSync: false,
        warnings: [expect.stringContaining('skip-worktree')],
      });
      expect(repo.cli(...args).output).not.toMatch(/commit/i);
      expect([repo.status(), sources(repo), repo.has('docs/index.md')]).toEqual(['', WEB, args.includes('docs')]);
    },
  );
});

test('a reset whose files cannot be written says how to get them back', () => {
  const origin = new Sandbox().origin(shop());
  const commit = origin.push({ [SOURCE]: 'wide' });
  const repo = origin.clone('--profile', 'web').write({ '.git/info/attributes': `${SOURCE} filter=broken\n` });
  repo.git('config', 'filter.broken.required', 'true');
  repo.git('config', 'filter.broken.smudge', 'false');
  expect(repo.run('git', ['reset', '-q', 'HEAD~']).stderr).toContain(`git reset ${commit}`);
});
