// The variables that each CI service gives a job.
const path = require('node:path');
const { PASSWORD } = require('./server');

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

module.exports = { VARIABLES };
