const { API, WEB, selecting, shop, sources } = require('./support/fixtures');
const { Sandbox, roundTrips } = require('./support/sandbox');

let box, origin, topic;
beforeAll(() => {
  box = new Sandbox();
  origin = box.origin(shop());
  origin.git('tag', 'v1');
  topic = origin.branch('topic', {
    'apps/web/package.json': { name: '@shop/web', version: '1.0.0', dependencies: { '@shop/api': '^1.0.0' } },
  });
});

describe('clone', () => {
  test('holds the profile and the skeleton, and no other blob', () => {
    const repo = origin.clone('--profile', 'web');
    expect(repo.files()).toEqual([
      '.gitignore',
      'apps/api/package.json',
      'apps/web/package.json',
      'apps/web/src/index.js',
      'apps/web/src/page.js',
      'common/sparo-profiles/api.json',
      'common/sparo-profiles/docs.json',
      'common/sparo-profiles/web.json',
      'libs/ui/e2e/package.json',
      'libs/ui/package.json',
      'libs/ui/src/index.js',
      'libs/util/package.json',
      'libs/util/src/index.js',
      'rush.json',
    ]);
    expect(repo.status()).toBe('');
    expect(repo.git('rev-list', '--objects', '--missing=print', 'HEAD').match(/^\?/gm)).toHaveLength(5);
    expect(repo.git('branch', '--remotes')).toContain('origin/topic');
  });

  test('names the folder after the URL, and prints a summary', () => {
    const { stdout } = box.write({ 'named/x': '' }).at('named').cli('clone', origin.url, '--to', 'api');
    expect(stdout).toMatch(
      /Projects +2 of 5: @shop\/api, @shop\/util\n.*Added.*apps\/api.*\n +On disk +12 of 19 files \(63%\)\n +Next +monosparse( -C \S+)? install/,
    );
    expect(sources(box.at('named/origin1'))).toEqual(API);
  });

  test('takes the skeleton with no selection, a branch with -b, and everything with --full', () => {
    expect(sources(origin.clone())).toEqual([]);
    expect(sources(origin.clone('-b', 'topic', '--profile', 'web'))).toEqual(['api', 'util', 'web']);
    const full = origin.clone('--full');
    expect(full.files()).toEqual(origin.files());
    expect(full.git('branch', '--remotes')).toContain('origin/topic');
  });

  test('takes few round trips, and none for what is local', () => {
    const repo = box.fresh();
    expect(roundTrips(box, ['clone', origin.url, repo.root, '--profile', 'web'])).toBe(3);
    expect(roundTrips(repo, ['checkout', '--profile', 'api'])).toBe(1);
    expect(roundTrips(repo, ['checkout', '--profile', 'web'])).toBe(0);
    expect(roundTrips(box, ['clone', origin.url, box.fresh().root, '--ci', '--profile', 'web'])).toBe(4);
  });
});

describe('the selection', () => {
  test('is recorded, and the flags of a later command amend and empty it', () => {
    const repo = origin.clone('--profile', 'web');
    const after = (...flags) => (repo.cli('checkout', ...flags), sources(repo));
    expect(after('--add-profile', 'api', '--remove-profile', 'web', '--only', 'ui-e2e')).toEqual([
      'api',
      'e2e',
      'util',
    ]);
    expect([after(), repo.selection()]).toEqual([
      ['api', 'e2e', 'util'],
      { profiles: ['api'], selectors: [{ selector: '--only', argument: 'ui-e2e' }], manifests: [] },
    ]);
    expect(after('--no-profile')).toEqual([]);
    expect(repo.attempt('checkout', '--no-profile', '--profile', 'web').code).toBe(2);
  });

  test('keeps the meaning of a relative path typed in a subfolder', () => {
    const repo = origin.clone();
    repo.at('apps/api').cli('checkout', '--to', '.');
    repo.cli('sync');
    expect(sources(repo)).toEqual(API);
    box.cli('-C', repo.root, 'checkout', '-C', 'libs', '--no-profile', '--only', './util');
    expect(sources(repo)).toEqual(['util']);
  });

  test("is taken over from Sparo's state", () => {
    const repo = origin.gitClone('--filter=blob:none', '--sparse');
    repo.git('sparse-checkout', 'set', 'common', 'apps/api', 'apps/web/subspace');
    const profiles = { api: {}, __INTERNAL_RUSH_SELECTOR_PSEUDO_PROFILE__: selecting('--to', '@shop/ui') };
    repo.write({ '.git/info/local-state.json': { profiles } }).cli('sync');
    expect(sources(repo)).toEqual(['api', 'ui', 'util']);
    expect(repo.selection().profiles).toEqual(['api']);
  });

  test('follows an uncommitted edit to a profile or a manifest, even after a run with nothing to do', () => {
    const repo = origin.clone('--profile', 'api');
    const settle = () => [1, 2].forEach(() => repo.cli('checkout'));
    settle();
    expect(repo.cli('checkout', '--verbose').stderr).not.toContain('ls-tree');
    repo.write({ 'common/sparo-profiles/api.json': selecting('--only', 'util') }).cli('checkout');
    expect(sources(repo)).toEqual(['util']);
    repo.write({ 'common/sparo-profiles/api.json': selecting('--to', 'util') });
    settle();
    repo.write({
      'libs/util/package.json': { name: '@shop/util', version: '1.0.0', devDependencies: { '@shop/api': '*' } },
    });
    expect(repo.attempt('sync', '--check').code).toBe(4);
    repo.cli('checkout');
    expect(sources(repo)).toEqual(API);
    expect(repo.attempt('sync', '--check').code).toBe(0);
  });
});

describe('checkout REF', () => {
  test('fetches and tracks a remote branch, plans from it, and goes back with -', () => {
    const repo = origin.clone('--single-branch', '--profile', 'web');
    repo.cli('checkout', 'topic');
    expect(sources(repo)).toEqual(['api', 'util', 'web']);
    expect(repo.git('rev-parse', '--abbrev-ref', '@{upstream}')).toBe('origin/topic');
    repo.cli('checkout', '-');
    expect([repo.git('branch', '--show-current'), sources(repo), repo.status()]).toEqual(['main', WEB, '']);
    repo.git('switch', '-');
    expect(repo.git('branch', '--show-current')).toBe('topic');
  });

  test('detaches at a tag or commit that the clone has not got', () => {
    const repo = origin.clone('--single-branch', '--no-tags', '--profile', 'web');
    expect(repo.json('checkout', topic)).toMatchObject({ branch: null, commit: topic });
    repo.cli('checkout', 'v1');
    expect([repo.git('describe', '--tags'), sources(repo)]).toEqual(['v1', WEB]);
    repo.cli('checkout', '-');
    expect(repo.git('rev-parse', 'HEAD')).toBe(topic);
  });

  test('creates a branch with -b and resets one with -B', () => {
    const repo = origin.clone('--profile', 'web');
    repo.cli('checkout', '-b', 'mine', '--profile', 'api');
    expect([repo.git('branch', '--show-current'), sources(repo)]).toEqual(['mine', API]);
    expect(repo.attempt('checkout', '-b', 'main').code).toBe(2);
    repo.cli('checkout', '-B', 'mine', 'origin/topic');
    expect([repo.git('rev-parse', 'mine'), repo.status()]).toEqual([topic, '']);
  });

  test('brings all of a folder that enters the cone and gains a file on the same switch', () => {
    origin.branch('grown', { 'apps/api/src/added.js': '' });
    const repo = origin.clone('--profile', 'web');
    repo.cli('checkout', 'grown', '--profile', 'api');
    expect([repo.at('apps/api').files(), repo.status()]).toEqual([
      ['package.json', 'src/added.js', 'src/index.js'],
      '',
    ]);
  });

  test('changes nothing with --dry-run', () => {
    const repo = origin.clone('--profile', 'web');
    const before = repo.snapshot();
    expect(repo.json('checkout', 'topic', '--profile', 'api', '--dry-run')).toMatchObject({
      added: ['apps/api'],
      removed: ['apps/web', 'libs/ui/src'],
      dryRun: true,
    });
    expect(repo.snapshot()).toEqual(before);
  });

  test('works in a full clone, which stays full until a selection is named and is full again after disable', () => {
    const repo = origin.gitClone();
    repo.cli('checkout', 'topic');
    expect(repo.files()).toEqual(origin.files());
    repo.cli('checkout', '--profile', 'api');
    expect(sources(repo)).toEqual(API);
    expect(repo.run('git', ['config', 'remote.origin.promisor']).code).toBe(1);
    repo.cli('disable');
    expect([repo.files(), repo.status(), repo.selection()]).toEqual([origin.files(), '', undefined]);
    expect(repo.git('ls-files', '-t')).not.toMatch(/^S/m);
  });

  test("writes the patterns that Git's own command would", () => {
    const [ours, theirs] = [origin.clone('--profile', 'web'), origin.gitClone()];
    theirs.git('sparse-checkout', 'set', '--cone', ...ours.json('plan').folders);
    expect(ours.read('.git/info/sparse-checkout')).toBe(theirs.read('.git/info/sparse-checkout'));
  });
});

test('plan --ref works in a clone with no file checked out', () => {
  const repo = origin.gitClone('--no-checkout', '--filter=blob:none');
  expect(repo.json('plan', '--ref', 'origin/topic', '--profile', 'web').projects).toEqual([
    '@shop/api',
    '@shop/util',
    '@shop/web',
  ]);
  expect(repo.json('plan', '--profile', 'api').projects).toEqual(['@shop/api', '@shop/util']);
  expect(repo.files()).toEqual([]);
  repo.status();
  repo.cli('checkout', '--profile', 'api');
  expect([sources(repo), repo.status()]).toEqual([API, '']);
});

test('--affected counts uncommitted changes, and is evaluated anew on each sync', () => {
  const repo = origin.clone('--profile', 'web');
  repo.git('switch', '-c', 'work');
  repo.write({ 'libs/ui/src/index.js': '// edited\n' });
  expect(repo.json('affected')).toMatchObject({
    changed: ['@shop/ui'],
    projects: ['@shop/ui', '@shop/ui-e2e', '@shop/web'],
    dependencies: ['@shop/util'],
  });
  repo.cli('checkout', '--no-profile', '--affected');
  expect(sources(repo)).toEqual(['e2e', ...WEB]);
  repo.commit({ 'libs/util/src/index.js': '// edited\n' });
  repo.cli('sync');
  expect(sources(repo)).toEqual(['api', 'e2e', ...WEB]);
  expect(repo.json('affected', '--base', 'main', '--head', 'topic').projects).toEqual(['@shop/web']);
});

test('init-profile writes a profile that works, and list-profiles shows it', () => {
  const repo = origin.clone();
  expect(repo.json('init-profile', '--profile', 'mine', '--to', 'ui', '--purpose', 'Widgets').file).toBe(
    'common/sparo-profiles/mine.json',
  );
  expect(repo.attempt('init-profile', '--profile', 'mine').code).toBe(2);
  expect(repo.attempt('init-profile', '--profile', '../escape').code).toBe(2);
  repo.cli('init-profile', '--profile', 'blank');
  repo.cli('checkout', '--profile', 'mine', '--profile', 'blank');
  expect(sources(repo)).toEqual(['ui', 'util']);
  expect(repo.json('list-profiles', '--project', 'ui').profiles).toMatchObject([
    { name: 'mine', selected: true, description: 'Widgets' },
    { name: 'web', selected: false },
  ]);
});
