const { accessTo } = require('./access');
const { readJob } = require('./services');

const AZURE = {
  TF_BUILD: 'True',
  BUILD_REPOSITORY_URI: 'https://org@dev.azure.com/org/p/_git/r',
  SYSTEM_ACCESSTOKEN: 'azure',
};
const GITHUB = { GITHUB_ACTIONS: 'true', GITHUB_REPOSITORY: 'o/r', GITHUB_TOKEN: 'github' };

test.each([
  [GITHUB, undefined, 'github'],
  [GITHUB, 'https://github.com/o/r.git/', 'github'],
  [GITHUB, 'https://github.com/o/other', undefined],
  [GITHUB, 'https://github.com.example.com/o/r', undefined],
  [GITHUB, 'http://github.com/o/r', undefined],
  [GITHUB, 'git@github.com:o/r.git', undefined],
  [GITHUB, 'https://me:p%40ss@example.com/r', 'p@ss'],
  [{ ...GITHUB, MONOSPARSE_TOKEN: 'own' }, 'https://example.com/r', 'own'],
  [AZURE, undefined, 'azure'],
  [
    { ...AZURE, BUILD_REPOSITORY_PROVIDER: 'GitHub', BUILD_REPOSITORY_URI: 'https://github.com/o/r' },
    undefined,
    undefined,
  ],
])('under %j, %s gets the token %s, which is in no URL or setting', (env, url, token) => {
  const job = readJob(env, () => ({}));
  const access = accessTo(url ?? job.url, job, env);
  expect(access.env.MONOSPARSE_TOKEN).toBe(token);
  expect(JSON.stringify([access.url, access.settings])).not.toMatch(/p(@|%40)ss|:-(own|github|azure)|\/\/\w+@/);
});

test('a variable that is empty or all zeros is not set', () => {
  const env = {
    GITLAB_CI: 'true',
    CI_COMMIT_BEFORE_SHA: '0'.repeat(40),
    CI_MERGE_REQUEST_TARGET_BRANCH_SHA: '',
    CI_MERGE_REQUEST_DIFF_BASE_SHA: 'abc',
  };
  expect(readJob(env)).toMatchObject({ before: undefined, base: 'abc' });
  expect(readJob({ CI: 'true' })).toBeUndefined();
});
