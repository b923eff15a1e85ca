// What our own commands write and print: any name, no secret, nothing through a link, and a true exit code.
const fs = require('node:fs');
const { faultAt } = require('./support/faults');
const { member, rootFiles, shop, sources } = require('./support/fixtures');
const { Sandbox } = require('./support/sandbox');

let box;
beforeAll(() => {
  box = new Sandbox();
});

describe('a name that is no UTF-8', () => {
  const NAMES = `old=app/$(printf 'caf\\351.txt') new=app/$(printf 'men\\374.txt') folder=$(printf 'lib/d\\351');`;
  const shell = (folder, script) => folder.run('sh', ['-ec', NAMES + script]);
  let origin;
  beforeAll(() => {
    origin = box.origin({ 'app/a.txt': '', 'lib/b.txt': '', 'other/c.txt': '' });
    shell(origin, 'echo one > "$old"; mkdir "$folder"; echo in > "$folder/in"; ln -s "../../$old" "$folder/link"');
    origin.push();
    shell(origin, 'git switch -c topic; echo two > "$old"; echo new > "$new"');
    origin.push();
  });

  test.each([
    ['$old', 'checkout topic'],
    ['$new', 'checkout topic'],
    ['$new', 'pull origin topic'],
    ['$old', 'checkout --no-profile --folder other'],
  ])('keeps its work in %s from %s', (file, command) => {
    const repo = origin.clone('--folder', 'app');
    expect(shell(repo, `echo mine > "${file}"; monosparse ${command}`).code).toBe(3);
    expect(shell(repo, `cat "${file}"`).stdout).toBe('mine\n');
  });

  test('comes, goes and is committed like any other', () => {
    const repo = origin.clone('--folder', 'app');
    const steps =
      'monosparse checkout topic --folder lib -q; cat "$new" "$folder/link"; echo mine > "$folder/in"; git commit -qam mine';
    expect(shell(repo, `${steps}; monosparse checkout -q --drop lib; [ ! -e lib ]`)).toMatchObject({
      code: 0,
      stdout: 'new\ntwo\n',
    });
    expect(repo.status()).toBe('');
  });

  test('is exported to a folder and to an archive', () => {
    const [repo, full] = [origin.clone('--folder', 'app', '--folder', 'lib'), origin.gitClone()];
    const compare = (out) =>
      ['app', 'lib'].map((top) => `diff -r --no-dereference ${out}/${top} ${full.path(top)}`).join('; ');
    const script = `monosparse export --out a; monosparse export --docker --out b; monosparse export --out c.tar; mkdir c; tar -xf c.tar -C c`;
    expect(shell(repo, [script, ...['a', 'b/full', 'c'].map(compare)].join('; '))).toMatchObject({ code: 0 });
  });
});

test('a password in a URL is masked in text and in JSON', () => {
  const [origin, url] = [box.origin(shop()), 'https://me:made-up@example.invalid/o.git'];
  const repo = origin.clone('--profile', 'web');
  repo.git('config', `url.${origin.url}.insteadOf`, url);
  for (const words of [['fetch'], ['fetch', '--json'], ['pull', '--json', '--verbose']]) {
    expect(repo.cli(...words, url, 'main').output).not.toContain('made-up');
  }
});

describe('with the guard on', () => {
  const workspace = (more) => ({
    ...rootFiles('npm', ['pk/*']),
    ...member('pk/kettle'),
    ...member('pk/ladle', { scripts: { test: 'true' } }),
    '.sparse/config.json': { scriptGuard: true },
    ...more,
  });

  test('nothing is written through a committed link', () => {
    const outside = box.fresh().write({ mine: '' });
    const links = ['pk/ladle/node_modules', '.husky', '.sparse/profiles'].map((name) => [name, { link: outside.root }]);
    const origin = box.origin().write(workspace(Object.fromEntries(links)));
    origin.git('add', '--force', '.');
    origin.push();
    const repo = origin.clone('--to', 'kettle');
    expect(repo.attempt('init-profile', '--profile', 'mine')).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('.sparse/profiles'),
    });
    expect(fs.readdirSync(outside.root)).toEqual(['mine']);
  });

  test("another checkout's packages are left alone: an install is refused, and run installs nothing", () => {
    const other = box.fresh().write({ 'left-pad/index.js': '' });
    const repo = box
      .origin(workspace())
      .clone('--to', 'kettle')
      .write({ node_modules: { link: other.root } });
    expect(repo.attempt('install')).toMatchObject({ code: 3, stderr: expect.stringContaining('rm -- node_modules') });
    repo.cli('run', '--', 'npm', 'test', '-w', 'ladle');
    repo.cli('sync');
    expect([fs.readdirSync(other.root), fs.lstatSync(repo.path('node_modules')).isSymbolicLink()]).toEqual([
      ['left-pad'],
      true,
    ]);
  });

  test("a write that is cut short leaves the user's info/exclude as it was", () => {
    const lines = '/my-private-notes\n'.repeat(30_000);
    const repo = box.origin(workspace()).clone('--to', 'kettle', '--to', 'ladle').write({ '.git/info/exclude': lines });
    repo.run('bash', ['-c', 'ulimit -f 300; monosparse checkout --drop ladle']);
    expect([sources(repo), repo.read('.git/info/exclude') === lines]).toEqual([['kettle'], true]);
  });
});

test('an export that fails removes only what it wrote', () => {
  const [repo, out] = [box.origin(shop()).clone('--profile', 'web'), box.fresh()];
  const env = faultAt(box, Infinity, 'fail').env;
  const git = box.must('sh', ['-c', 'command -v git']).stdout.trim();
  box.at(env.FAULT).write({
    git: `#!/bin/sh\ncase "$*" in *checkout-index*) echo mine > ${out.path('rush.json')} ;; esac\nexec ${git} "$@"\n`,
  });
  expect(repo.run('monosparse', ['export', '--out', out.root], env).code).toBe(3);
  expect([fs.readdirSync(out.root), out.read('rush.json')]).toEqual([['rush.json'], 'mine\n']);
});

describe('at any moment', () => {
  let origin, cloned;
  beforeAll(() => {
    origin = box.origin(shop());
    origin.branch('topic', { 'apps/web/src/page.js': '// topic\n' });
    const hook = '#!/bin/sh\ngit rev-parse HEAD >> "$(git rev-parse --git-common-dir)/ran"\n';
    const copy = origin.copiesOf('--profile', 'web');
    cloned = () => copy().write({ '.git/hooks/post-checkout': hook, '.git/hooks/post-merge': hook });
  });
  const STRIDE = process.env.E2E_EVERY_FAULT ? 1 : 7;

  /** Calls `check` with a clone and the outcome of the command, for as long as the fault still strikes. */
  async function strikeEverywhere(strike, words, check) {
    for (let point = 2, fault; !fault || fault.struck(); point += STRIDE) {
      const repo = cloned();
      fault = faultAt(box, point, strike);
      check(repo, await repo.start(words, fault.env).done);
    }
  }

  test.each(['kill', 'terminate', 'fail'])('%s leaves a new worktree whole or not at all', (strike) =>
    strikeEverywhere(strike, ['worktree', 'add', 'side', 'topic', '--profile', 'api'], (repo, { code, output }) => {
      if (strike === 'kill') repo.cli('plan');
      const side = repo.at('side');
      const listed = repo.git('worktree', 'list', '--porcelain');
      if (strike !== 'kill') expect([output, repo.has('side')]).toEqual([output, code === 0]);
      if (!repo.has('side')) {
        return expect([listed.includes('side'), repo.git('branch', '--list', 'topic')]).toEqual([false, '']);
      }
      expect([side.git('branch', '--show-current'), sources(side), side.status()]).toEqual([
        'topic',
        ['api', 'util'],
        '',
      ]);
      expect([listed.includes('locked'), repo.has('.git/ran') || output.includes('post-checkout')]).toEqual([
        false,
        true,
      ]);
    }),
  );

  test.each(['terminate', 'fail'])("%s leaves a pull undone, or landed with the team's hook run", (strike) =>
    strikeEverywhere(strike, ['pull', 'origin', 'topic'], (repo, { code, output }) => {
      const hasLanded = repo.read('apps/web/src/page.js') === '// topic\n';
      const wasHookCalled = repo.has('.git/ran') || output.includes('post-merge');
      expect([output, code === 0, wasHookCalled]).toEqual([output, hasLanded, hasLanded]);
    }),
  );
});
