// The cache, the hooks' copy of its rule, and what a command loads.
const fs = require('node:fs');
const path = require('node:path');
const { spawnSync } = require('node:child_process');
const fc = require('fast-check');
const { API, shop, sources } = require('./support/fixtures');
const { PACKED, Sandbox } = require('./support/sandbox');

const built = (file) => require(path.join(PACKED, 'monosparse/dist/plugin/core', file));

let box, origin;
beforeAll(() => {
  box = new Sandbox();
  origin = box.origin(shop());
});

test('a damaged entry is worked out again', () => {
  const repo = origin.clone('--profile', 'api');
  repo.cli('checkout', '--profile', 'web');
  const cache = repo.at('.git/monosparse/cache');
  expect(cache.files().length).toBe(4);
  cache.files().forEach((file) => fs.truncateSync(cache.path(file), 40));
  repo.cli('checkout', '--profile', 'api');
  expect([sources(repo), repo.json('status').inSync]).toEqual([API, true]);
});

test("a hook's awk judges a diff as the cache does", () => {
  const { altersAnswers, ALTERS_ANSWERS, isAmongSources, SOURCE_FILE, stemOf } = built('model/questions.js');
  const { treeChange } = built('git/diffs.js');
  const name = fc.constantFrom('a', 'a.b.ts', '_a.md', '.a', 'a b', 'Dockerfile');
  const paths = (minLength) => fc.array(name, { minLength, maxLength: 2 }).map((parts) => parts.join('/'));
  const question = fc.oneof(
    fc.tuple(fc.constantFrom('C', 'K', 'U', 'S', 'S', 'T', 'M1 ', 'M2 '), paths(0)).map((parts) => parts.join('')),
    paths(1).map((path) => `P${stemOf(path)}`),
    name.map((one) => `N${one}`),
  );
  const kinds = ['100644 100644 M', '000000 100644 A', '100644 000000 D', '040000 000000 D', '100644 120000 T'];
  const summary = fc.constantFrom(...kinds).map((kind) => `:${kind.replace(/ (?=[A-Z])/, ' 1 2 ')}`);
  const diff = fc.array(fc.tuple(summary, paths(1)), { minLength: 1, maxLength: 2 });
  const program = `NR == FNR { known[$0]; next }\n{ file = substr($0, index($0, "\\t") + 1) }${ALTERS_ANSWERS}`;
  const verdicts = new Set();
  fc.assert(
    fc.property(fc.array(question, { maxLength: 3 }), diff, (questions, records) => {
      box.write({ known: ['commit', ...questions, ''].join('\n') });
      const input = records.map((record) => `${record.join('\t')}\n`).join('');
      const { status, stdout } = spawnSync('awk', [program, box.path('known'), '-'], { input });
      verdicts.add(status === 0 && stdout.length > 0 ? 'source' : status);
      const [asked, changes] = [new Set(questions), records.map((record) => treeChange(...record))];
      expect(status).toBe(Number(altersAnswers(asked, changes)));
      const changed = changes.filter(
        ({ path, isFolder }) => !isFolder && SOURCE_FILE.test(path) && isAmongSources(asked, path),
      );
      if (status === 0) expect(String(stdout)).toBe(changed.map(({ path }) => `${path}\n`).join(''));
    }),
    { seed: 1, numRuns: 1000 },
  );
  expect([...verdicts].sort()).toEqual([0, 1, 'source']);
});

test('a command loads the Rush Stack library only when it needs it', () => {
  const repo = origin.clone('--profile', 'web');
  box.write({ 'list.js': "process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));" });
  const loads = (...args) =>
    repo
      .must('monosparse', args, { NODE_OPTIONS: `--require ${JSON.stringify(box.path('list.js'))}` })
      .stderr.includes('node-core-library');
  expect([loads('checkout', '--profile', 'api'), loads('pull'), loads('status')]).toEqual([false, false, false]);
  repo.write({ 'common/sparo-profiles/web.json': "{ selections: [{ selector: '--to', argument: 'ui' }] }" });
  expect([loads('checkout', '--profile', 'web'), sources(repo)]).toEqual([true, ['ui', 'util']]);
});
