const { Sandbox } = require('./support/sandbox');
const { startServer } = require('./support/server');

const POINTER = /^version https:\/\/git-lfs/;
const profiles = Object.fromEntries(
  ['a', 'b'].map((name) => [`.sparse/profiles/${name}.json`, { includeFolders: [name] }]),
);

(process.env.E2E_LFS ? describe : describe.skip)('Git LFS', () => {
  let box, origin, server;
  beforeAll(async () => {
    box = new Sandbox().addToPath(process.env.E2E_LFS);
    origin = box.origin();
    origin.git('lfs', 'install', '--local');
    origin.push({
      ...profiles,
      '.gitattributes': '*.bin filter=lfs diff=lfs merge=lfs -text\n',
      'a/1.bin': 'a1',
      'a/2.bin': 'a2',
      'b/1.bin': 'b1',
      'b/2.bin': 'b2',
      'b/plain': '',
      'c/1.bin': 'c1',
    });
    server = await startServer(box);
  });
  afterAll(() => server.stop());

  function cloned(...args) {
    const repo = box.fresh();
    server.requests();
    box.cli('clone', server.urlOf(origin), repo.root, ...args);
    return repo;
  }
  const lfsTraffic = () =>
    server
      .requests()
      .filter((line) => line.includes('/lfs/'))
      .map((line) => (line.endsWith('batch') ? 'batch' : 'object'));

  test("downloads only the selection's objects, in one batch", () => {
    const repo = cloned('--profile', 'a');
    expect([repo.read('a/1.bin'), repo.status(), lfsTraffic()]).toEqual(['a1', '', ['batch', 'object', 'object']]);
    repo.cli('checkout', '--profile', 'b');
    expect([repo.read('b/2.bin'), repo.status(), lfsTraffic()]).toEqual(['b2', '', ['batch', 'object', 'object']]);
    expect(repo.git('rev-list', '--objects', '--missing=print', 'HEAD:c')).toContain('?');
    expect(repo.attempt('verify').code).toBe(0);
  });

  test('works for a file list, whose .gitattributes is not on disk', () => {
    box.write({ 'list.txt': 'c/1.bin' });
    const repo = cloned('--ci', '--manifest', 'list.txt');
    expect([repo.files(), repo.read('c/1.bin'), repo.status()]).toEqual([['c/1.bin'], 'c1', '']);
  });

  test('--no-lfs leaves pointers from then on, and sync --lfs fills them', () => {
    const repo = cloned('--profile', 'a', '--no-lfs');
    repo.cli('checkout', '--add-profile', 'b');
    expect([repo.read('b/1.bin'), lfsTraffic()]).toEqual([expect.stringMatching(POINTER), []]);
    expect(repo.attempt('verify')).toMatchObject({ code: 4, stdout: expect.stringContaining('a/1.bin') });
    expect(repo.attempt('doctor')).toMatchObject({ code: 4, stdout: expect.stringContaining('sync --lfs') });
    repo.write({ 'a/2.bin': 'mine' }).cli('sync', '--lfs');
    expect([repo.read('a/1.bin'), repo.read('a/2.bin'), repo.read('b/1.bin'), repo.status()]).toEqual([
      'a1',
      'mine',
      'b1',
      ' M a/2.bin',
    ]);
    expect(repo.attempt('verify').code).toBe(0);
  });

  test('a failed download changes nothing', () => {
    const repo = cloned('--profile', 'a');
    const before = repo.snapshot();
    box.write({ 'lfs-down': '' });
    const { code, stderr } = repo.attempt('checkout', '--profile', 'b');
    box.write({ 'lfs-down': null });
    expect([code, stderr, repo.snapshot()]).toEqual([1, expect.stringContaining('--no-lfs'), before]);
  });

  test('without git-lfs there is a clear warning', () => {
    const bare = new Sandbox().write({ 'bin/git-lfs': '#!/bin/sh\nexit 127\n' });
    expect(bare.cli('clone', origin.url, 'c', '--profile', 'a').stderr).toContain(
      'git-lfs is not installed, so 2 LFS files will be pointers',
    );
    expect(bare.read('c/a/1.bin')).toMatch(POINTER);
  });
});
