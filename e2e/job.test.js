// `monosparse ci`: bases, leftovers, tokens and shards.
const path = require('node:path');
const { API, WEB, rushFiles, shop, sources } = require('./support/fixtures');
const { install, nx, nxSandbox, pathsWorkspace } = require('./support/nx');
const { RUSH_CONFIG, rushSandbox } = require('./support/rush');
const { Sandbox } = require('./support/sandbox');
const { PASSWORD, startServer } = require('./support/server');
const { VARIABLES } = require('./support/variables');

const ALL = ['api', 'e2e', ...WEB];
const emptyFolder = (box) => box.fresh().write({ '.cache/x': '' });
const github = (origin, event, url = origin.url) => VARIABLES['GitHub Actions'](event, url, origin.box);
const runCi = (folder, env, ...args) => JSON.parse(folder.must('monosparse', ['ci', '--json', ...args], env).stdout);

let box, origin, start;
beforeAll(() => {
  box = new Sandbox();
  origin = box.origin(shop());
  start = origin.git('rev-parse', 'HEAD');
});

test('a first push, a forced push and a merge queue each get a safe base', () => {
  const dropped = origin.branch('dropped', { 'apps/api/src/index.js': '// dropped\n' });
  const commit = origin.branch('topic', { 'apps/web/src/index.js': '// topic\n' });
  const folder = emptyFolder(box);
  const outcome = (env) => [runCi(folder, env, '--affected').base, sources(folder)];
  for (const before of [undefined, dropped, '1'.repeat(40)]) {
    expect(outcome(github(origin, { commit, before, branch: 'topic' }))).toEqual([start, WEB]);
    expect(outcome(github(origin, { commit, before, branch: 'main' }))).toEqual([null, ALL]);
  }
  const queued = github(origin, { commit, branch: 'gh-readonly-queue/main/pr-1' });
  box.write({
    [path.basename(queued.GITHUB_EVENT_PATH)]: { merge_group: { base_sha: start, base_ref: 'refs/heads/main' } },
  });
  expect(outcome({ ...queued, GITHUB_EVENT_NAME: 'merge_group' })).toEqual([start, WEB]);
  expect(folder.json('affected').changed).toEqual(['@shop/web']);
});

test('--url, --ref and --base stand in, and are fetched anew; a failure leaves the folder as it was', () => {
  const folder = emptyFolder(box);
  for (const args of [[], ['--url', origin.url, '--ref', 'nope'], ['--url', origin.url, '--profile', 'nope']]) {
    expect([folder.attempt('ci', ...args).code, folder.files(), folder.has('.git')]).toEqual([2, ['.cache/x'], false]);
  }
  origin.branch('moving', {});
  runCi(folder, {}, '--url', origin.url, '--ref', 'moving', '--profile', 'web');
  origin.git('switch', 'moving');
  const commit = origin.push({ 'apps/api/src/index.js': '// moved\n' });
  origin.git('switch', 'main');
  expect(runCi(folder.at('apps'), {}, '--ref', 'moving', '--base', 'HEAD~', '--affected')).toMatchObject({
    commit,
    branch: 'moving',
    targets: ['@shop/api'],
  });
  expect(sources(folder)).toEqual(API);
});

test('what an earlier job left is discarded only with --force', () => {
  const folder = origin.clone('--profile', 'web');
  const env = github(origin, { commit: start, branch: 'main' });
  const attempt = (...args) => folder.run('monosparse', ['ci', '--profile', 'api', ...args], env);
  const mine = folder.commit({ 'libs/util/src/index.js': 'committed' });
  folder.git('update-index', '--assume-unchanged', 'rush.json');
  folder.write({ 'rush.json': `${folder.read('rush.json')} `, '.env': 'kept' });
  const before = folder.snapshot();
  expect([attempt().code, folder.snapshot()]).toEqual([3, before]);
  folder.write({ 'rush.json': origin.read('rush.json') });
  expect([attempt().stderr, folder.git('rev-parse', 'HEAD', 'main')]).toEqual([
    expect.stringContaining('stays as it is'),
    `${start}\n${mine}`,
  ]);
  folder.git('cherry-pick', '--no-commit', mine);
  folder.write({ 'rush.json': 'hidden', '.git/index.lock': '' });
  expect([attempt('--force').code, folder.git('rev-parse', 'main'), folder.read('rush.json'), folder.status()]).toEqual(
    [0, start, origin.read('rush.json'), ''],
  );
  expect([sources(folder), folder.read('.env'), folder.has('.git/hooks/post-checkout')]).toEqual([API, 'kept', false]);
});

test('the token goes to its own remote alone, and stays in the clone only when asked', async () => {
  const server = await startServer(box);
  const urlOf = (remote) => `${server.address}/${path.basename(remote.bare.root)}`;
  try {
    const other = box.origin(shop());
    const env = { ...github(origin, { commit: start, branch: 'main' }, urlOf(origin)), GITHUB_TOKEN: PASSWORD };
    const folder = emptyFolder(box);
    const { output } = folder.must('monosparse', ['ci', '--verbose', '-c', 'credential.helper=store'], env);
    expect([output.includes(PASSWORD), box.run('grep', ['-rF', PASSWORD, folder.root, 'home']).code]).toEqual([
      false,
      1,
    ]);
    const reaches = (url, variables) => folder.run('git', ['ls-remote', url], variables).code === 0;
    expect([reaches('origin', env), reaches('origin'), reaches(urlOf(other), env)]).toEqual([true, false, false]);
    expect(emptyFolder(box).run('monosparse', ['ci', '--url', urlOf(other), '--ref', 'main'], env).code).toBe(1);
    expect(box.read('passwords')).not.toContain(path.basename(other.bare.root));
    runCi(folder, env, '--keep-token');
    expect(reaches('origin')).toBe(true);
    runCi(folder, env);
    expect(reaches('origin')).toBe(false);
  } finally {
    server.stop();
  }
});

test('a shard is recorded and holds what its own projects need, and --shards leaves out the empty parts', () => {
  const repo = origin.clone();
  const { projects, shard } = repo.json('checkout', '--shard', '2/2');
  expect([projects, repo.cli('sync').stderr]).toEqual([
    repo.json('plan', '--no-profile', ...shard.projects.flatMap((name) => ['--to', name])).projects,
    '',
  ]);
  const { include } = JSON.parse(repo.cli('plan', '--profile', 'api', '--shards', '5').stdout);
  expect(include.map(({ projects }) => projects).sort()).toEqual(['@shop/api', '@shop/util']);
});

describe('after ci, with the remote out of reach', () => {
  const request = (remote, files) => {
    const commit = remote.branch('topic', files);
    for (let index = 0; index < 3; index++) remote.push({ 'later.txt': String(index) });
    return VARIABLES.GitLab({ commit, target: 'main' }, remote.url);
  };

  test("nx affected gives a full clone's answer, against its own default and against our base", () => {
    const remote = install(nxSandbox().origin(pathsWorkspace()), 'nx22');
    remote.cli('init');
    remote.push();
    const env = {
      ...request(remote, { 'libs/ui/src/index.ts': 'export const ui = 1;\n' }),
      CI_REPOSITORY_URL: remote.url,
    };
    const folder = emptyFolder(remote.box).write({ '.cache': null });
    runCi(folder, env, '--affected');
    install(folder, 'nx22');
    const affected = (repo, ...flags) =>
      JSON.parse(nx(repo, ['show', 'projects', '--affected', '--json', ...flags]).stdout).sort();
    remote.git('switch', 'topic');
    const expected = affected(remote);
    expect(remote.offline(() => [affected(folder), affected(folder, '--base=monosparse/base')])).toEqual([
      expected,
      expected,
    ]);
    runCi(folder, { ...env, CI_MERGE_REQUEST_TARGET_BRANCH_NAME: '', CI_COMMIT_TAG: 'none' }, '--affected');
    expect(affected(folder, '--base=monosparse/base')).toEqual(
      expect.arrayContaining(['api', 'deeper', 'extra', 'lazy', 'ui', 'util', 'web']),
    );
  });

  test('rush change --verify sees the change', () => {
    const remote = rushSandbox('rush').origin({
      ...RUSH_CONFIG,
      ...rushFiles({ a: { folder: 'a', shouldPublish: true }, b: { folder: 'b', shouldPublish: true } }),
    });
    const env = { ...request(remote, { 'a/src/index.js': '// changed\n' }), CI_REPOSITORY_URL: remote.url };
    const folder = emptyFolder(remote.box);
    runCi(folder, env);
    expect(remote.offline(() => folder.run('rush', ['change', '--verify', '--no-fetch']))).toMatchObject({
      code: 1,
      output: expect.stringMatching(/- a\b(?![^]*- b\b)/),
    });
  });
});
