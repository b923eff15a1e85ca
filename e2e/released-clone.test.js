// Clones as release 0.1.0 made them. What is written here is what that release wrote, and is never to be edited.
const { API, selecting, shop, sources } = require('./support/fixtures');
const { Sandbox } = require('./support/sandbox');

const SETTINGS = [
  'extensions.worktreeConfig=true',
  'advice.fetchShowForcedUpdates=false',
  'fetch.showForcedUpdates=false',
  'pack.writeReverseIndex=true',
  'status.aheadBehind=false',
  'monosparse.enlistment=root',
  'remote.origin.uploadpack=git -c uploadpack.allowFilter=true -c uploadpack.allowAnySHA1InWant=true upload-pack',
];
const HOOKS = ['post-checkout', 'post-merge', 'post-rewrite', 'post-commit'];
const hookText = (hook) => `#!/bin/sh
# >>> monosparse: keeps the sparse checkout aligned
monosparse_hook="$(git rev-parse --git-common-dir)/monosparse/hook"
[ ! -f "$monosparse_hook" ] || sh "$monosparse_hook" ${hook} "$@" </dev/null || true
# <<< monosparse
`;

function releasedClone(origin) {
  const repo = origin.gitClone(
    '--single-branch',
    '--filter=blob:none',
    ...SETTINGS.map((setting) => `--config=${setting}`),
  );
  repo.git('sparse-checkout', 'set', '--cone', ...origin.json('plan', '--profile', 'web').folders);
  repo.git('config', '--add', 'remote.origin.fetch', '+refs/heads/gone:refs/remotes/origin/gone');
  const hooks = ['.git/hooks', '.husky'].flatMap((folder) =>
    HOOKS.map((hook) => [`${folder}/${hook}`, hookText(hook)]),
  );
  return repo.write({
    ...Object.fromEntries(hooks),
    '.git/info/exclude': `mine\n${HOOKS.map((hook) => `\n# monosparse hook\n/.husky/${hook}\n`).join('')}`,
    '.git/monosparse/hook': 'exit 0\n',
    '.git/monosparse/state.json': { version: 1, selection: { profiles: ['web'], selectors: [], manifests: [] } },
  });
}

test.each([['status'], ['sync'], ['fetch'], ['repo', 'reconfigure']])(
  'the next command mends it, and says so: %s',
  (...command) => {
    const origin = new Sandbox().origin({ ...shop(), '.husky/pre-commit': 'true\n' });
    origin.branch('other', { 'common/sparo-profiles/web.json': selecting('--to', 'api') });
    const repo = releasedClone(origin).write({ '.husky/post-merge': 'npm install\n' });
    expect([repo.status(), repo.run('git', ['pull']).code]).toEqual(['', 1]);

    expect(repo.cli(...command).stderr).toMatch(/^Mended[^]*showForcedUpdates[^]*every branch[^]*\.husky\/post-merge/);
    expect([repo.status(), repo.read('.husky/post-merge'), repo.read('.git/info/exclude')]).toEqual([
      '?? .husky/post-merge',
      'npm install\n',
      'mine\n',
    ]);
    expect(repo.read('.git/config')).not.toMatch(/showForcedUpdates|aheadBehind|uploadpack/i);
    repo.git('pull');
    repo.git('switch', 'other');
    expect(sources(repo)).toEqual(API);

    repo.git('config', 'status.aheadBehind', 'false');
    expect([repo.cli('status').stderr, repo.git('config', 'status.aheadBehind')]).toEqual(['', 'false']);
  },
);

test("a clone that we never touched keeps the user's settings and refspecs", () => {
  const repo = new Sandbox().origin(shop()).gitClone('--single-branch', '--config=status.aheadBehind=false');
  const config = repo.read('.git/config');
  expect([repo.cli('status').stderr, repo.read('.git/config')]).toEqual(['', config]);
});
