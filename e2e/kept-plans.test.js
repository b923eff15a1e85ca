// A plan that was kept through a switch equals one from nothing, and the hooks do no more for it than they must.
const fs = require('node:fs');
const fc = require('fast-check');
const { member, rootFiles } = require('./support/fixtures');
const { Sandbox } = require('./support/sandbox');

const numbered = (folder, amount) =>
  Object.fromEntries(Array.from({ length: amount }, (_, n) => [`${folder}/${n}.json`, {}]));
const manifestOf = (name, fields) => ({ [`pk/${name}/package.json`]: { name, version: '1.0.0', ...fields } });

const START = {
  ...rootFiles('npm', ['pk/*']),
  ...member('pk/web', { dependencies: { ui: '^1.0.0' } }),
  ...Object.assign(...['ui', 'api', 'db'].map((name) => member(`pk/${name}`))),
  ...numbered('pk/ui/fixtures', 19),
  'pk/web/a.config.js': 'module.exports = {};',
  'pk/web/src/page.js': 'run();',
  'tsconfig.json': { compilerOptions: { baseUrl: '.' } },
  'kit/a/x.js': "import '../b/y';",
  'kit/b/y.js': '',
  'kit/c/z.js': '',
};

/** For each file, the texts that a step may give it. Null removes it. */
const VERSIONS = {
  'pk/web/src/page.js': [
    'walk();',
    "require('kit/a/x');",
    "\n\nrequire('kit/a/x');",
    'const s = `a\nrequire("kit/c/z");\nconst t = b`;',
    'const s = `a`;\nrequire("kit/c/z");\nconst t = `b`;',
    "require('api');",
    "require('../../db/src/index.js');",
    "require('kit/d/late');",
    null,
  ],
  'pk/web/a.config.js': [
    '// note\nmodule.exports = {};',
    "require('../../kit/c/z');",
    "\nrequire('../../kit/c/z');",
    null,
  ],
  'pk/web/src/a.js': ["require('kit/a/x');", "require('./page');", "require('api');", null],
  'pk/web/src/z.js': ["require('kit/c/z');", "require('kit/a/x');", null],
  'pk/web/README.md': ['', null],
  'pk/web/package.json': [{ ui: '^1.0.0' }, { ui: '^2.0.0' }, { ui: '*', db: '*' }].map((dependencies) => ({
    name: 'web',
    version: '1.0.0',
    dependencies,
  })),
  'pk/ui/package.json': [
    { version: '1.0.1' },
    { version: '2.0.0' },
    { scripts: { lint: 'node ../../kit/c/z.js' } },
  ].map((fields) => manifestOf('ui', fields)['pk/ui/package.json']),
  'pk/api/package.json': [
    {},
    { dependencies: { db: '*' } },
    { dependencies: { web: '*' } },
    { bin: 'src/index.js' },
  ].map((fields) => manifestOf('api', fields)['pk/api/package.json']),
  'pk/ui/fixtures/last.json': [{}, null],
  'pk/ui/test/a.ts': ["import 'db';", '', null],
  'pk/new/package.json': [{ name: 'new', version: '1.0.0' }, null],
  'kit/d/late.ts': ['', null],
  'kit/a/x.js': ['', "import '../b/y';", "import '../c/z';"],
};
const step = fc
  .constantFrom(...Object.keys(VERSIONS))
  .chain((file) => fc.constantFrom(...VERSIONS[file]).map((text) => [file, text]));
const STEPS = Number(process.env.KEPT_PLAN_STEPS ?? 12);

let box;
beforeAll(() => {
  box = new Sandbox();
  box.write({
    'loaded.js': `process.on('exit', () => require('fs').appendFileSync(${JSON.stringify(box.path('loaded'))}, ['node', ...Object.keys(require.cache), ''].join('\\n')));`,
  });
});

/** What the hooks of this Git command have loaded. Empty if they started no Node. */
function loadedBy(repo, ...args) {
  box.write({ loaded: '' });
  repo.must('git', args, { NODE_OPTIONS: `--require ${JSON.stringify(box.path('loaded.js'))}` });
  return box.read('loaded');
}

test.each([[['--to', 'web']], [['--to', 'web', '--lean']], [['--from', 'web']]])(
  'under %j, each pull leaves what a plan from nothing gives',
  (flags) => {
    const origin = box.origin(START);
    const repo = origin.clone(...flags);
    const seen = new Set();
    for (const edits of fc.sample(fc.array(step, { minLength: 1, maxLength: 2 }), {
      seed: flags.join().length,
      numRuns: STEPS,
    })) {
      origin.push({ ...Object.fromEntries(edits), 'docs/step': String(Math.random()) });
      repo.git('pull', '--quiet');
      const kept = [repo.json('status'), repo.json('why', 'kit/c')];
      const cache = repo.path('.git/monosparse/cache');
      fs.renameSync(cache, `${cache}.kept`);
      expect([edits, repo.json('status'), repo.json('why', 'kit/c')]).toEqual([edits, ...kept]);
      fs.rmSync(cache, { recursive: true });
      fs.renameSync(`${cache}.kept`, cache);
      expect([edits, kept[0].inSync]).toEqual([edits, true]);
      seen.add(repo.read('.git/info/sparse-checkout'));
    }
    expect(seen.size).toBeGreaterThan(2);
  },
  STEPS * 10_000,
);

describe('a pull', () => {
  let origin, repo;
  beforeAll(() => {
    origin = box.origin(START);
    repo = origin.clone('--to', 'web');
  });
  const pulling = (files) => {
    origin.push(files);
    return loadedBy(repo, 'pull', '--quiet');
  };

  test('starts no Node for a line of code, a changeset or a file of an absent project', () => {
    expect(pulling({ 'pk/web/src/page.js': 'walk();', 'pk/api/src/more.js': '', 'pk/ui/fixtures/more.json': {} })).toBe(
      '',
    );
  });

  test('parses no config that an earlier plan has read, though it plans anew', () => {
    const loaded = pulling(manifestOf('web', { dependencies: { db: '*' } }));
    expect([repo.has('pk/db/src'), loaded.includes('node'), loaded.includes('babel-parser')]).toEqual([
      true,
      true,
      false,
    ]);
    expect(pulling({ 'pk/web/a.config.js': 'module.exports = [];' })).toContain('babel-parser');
  });

  test('guards a script that an absent member has gained', () => {
    pulling(manifestOf('api', { scripts: { test: 'true' } }));
    expect(repo.run('npm', ['test', '-w', 'api']).output).toContain('api is not checked out');
  });

  test('guards a script that an absent member has lost and regained', () => {
    const withScript = manifestOf('api', { scripts: { lint: 'true' } });
    pulling({ ...withScript, 'pk/web/a.config.js': "require('../../kit/b/y');" });
    pulling(manifestOf('api'));
    pulling(withScript);
    expect(repo.run('npm', ['run', 'lint', '-w', 'api']).output).toContain('api is not checked out');
  });

  test('leaves status, why and the summary in agreement', () => {
    pulling({
      'pk/flat/package.json': { name: 'flat' },
      'pk/web/src/more.js': "require('ui'); require('../../api/src/more.js');",
    });
    pulling({ 'pk/db/src/more.js': '' });
    const [status, summary] = [repo.json('status'), repo.json('checkout')];
    expect([status.filesOnDisk, status.projects, status.brought]).toEqual([
      summary.filesOnDisk,
      summary.projects,
      summary.importedProjects,
    ]);
    const words = { full: 'whole', skeleton: 'partly' };
    expect(status.tree.map(({ name }) => repo.json('why', name).present)).toEqual(
      status.tree.map(({ state }) => words[state]),
    );
  });

  test('leaves status to count an import that is not committed, which no other worktree learns of', () => {
    repo.write({ 'pk/web/src/page.js': "require('kit/c/z');", 'pk/web/a.config.js': "require('./private-name');" });
    expect(repo.json('status').drift.missing).toEqual(['kit/c/z.js']);
    const facts = repo.at('.git/monosparse/cache/facts');
    expect(facts.files().filter((file) => facts.read(file).includes('private-name'))).toEqual([]);
  });
});

test("the guard's own files do not put the plan of a new clone out of date", () => {
  const scripts = { scripts: { test: 'node -e 0' } };
  const files = { ...rootFiles('berry', ['pk/*', 'solo'], scripts), ...member('pk/web'), ...member('solo', scripts) };
  const repo = new Sandbox().origin(files).clone('--to', 'web');
  expect(['.env.yarn', 'solo/.yarnrc.yml', '.git/monosparse/watch/known'].filter((file) => !repo.has(file))).toEqual(
    [],
  );
});
