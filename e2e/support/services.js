// What the CI services do with a recipe: their variables, their own checkout, and their steps.
const fs = require('node:fs');
const path = require('node:path');
const YAML = require('yaml');
const { PACKED } = require('./sandbox');
const { PASSWORD } = require('./server');
const { ROOT } = require('./tools');

const ZEROS = '0'.repeat(40);

/** An event has a `commit`, and a `branch` with the commit `before` it, a `tag`, or a `target` and the `merge` into that. */
const VARIABLES = {
  'GitHub Actions'({ commit, merge, branch, tag, target, before = ZEROS }, url, box) {
    const file = `event-${++box.count}.json`;
    box.write({ [file]: { before, repository: { default_branch: 'main' } } });
    return {
      GITHUB_ACTIONS: 'true',
      GITHUB_SERVER_URL: path.posix.dirname(url),
      GITHUB_REPOSITORY: path.posix.basename(url, '.git'),
      GITHUB_EVENT_NAME: target ? 'pull_request' : 'push',
      GITHUB_EVENT_PATH: box.path(file),
      GITHUB_SHA: merge ?? commit,
      GITHUB_REF: target ? 'refs/pull/1/merge' : tag ? `refs/tags/${tag}` : `refs/heads/${branch}`,
      GITHUB_BASE_REF: target ?? '',
    };
  },
  GitLab: ({ commit, branch, tag, target, before = ZEROS }, url) => ({
    GITLAB_CI: 'true',
    CI_REPOSITORY_URL: url.replace('//', `//gitlab-ci-token:${PASSWORD}@`),
    CI_JOB_TOKEN: PASSWORD,
    CI_COMMIT_SHA: commit,
    CI_COMMIT_BEFORE_SHA: before,
    CI_DEFAULT_BRANCH: 'main',
    ...(target
      ? { CI_MERGE_REQUEST_TARGET_BRANCH_NAME: target, CI_MERGE_REQUEST_TARGET_BRANCH_SHA: '' }
      : tag
        ? { CI_COMMIT_TAG: tag }
        : { CI_COMMIT_BRANCH: branch }),
  }),
  'Azure Pipelines': ({ commit, merge, branch, tag, target }, url) => ({
    TF_BUILD: 'True',
    BUILD_REPOSITORY_URI: url.replace('//', '//organization@'),
    BUILD_REPOSITORY_PROVIDER: 'TfsGit',
    BUILD_SOURCEVERSION: merge ?? commit,
    BUILD_SOURCEBRANCH: target ? 'refs/pull/1/merge' : tag ? `refs/tags/${tag}` : `refs/heads/${branch}`,
    ...(target && { SYSTEM_PULLREQUEST_TARGETBRANCH: `refs/heads/${target}` }),
  }),
  CircleCI: ({ commit, branch = '', tag }, url) => ({
    CIRCLECI: 'true',
    CIRCLE_REPOSITORY_URL: url,
    CIRCLE_SHA1: commit,
    CIRCLE_BRANCH: branch,
    ...(tag && { CIRCLE_TAG: tag }),
  }),
  Buildkite: ({ commit, branch, tag = '', target = '' }, url) => ({
    BUILDKITE: 'true',
    BUILDKITE_REPO: url,
    BUILDKITE_COMMIT: commit,
    BUILDKITE_BRANCH: branch ?? tag,
    BUILDKITE_TAG: tag,
    BUILDKITE_PULL_REQUEST: target ? '1' : 'false',
    BUILDKITE_PULL_REQUEST_BASE_BRANCH: target,
    BUILDKITE_PIPELINE_DEFAULT_BRANCH: 'main',
  }),
  Jenkins: ({ commit, branch, tag, target, before }, url) => ({
    JENKINS_URL: 'http://127.0.0.1/',
    GIT_URL: url,
    GIT_COMMIT: commit,
    GIT_USERNAME: 'jenkins',
    GIT_PASSWORD: PASSWORD,
    BRANCH_NAME: target ? 'PR-1' : (tag ?? branch),
    ...(target && { CHANGE_ID: '1', CHANGE_TARGET: target }),
    ...(tag && { TAG_NAME: tag }),
    ...(before && { GIT_PREVIOUS_SUCCESSFUL_COMMIT: before }),
  }),
};

function recipe(title) {
  const text = fs.readFileSync(path.join(ROOT, 'docs/ci.md'), 'utf8').split(`### ${title}\n`)[1];
  return /```\w+\n([^]*?)```/.exec(text)[1].replaceAll(/https:\/\/example\.com\/\S+\.tgz/g, process.env.E2E_TARBALL);
}

/** The shell lines of a recipe, and the variables that it adds. */
const SCRIPTS = {
  GitLab: (text) => ({ lines: YAML.parse(text).test.script }),
  'Azure Pipelines'(text) {
    const { bash, env } = YAML.parse(text).steps[1];
    return { lines: [bash], env: JSON.parse(JSON.stringify(env).replace('$(System.AccessToken)', PASSWORD)) };
  },
  CircleCI: (text) => ({ lines: YAML.parse(text).jobs.build.steps.flatMap((step) => step.run ?? []) }),
  Buildkite: (text) => ({ lines: YAML.parse(text).steps[0].commands }),
  Jenkins: (text) => ({ lines: Array.from(text.matchAll(/sh '(.*)'/g), ([, line]) => line) }),
};

const valueIn = (context, expression) => expression.split('.').reduce((value, key) => value?.[key], context) ?? '';
const expand = (text, context) =>
  String(text).replace(/\$\{\{ (\S+) \}\}/g, (_, expression) => valueIn(context, expression));

function holds(condition, context) {
  const [, expression, value] = /^(\S+) != '(.*)'$/.exec(condition ?? '') ?? [];
  return condition === undefined || valueIn(context, expression) !== value;
}

/** Runs the steps of a workflow's job or of a composite action. `env` gains what they export. */
function runSteps(folder, steps, context, env) {
  const expandAll = (values = {}) =>
    Object.fromEntries(Object.entries(values).map(([key, value]) => [key, expand(value, context)]));
  context.steps = {};
  for (const step of steps) {
    if (!holds(step.if, context)) continue;
    if (step.uses) {
      const home = path.join(PACKED, 'monosparse');
      const action = YAML.parse(fs.readFileSync(path.join(home, 'action.yml'), 'utf8'));
      const github = { token: PASSWORD, action_path: home };
      const defaults = Object.entries(action.inputs).map(([name, input]) => [
        name,
        expand(input.default ?? '', { github }),
      ]);
      const inner = { github, inputs: { ...Object.fromEntries(defaults), ...expandAll(step.with) } };
      runSteps(folder, action.runs.steps, inner, env);
      context.steps[step.id] = {
        outputs: Object.fromEntries(
          Object.entries(action.outputs).map(([name, { value }]) => [name, expand(value, inner)]),
        ),
      };
      continue;
    }
    const temp = folder.box.fresh().write({ GITHUB_OUTPUT: '', GITHUB_ENV: '', GITHUB_PATH: '' });
    const files = Object.fromEntries(temp.files().map((name) => [name, temp.path(name)]));
    folder.must('bash', ['-eo', 'pipefail', '-c', step.run], {
      ...env,
      ...files,
      RUNNER_TEMP: temp.root,
      ...expandAll(step.env),
    });
    const pairs = (name) =>
      Object.fromEntries(Array.from(temp.read(name).matchAll(/^(\w+)=(.*)/gm), ([, key, value]) => [key, value]));
    Object.assign(env, pairs('GITHUB_ENV'), {
      PATH: [...temp.read('GITHUB_PATH').split('\n').filter(Boolean), env.PATH].join(':'),
    });
    context.steps[step.id] = { outputs: pairs('GITHUB_OUTPUT') };
  }
  return context;
}

module.exports = { SCRIPTS, VARIABLES, expand, holds, recipe, runSteps };
