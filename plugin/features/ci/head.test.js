const { VARIABLES } = require('../../../e2e/support/variables');
const { withRef } = require('./head');
const { readJob } = require('./services');

function jobOf(service, event) {
  const box = { count: 0, write: () => {}, path: (name) => name };
  return readJob(VARIABLES[service]({ commit: 'a1', ...event }, 'https://example.com/team/repo.git', box), () => ({}));
}

test.each(['GitHub Actions', 'GitLab', 'Azure Pipelines', 'Buildkite', 'Jenkins'])(
  "%s: --ref replaces the commit, and keeps the pull request's target",
  (service) => {
    const { commit, ref, target } = withRef(
      jobOf(service, { merge: 'b2', branch: 'topic', target: 'release' }),
      'topic',
    );
    expect([commit, ref, target]).toEqual([undefined, 'topic', 'release']);
  },
);

test('the commit before a push counts for its own branch alone', () => {
  const job = jobOf('GitLab', { branch: 'release', before: 'c3' });
  expect(['release', 'refs/heads/release', 'other'].map((ref) => withRef(job, ref).before)).toEqual([
    'c3',
    'c3',
    undefined,
  ]);
});
