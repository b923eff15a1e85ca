// The check at commit time. plugin/features/commit-check/ has the tests of its rules.
const { shop } = require('./support/fixtures');
const { Sandbox } = require('./support/sandbox');

const PAGE = 'apps/web/src/page.js';
const API_SOURCE = 'apps/api/src/index.js';
const OVERRIDE = 'git -c monosparse.checkCommits=false commit';
const LOCKFILE = 'importers:\n  apps/api:\n    x: 1\n  apps/web:\n    y: 1\n';
const STRIPPED = 'importers:\n  apps/web:\n    y: 1\n';
const rushWithout = (name) => {
  const rush = shop()['rush.json'];
  return { 'rush.json': { ...rush, projects: rush.projects.filter(({ packageName }) => packageName !== name) } };
};

let box, origin, cloned;
beforeAll(() => {
  box = new Sandbox();
  origin = box.origin({
    ...shop(),
    '.gitattributes': 'lock.yaml -diff\n',
    'lock.yaml': LOCKFILE,
    'apps/README.md': 'apps\n',
    'apps/api/README.md': 'api\n',
    'apps/web/tsconfig.json': '{"references": [\n{"path": "../../libs/ui"},\n{"path": "../api"}\n]}\n',
    [PAGE]: "import 'react-dom/client';\nimport './docs/page';\n// see libs/ui/src/index.js\n",
    'list.txt': 'docs/my guide/it.md\n',
    'packages.md': '- `@shop/api`: the server\n- `@shop/web`: the front\n',
    'apps/web/src/apps.js': "module.exports = ['api', 'web'];\n",
    'docs/my guide/it.md': '',
  });
  origin.branch('theirs', { 'docs/guide/start.md': null, 'apps/api/README.md': 'more', 'list.txt': '', [PAGE]: 'b' });
  cloned = origin.copiesOf('--profile', 'web');
});

const shell = (repo, script, env) => repo.run('sh', ['-ec', script], env);
const treeOf = (repo) => repo.git('rev-parse', 'HEAD^{tree}');

function expectStop(repo, script, ...texts) {
  const head = repo.git('rev-parse', 'HEAD');
  const { code, stderr } = shell(repo, script);
  for (const text of [...texts, OVERRIDE]) expect(stderr).toContain(text);
  expect([code, repo.git('rev-parse', 'HEAD')]).toEqual([1, head]);
  return stderr;
}

test.each([
  ['git rm -r', 'git rm -rq apps/api'],
  ['rm -r', 'rm -r apps/api'],
])(
  'an absent project that %s has half removed is stopped, and the cure gives the commit of a full clone',
  (_, line) => {
    const [repo, full] = [cloned(), origin.gitClone()].map((one) => one.write(rushWithout('@shop/api')));
    shell(full, `${line}; git commit -qam gone`);
    const said = expectStop(repo, `${line}; git commit -qam gone`, API_SOURCE);
    expect(shell(repo, `${/git rm -r --sparse.*/.exec(said)[0]}; git commit -qam gone`).code).toBe(0);
    expect([treeOf(repo), repo.status()]).toEqual([treeOf(full), '']);
  },
);

test('an absent project that was moved by half is stopped, and the cure brings the rest', () => {
  const repo = cloned().write(rushWithout('@shop/api'));
  const said = expectStop(repo, 'mv apps/api apps/server; git add -u; git commit -qm moved', API_SOURCE);
  shell(repo, /monosparse checkout .*/.exec(said)[0]);
  expect(repo.has(API_SOURCE)).toBe(true);
});

test('the deletion of files that were never on disk is stopped, and the cure keeps them', () => {
  const repo = cloned().write({ [PAGE]: 'mine' });
  repo.git('update-index', '--no-skip-worktree', 'docs/index.md');
  expectStop(repo, 'git add -A --sparse; git commit -qm all', 'docs/index.md', '"git reset" and "monosparse sync"');
  expect(shell(repo, 'git reset -q; monosparse sync; git commit -qam mine').code).toBe(0);
  expect([repo.git('show', '--name-only', '--format='), repo.status()]).toEqual([PAGE, '']);
});

test.each([
  ['a lockfile that Git shows no diff of', 'lock.yaml', STRIPPED, 'lock.yaml: apps/api'],
  ["a project's references", 'apps/web/tsconfig.json', '{"references": [\n{"path": "../../libs/ui"}\n]}\n', 'apps/api'],
  ['a list of packages', 'packages.md', '- `@shop/web`: the front\n', 'packages.md: apps/api'],
  ['a list of folders', 'apps/web/src/apps.js', "module.exports = ['web'];\n", 'apps.js: apps/api'],
  ['a name with a space', 'list.txt', '', 'list.txt: docs/my guide/it.md'],
])('lines about absent paths that are taken out of %s are stopped', (_, file, content, text) => {
  expectStop(cloned().write({ [file]: content }), 'git commit -qam tidy', text, 'monosparse run -- COMMAND');
});

test("what the team's pre-commit stages is checked too, and the way round the check still runs that hook", () => {
  const hook = `#!/bin/sh\necho ran >> .git/ran\nprintf '${STRIPPED}' > lock.yaml\ngit add lock.yaml\n`;
  const repo = cloned().write({ '.git/hooks/pre-commit': hook, [PAGE]: 'mine' });
  expectStop(repo, 'git commit -qam mine', 'lock.yaml');
  expect(shell(repo, `${OVERRIDE} -qam mine`)).toMatchObject({ code: 0, stderr: '' });
  expect([repo.read('.git/ran'), repo.git('show', 'HEAD:lock.yaml')]).toEqual(['ran\nran\n', STRIPPED.trimEnd()]);
});

test.each([
  ['an edit', 'git commit -qam mine', API_SOURCE],
  [
    'an edit to a staged file',
    `git add --sparse apps/api; grep -q more ${API_SOURCE} || echo more >> ${API_SOURCE}; git commit -qam mine`,
    API_SOURCE,
  ],
  ['a new file', 'git add -A || true; git commit -qm mine', 'apps/api/src/new.js'],
  [
    'a new file that is named',
    'git add apps/web; (cd apps && git add api/) || true; git commit -qm mine',
    'apps/api/src/new.js',
  ],
  ['a new folder at the root', 'git add -A || true; git commit -qm mine', 'migrations/001.sql'],
])('%s outside the checkout stops the commit once, and is then taken', (_, script, file) => {
  const files = { [PAGE]: 'mine', [file]: '// @shop/api\nmine\n' };
  const [repo, full] = [cloned(), origin.gitClone()].map((one) => one.write(files));
  expectStop(repo, script, file, 'in the checkout now');
  expect([repo, full].map((one) => shell(one, script).code)).toEqual([0, 0]);
  expect([treeOf(repo), repo.status()]).toEqual([treeOf(full), '']);
});

test.each(['git commit -qam mine', 'git add apps/web; git commit -qm mine', 'git add -u; git commit -qm mine'])(
  'new files outside the checkout do not stop %s, which would leave them out of a full clone too',
  (script) => {
    const repo = cloned().write({ [PAGE]: 'mine', 'notes/mine.md': '', 'apps/api/src/new.js': '' });
    expect([shell(repo, script).code, repo.status()]).toEqual([0, '?? apps/api/src/new.js\n?? notes/mine.md']);
  },
);

describe('a tool that writes an absent file anew', () => {
  const TOOL = `mkdir -p docs; { echo new entry; cat docs/index.md || true; } > next 2>/dev/null; mv next docs/index.md`;
  const COMMIT = 'git add -A --sparse; git commit -qm release';

  test.each([
    ['a retry', 'git commit -qam release || true'],
    ['a sync', 'monosparse sync'],
    ['a formatter', 'monosparse sync; echo formatted >> docs/index.md'],
    ['an add and a reset', 'git add --sparse docs; git reset -q'],
    ['a stash', 'git stash -q; monosparse sync; git stash pop -q'],
    ['a wider cone', 'git sparse-checkout add docs'],
    ['borrowing the whole tree', 'monosparse run -- true'],
  ])('is still stopped after %s', (_, steps) => {
    const repo = cloned();
    repo.must('sh', ['-ec', `${TOOL}; ${steps}`]);
    expectStop(repo, COMMIT, 'drops their content:\n  docs/index.md');
  });

  test('is stopped with no network too, beside other damage', () => {
    const repo = cloned().write({ 'lock.yaml': STRIPPED });
    origin.offline(() => expectStop(repo, `${TOOL}; ${COMMIT}`, 'docs/index.md', 'lock.yaml: apps/api'));
  });

  test('gives the commit of a full clone after the cure', () => {
    const [repo, full] = [cloned(), origin.gitClone()].map((one) => one.write({ [PAGE]: 'mine' }));
    const restore = /git restore .*/.exec(expectStop(repo, `${TOOL}; git commit -qam release`))[0];
    full.must('sh', ['-ec', `${TOOL}; ${COMMIT}`]);
    repo.must('sh', ['-ec', `${restore}; monosparse run -- sh -c '${TOOL}'; ${COMMIT}`]);
    expect(treeOf(repo)).toBe(treeOf(full));
  });
});

test('damage is still stopped at a second try, though the tool has also left work in that project', () => {
  const repo = cloned().write({ 'lock.yaml': STRIPPED, 'apps/api/src/new.js': '' });
  for (let attempt = 0; attempt < 2; attempt++) expectStop(repo, 'git commit -qam tidy', 'lock.yaml: apps/api');
});

test("an edit to an absent project's skeleton is stopped, and taken once the project is checked out", () => {
  const repo = cloned().write({ 'apps/api/README.md': 'tidied' });
  const said = expectStop(repo, 'git commit -qam tidy', 'more than versions', 'apps/api/README.md');
  expect(shell(repo, `${/monosparse checkout .*/.exec(said)[0]}; git commit -qam tidy`).code).toBe(0);
});

test('a release of an absent project is committed without a word', () => {
  const manifest = { name: '@shop/api', version: '1.1.0', dependencies: { '@shop/util': 'workspace:^1.1.0' } };
  const repo = cloned().write({ 'apps/api/package.json': manifest, 'apps/api/CHANGELOG.md': '## 1.1.0\n' });
  expect(shell(repo, 'git add -A; git commit -qm release')).toMatchObject({ code: 0, stderr: '' });
});

test.each([
  ['', ''],
  [', also once an install has emptied the folder of hooks', 'rm -r .git/hooks'],
])("a job's commit is checked, with none of the hooks that Git LFS writes%s", (_, install) => {
  const job = box.fresh().write({ 'dist/cache': '' });
  job.must('monosparse', ['ci', '--url', origin.url, '--ref', 'main', '--profile', 'web'], { CI: 'true' });
  expectStop(
    job.write({ 'lock.yaml': STRIPPED }),
    `export CI=true; ${install || ':'}; git commit -qam tidy`,
    'lock.yaml',
  );
  expect(
    ['post-checkout', 'post-commit', 'post-merge', 'pre-push'].filter((hook) => job.has(`.git/hooks/${hook}`)),
  ).toEqual([]);
});

test('a dependency that the commit drops may go from the references', () => {
  const manifest = { name: '@shop/web', version: '1.0.0' };
  const references = '{"references": [\n{"path": "../api"}\n]}\n';
  const repo = cloned().write({ 'apps/web/package.json': manifest, 'apps/web/tsconfig.json': references });
  repo.cli('sync');
  expect([repo.has('libs/ui/src'), shell(repo, 'git commit -qam drop')]).toMatchObject([
    false,
    { code: 0, stderr: '' },
  ]);
});

test.each([
  ['a merge', 'git merge origin/theirs', 'git commit -q --no-edit'],
  ['a squash', 'git merge --squash origin/theirs', 'git commit -q --no-edit'],
  ['a pick', 'git cherry-pick origin/theirs', 'git cherry-pick --continue'],
  ['a rebase', 'git rebase origin/theirs', 'git rebase --continue'],
])("%s may bring the other side's deletions, but not a lockfile that was stripped meanwhile", (_, start, end) => {
  const repo = cloned();
  repo.commit({ [PAGE]: 'a' });
  expect(shell(repo, start).code).toBe(1);
  const resolve = `git add ${PAGE} lock.yaml; ${end}`;
  expectStop(repo.write({ [PAGE]: 'both', 'lock.yaml': STRIPPED }), resolve, 'lock.yaml');
  const { code, stderr } = shell(repo.write({ 'lock.yaml': LOCKFILE }), resolve);
  expect([code, stderr]).toEqual([0, expect.not.stringContaining('This commit')]);
});

test.each([
  ['a soft reset', 'git merge -q origin/theirs; git reset -q --soft HEAD~'],
  ['a soft reset before a new branch', 'git merge -q origin/theirs; git reset -q --soft HEAD~; git switch -qc next'],
  ['a squash that could fast-forward', 'git merge -q --squash origin/theirs'],
])('what %s has staged is committed without a word', (_, script) => {
  expect(shell(cloned(), `${script}; git commit -qm again`)).toMatchObject({ code: 0, stderr: '' });
});

test('an ordinary commit starts no Node', () => {
  const repo = cloned().write({ 'node_modules/x/index.js': '', 'apps/api/dist/out.js': '' });
  box.write({ 'mark.js': `require('fs').writeFileSync(${JSON.stringify(box.path('started'))}, '');` });
  const startsNode = (files, script = 'git add -A; git commit -qm mine') => {
    box.write({ started: null });
    const { code } = shell(repo.write(files), script, { NODE_OPTIONS: `--require ${box.path('mark.js')}` });
    return [code, box.has('started')];
  };
  for (const files of [
    { [PAGE]: 'all lines go' },
    { 'libs/ui/src/index.js': null, 'libs/util/src/new.js': '' },
    { 'apps/README.md': 'word\n', 'lock.yaml': LOCKFILE.replace('  apps/web:\n', '') },
    { 'lock.yaml': LOCKFILE.replace('apps/api:', '"apps/api":') },
  ]) {
    expect([files, startsNode(files)]).toEqual([files, [0, false]]);
  }
  const daily = 'git stash -q; git stash pop -q; git commit -qam mine; git reset -q HEAD~; git commit -qam again';
  expect(startsNode({ [PAGE]: 'more' }, daily)).toEqual([0, false]);
  expect(startsNode({ 'lock.yaml': '' })).toEqual([1, true]);
});

test('a checkout of listed files is checked too', () => {
  const repo = origin.clone('--no-profile').write({ 'files.txt': 'lock.yaml\n' });
  repo.commit();
  repo.cli('checkout', '--no-profile', '--manifest', 'files.txt');
  expectStop(repo.write({ 'lock.yaml': STRIPPED }), 'git commit -qam tidy', 'lock.yaml: apps/api');
});
