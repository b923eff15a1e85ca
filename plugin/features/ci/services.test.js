const { VARIABLES } = require('../../../e2e/support/variables');
const { readJob } = require('./services');

const [commit, merge, before] = ['a', 'b', 'c'].map((digit) => digit.repeat(40));

function jobOf(service, event) {
  const files = {};
  const box = { count: 0, write: (more) => Object.assign(files, more), path: (name) => name };
  return readJob(VARIABLES[service](event, 'https://example.com/team/repo.git', box), (file) => files[file]);
}

test.each([
  ['GitHub Actions', before, { commit: merge, ref: 'refs/pull/1/merge', target: 'main' }],
  ['GitLab', before, { commit, target: 'main', base: undefined }],
  ['Azure Pipelines', undefined, { commit: merge, ref: 'refs/pull/1/merge', target: 'main' }],
  ['CircleCI', undefined, { commit, ref: 'refs/heads/topic' }],
  ['Buildkite', undefined, { commit, ref: 'refs/pull/1/head', target: 'main' }],
  ['Jenkins', before, { commit, ref: undefined, target: 'main' }],
])('%s tells of a push, a first push, a tag and a pull request', (service, previous, request) => {
  expect([
    jobOf(service, { commit, before, branch: 'main' }),
    jobOf(service, { commit, branch: 'topic' }),
    jobOf(service, { commit, tag: 'v1' }),
    jobOf(service, { commit, merge, branch: 'topic', target: 'main' }),
  ]).toMatchObject([
    {
      service,
      url: expect.stringContaining('example.com/team/repo'),
      commit,
      ref: 'refs/heads/main',
      before: previous,
    },
    { commit, ref: 'refs/heads/topic', before: undefined },
    { commit, ref: 'refs/tags/v1' },
    request,
  ]);
});

test("GitHub's merge queue names its base and its branch", () => {
  const env = { GITHUB_ACTIONS: 'true', GITHUB_EVENT_NAME: 'merge_group', GITHUB_EVENT_PATH: 'event.json' };
  const event = { merge_group: { base_sha: before, base_ref: 'refs/heads/main' } };
  expect(readJob(env, () => event)).toMatchObject({ base: before, target: 'main' });
});
