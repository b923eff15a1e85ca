// `ci` guesses neither the job's commit nor its base, and hands both on to the tools.
const path = require('node:path');
const { managerSandbox, member, rootFiles } = require('./support/managers');
const { binOf } = require('./support/tools');
const { VARIABLES } = require('./support/variables');

const ALL = ['kettle', 'ladle', 'whisk'];
const source = (name, text) => ({ [`pk/${name}/src/index.js`]: text });

// The pull request takes back what its target did to kettle, so against main that project looks unchanged.
let box, origin, main, release, head, merge, request;
beforeAll(() => {
  box = managerSandbox('npm').addToPath(binOf('workspaces'));
  origin = box.origin().write({
    ...rootFiles('npm', ['pk/*'], { packageManager: 'npm@10.0.0' }),
    ...Object.assign({}, ...ALL.map((name) => member(`pk/${name}`, { scripts: { test: 'true' } }))),
    'turbo.json': { tasks: { test: {} } },
  });
  origin.must('npm', ['install', '--offline', '--package-lock-only']);
  main = origin.push(source('kettle', 'old'));
  release = origin.branch('release', source('kettle', 'mended'));
  origin.git('switch', '-c', 'topic', 'release');
  head = origin.push({ ...source('kettle', 'old'), ...source('ladle', 'new') });
  merge = origin.git('commit-tree', '-m', 'merge', '-p', release, '-p', head, `${head}^{tree}`);
  origin.git('push', 'origin', `${merge}:refs/pull/1/merge`, `${head}:refs/pull/1/head`);
  request = { number: 1, head: { sha: head }, base: { ref: 'release' } };
});

const variables = (service, event) => ({
  ...VARIABLES[service](event, origin.url, box),
  GITHUB_REPOSITORY: path.basename(origin.bare.root),
  CI_REPOSITORY_URL: origin.url,
  BUILD_REPOSITORY_URI: origin.url,
});
const forRequest = (service) => variables(service, { commit: head, merge, branch: 'topic', target: 'release' });
const emptyFolder = () => box.fresh().write({ '.turbo/x': '' });
const attempt = (folder, env, ...args) => folder.run('monosparse', ['ci', '--affected', ...args], env);
const runCi = (folder, env, ...args) =>
  JSON.parse(folder.must('monosparse', ['ci', '--affected', '--json', ...args], env).stdout);

function checkedOut(commit) {
  const folder = emptyFolder();
  folder.must('sh', [
    '-ec',
    'git init -q; git remote add origin "$0"; git fetch -q --depth 1 origin $1; git checkout -q $1',
    origin.url,
    commit,
  ]);
  return folder;
}

function onMain(name, event) {
  const env = variables('GitHub Actions', { commit: main, branch: 'main' });
  box.write({ [path.basename(env.GITHUB_EVENT_PATH)]: event });
  return { ...env, GITHUB_EVENT_NAME: name };
}

test.each([
  ['pull_request_target', () => ({ pull_request: request })],
  ['workflow_run', () => ({ workflow_run: { event: 'pull_request', head_sha: head, pull_requests: [request] } })],
  ['issue_comment', () => ({ issue: { number: 1, pull_request: {} } })],
])("a job for %s stops at the pull request's head, which --ref HEAD keeps", (name, event) => {
  const [folder, env] = [checkedOut(head), onMain(name, event())];
  expect([attempt(folder, env, '--force'), folder.git('rev-parse', 'HEAD')]).toMatchObject([
    { code: 2, stderr: expect.stringContaining('--ref HEAD') },
    head,
  ]);
  expect(runCi(folder, env, '--ref', 'HEAD')).toMatchObject({
    commit: head,
    base: release,
    targets: ['kettle', 'ladle'],
  });
  expect(runCi(folder, { ...env, GITHUB_RUN_ID: 'next' })).toMatchObject({ commit: main, targets: ALL });
});

test("a dispatched job stops at a pull request's head, and replaces any other commit", () => {
  const env = onMain('workflow_dispatch', {});
  expect([head, release].map((commit) => attempt(checkedOut(commit), env).code)).toEqual([2, 0]);
});

test("a fork's workflow_run names no target, so everything is affected", () => {
  const env = onMain('workflow_run', { workflow_run: { event: 'pull_request', head_sha: head, pull_requests: [] } });
  expect(runCi(emptyFolder(), env, '--ref', head)).toMatchObject({ commit: head, base: null, targets: ALL });
});

test.each([
  ['GitHub Actions', () => ({})],
  ['Azure Pipelines', () => ({})],
  ['GitLab', () => ({ CI_COMMIT_SHA: merge, CI_MERGE_REQUEST_SOURCE_BRANCH_SHA: head })],
])("%s: the head that a job has checked out stays, and an earlier job's gives way to the merge", (service, more) => {
  const [folder, env] = [checkedOut(head), { ...forRequest(service), ...more() }];
  const outcomes = [env, env, { ...env, CI_JOB_ID: 'next' }].map((each) => runCi(folder, each));
  expect(outcomes).toMatchObject([head, head, merge].map((commit) => ({ commit, base: release })));
});

// plugin/features/ci/head.test.js has the other services.
test.each(['GitHub Actions', 'CircleCI'])("%s: --ref keeps the pull request's target", (service) => {
  const env = { ...forRequest(service), CIRCLE_PULL_REQUEST: 'https://example.com/o/r/pull/1' };
  expect(runCi(emptyFolder(), env, '--ref', 'topic')).toMatchObject({ base: release, targets: ['kettle', 'ladle'] });
});

test.each(['main', 'topic'])('Jenkins has no base on %s until a build has succeeded', (branch) => {
  const env = { ...variables('Jenkins', { commit: head, branch }), GIT_PREVIOUS_COMMIT: release };
  expect(runCi(emptyFolder(), env)).toMatchObject({ base: null, targets: ALL });
});

test("where nothing names a commit, the one that is checked out is not replaced, nor a request's target taken", () => {
  const folder = checkedOut(release);
  for (const env of [
    {},
    { ...forRequest('Buildkite'), BUILDKITE_COMMIT: 'HEAD' },
    { ...forRequest('Jenkins'), GIT_COMMIT: '' },
  ]) {
    expect([attempt(folder, env), folder.git('rev-parse', 'HEAD')]).toMatchObject([
      { code: 2, stderr: expect.stringContaining('--ref HEAD') },
      release,
    ]);
  }
});

test.each([
  ['GitHub Actions', 'GITHUB_ENV', ['--base', 'release'], ['kettle', 'ladle']],
  ['GitHub Actions', 'GITHUB_ENV', ['--ref', 'main'], ALL],
  ['CircleCI', 'BASH_ENV', [], ['ladle']],
])('%s: with what is written to %s after %j, Turborepo takes our projects', (service, name, flags, projects) => {
  const [folder, file] = [emptyFolder(), box.fresh().root];
  const env = { ...variables(service, { commit: head, branch: 'topic' }), [name]: file };
  const { targets } = runCi(folder, env, ...flags);
  const { stdout } = folder.must('sh', ['-ac', '. "$0"; turbo run test --affected --dry=json', file], env);
  expect([targets, JSON.parse(stdout).tasks.map((task) => task.package)]).toEqual([projects, projects]);
});

test("Azure gets the variables through the log, and any service through the base's name", () => {
  const folder = emptyFolder();
  expect(attempt(folder, forRequest('Azure Pipelines')).stderr).toContain(
    `##vso[task.setvariable variable=TURBO_SCM_BASE]${release}\n`,
  );
  const { stdout } = folder.must('turbo', ['run', 'test', '--affected', '--dry=json'], {
    TURBO_SCM_BASE: 'monosparse/base',
  });
  expect(JSON.parse(stdout).tasks.map((task) => task.package)).toEqual(['kettle', 'ladle']);
});
