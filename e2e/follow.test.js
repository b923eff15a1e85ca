// The checkout follows the work: new, moved and renamed projects, conflicts, and the team's hook managers.
const path = require('node:path');
const { WEB, shop, sources } = require('./support/fixtures');
const { Sandbox } = require('./support/sandbox');
const { modulesOf } = require('./support/tools');

function started(files = {}, ...selection) {
  const origin = new Sandbox().addToPath(path.join(modulesOf('hooks'), '.bin')).origin({ ...shop(), ...files });
  return { origin, repo: origin.clone(...(selection.length > 0 ? selection : ['--profile', 'web'])) };
}
const replaced = (repo, file, from, to) => ({ [file]: repo.read(file).replaceAll(from, to) });
const needingApi = (repo) =>
  replaced(repo, 'apps/web/package.json', '"@shop/ui"', '"@shop/api": "workspace:*", "@shop/ui"');
const WITH_API = ['api', ...WEB];

test('a new project joins, so that "git add -A" takes all of it, and stays after the commit', () => {
  const { repo } = started();
  const rush = JSON.parse(repo.read('rush.json'));
  rush.projects.push({ packageName: 'fresh', projectFolder: 'libs/fresh' });
  repo
    .write({ 'rush.json': rush, 'libs/fresh/package.json': { name: 'fresh' }, 'libs/fresh/src/index.js': '' })
    .cli('sync');
  repo.git('add', '-A');
  repo.git('commit', '-m', 'new');
  repo.cli('sync');
  expect([repo.status(), sources(repo)]).toEqual(['', ['fresh', ...WEB]]);
});

test('both halves of a moved project are committed', () => {
  const { repo } = started();
  repo.must('mv', ['libs/util', 'util']);
  repo.write(replaced(repo, 'rush.json', 'libs/util', 'util')).cli('sync');
  repo.git('add', '-A');
  expect(repo.git('diff', '--cached', '--name-status', '--', '*/index.js')).toBe(
    'R100\tlibs/util/src/index.js\tutil/src/index.js',
  );
});

test('a pull follows a renamed project and goes on without a deleted one, but a typed name must exist', () => {
  const { origin, repo } = started({}, '--to', 'api');
  const renamed = (file) => replaced(origin, file, '@shop/api', '@shop/server');
  origin.push({ ...renamed('rush.json'), ...renamed('apps/api/package.json') });
  expect(repo.cli('pull').stderr).toContain('api is now called @shop/server');
  expect(sources(repo)).toEqual(['api', 'util']);
  const rush = JSON.parse(origin.read('rush.json'));
  origin.push({
    'apps/api': null,
    'rush.json': { ...rush, projects: rush.projects.filter((one) => one.projectFolder !== 'apps/api') },
  });
  expect(repo.cli('pull').stderr).toContain('goes on without it');
  expect(repo.attempt('checkout', '--to', '@shop/server').code).toBe(2);
});

test.each(['merge', 'rebase', 'cherry-pick'])('during a conflicted %s, sync widens and never narrows', (command) => {
  const { origin, repo } = started();
  origin.branch('theirs', { ...needingApi(origin), 'docs/guide/start.md': 'theirs' });
  repo.cli('fetch');
  repo.commit({ 'docs/guide/start.md': '# Start\nours\n' });
  repo.cli('sync');
  expect(repo.run('git', [command, 'origin/theirs']).code).toBe(1);
  repo.cli('sync');
  expect(sources(repo)).toEqual(WITH_API);
  repo.write({ 'docs/guide/start.md': 'both', 'common/sparo-profiles/web.json': {} }).cli('sync');
  expect([sources(repo), repo.read('docs/guide/start.md')]).toEqual([WITH_API, 'both']);
  repo.git('checkout', '--', 'common');
  repo.git('add', 'docs/guide/start.md');
  repo.git(command, '--continue');
  expect([repo.status(), repo.git('show', 'HEAD:docs/guide/start.md')]).toEqual(['', 'both']);
});

test('a cherry-pick and a revert realign', () => {
  const { origin, repo } = started();
  const commit = origin.branch('theirs', needingApi(origin));
  repo.cli('fetch');
  repo.git('cherry-pick', commit);
  expect(sources(repo)).toEqual(WITH_API);
  repo.git('revert', '--no-edit', 'HEAD');
  expect(sources(repo)).toEqual(WEB);
});

test.each([
  [['husky'], { '.husky/post-checkout': 'touch .git/team-ran\n' }],
  [
    ['lefthook', 'install', '--force'],
    { 'lefthook.yml': 'post-checkout:\n  commands:\n    a:\n      run: touch .git/team-ran\n' },
  ],
])("our hooks and the team's both run after each %j", ([program, ...args], files) => {
  const { origin, repo } = started(files);
  origin.branch('wide', needingApi(origin));
  repo.cli('fetch');
  for (const [branch, expected] of [
    ['wide', WITH_API],
    ['main', WEB],
  ]) {
    repo.write({ '.git/team-ran': null }).must(program, args);
    repo.git('switch', branch);
    expect([sources(repo), repo.has('.git/team-ran'), repo.status()]).toEqual([expected, true, '']);
  }
});

test("worktree add and doctor say that husky's hooks do not run in a new worktree, until it is installed there", () => {
  const { repo } = started({ '.husky/pre-commit': 'true\n' });
  repo.must('husky', []);
  const tree = repo.box.fresh();
  expect(repo.cli('worktree', 'add', tree.root, '-b', 'other').stderr).toContain('will not run in this worktree');
  expect(tree.attempt('doctor').output).toContain('will not run in this worktree');
  tree.must('husky', []);
  expect(tree.attempt('doctor').output).not.toContain('will not run in this worktree');
});
