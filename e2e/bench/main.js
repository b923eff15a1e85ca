// npm run bench [-- rush nx pnpm list wide scale shards guard rescue lean map] [--rounds=N] [--floor-only]
// npm run bench -- export BARE_REPOSITORY PROJECT TURBO
// npm run bench -- history BARE_REPOSITORY PROJECT [--check=COMMITS]
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { exporting } = require('./export');
const { generate, sourceOf } = require('./generate');
const { checkKeptPlans, history } = require('./history');
const { lean } = require('./lean');
const { map } = require('./map');
const { Bench } = require('./measure');
const { rescue } = require('./rescue');
const { scriptGuard } = require('./guard');

const args = process.argv.slice(2);
const withFullClones = !args.includes('--floor-only');
const bench = new Bench(
  path.join(os.tmpdir(), 'monosparse-bench'),
  Number(/--rounds=(\d+)/.exec(args.join(' '))?.[1] ?? 5),
);
const urlOf = (...shape) => pathToFileURL(generate(bench.folder, ...shape)).href;

const ours = (...words) => ['monosparse', '-C', 'ours', ...words];
const blobless = (url, ...flags) => [
  'git',
  'clone',
  '--quiet',
  '--filter=blob:none',
  '--single-branch',
  '--no-checkout',
  ...flags,
  url,
  'floor',
];
const setCone = (repo, input) => ({ run: ['git', '-C', repo, 'sparse-checkout', 'set', '--cone', '--stdin'], input });
const CHECKOUT = ['git', '-C', 'floor', 'checkout', '--quiet', 'main'];

function assertSameFiles() {
  const [mine, floor] = ['ours', 'floor'].map((repo) => bench.run(['git', '-C', repo, 'ls-files', '-t']));
  if (mine !== floor) throw new Error('The floor and monosparse did not check out the same files.');
}

const git = (repo, ...words) => ['git', '-C', repo, ...words];
const eachSide = (...words) => ['ours', 'floor'].forEach((repo) => bench.run(git(repo, ...words)));
const useSparseIndex = (isOn) => bench.run(git('ours', 'config', '--worktree', 'index.sparse', String(isOn)));

/** Gives the folders of the profiles a and b. */
function conesOf(url) {
  bench.remove('ours');
  bench.run(['monosparse', 'clone', url, 'ours', '--depth', '1']);
  return ['a', 'b'].map((profile) => bench.run(ours('plan', '--profile', profile, '--format', 'paths')));
}

function changeProfile(name, profile, cone) {
  bench.settle('ours', 'floor');
  bench.time(name, 'ours', ours('checkout', '--profile', profile));
  bench.time(`${name}, floor`, 'floor', setCone('floor', cone));
  if (bench.isCounting) assertSameFiles();
}

/** Both sides start and end on main, and have the files of both branches. */
function changeBranch(job) {
  eachSide('fetch', '--quiet', 'origin', 'topic:topic');
  for (const branch of ['topic', 'main']) eachSide('switch', '--quiet', branch);
  bench.settle('ours', 'floor');
  bench.time(job('git switch'), 'ours', git('ours', 'switch', '--quiet', 'topic'));
  bench.time(job('git switch, floor'), 'floor', git('floor', 'switch', '--quiet', 'topic'));
  bench.settle('ours', 'floor');
  bench.time(job('checkout BRANCH'), 'ours', ours('checkout', 'main'));
  bench.time(job('checkout BRANCH, floor'), 'floor', git('floor', 'switch', '--quiet', 'main'));
  bench.settle('ours', 'floor');
  const pull = ['pull', '--quiet', '--ff-only', 'origin', 'topic'];
  bench.time(job('git pull'), 'ours', git('ours', ...pull));
  bench.time(job('git pull, floor'), 'floor', git('floor', ...pull));
}

/** One edited file, committed with -a, and another that is added first. Both sides are on main. */
function commit(job) {
  // The first commit after a change of selection looks at every project's folder, and later ones at those that changed.
  eachSide('commit', '--quiet', '--allow-empty', '-m', 'first');
  for (const [name, file, flags] of [
    ['git commit -a', sourceOf(0, 2), ['-a']],
    ['git commit', sourceOf(0, 3), []],
  ]) {
    for (const repo of ['ours', 'floor']) fs.writeFileSync(bench.at(`${repo}/${file}`), "import 'some/library';\n");
    if (flags.length === 0) eachSide('add', file);
    bench.settle('ours', 'floor');
    bench.time(job(name), 'ours', git('ours', 'commit', '--quiet', ...flags, '-m', 'edit'));
    bench.time(job(`${name}, floor`), 'floor', git('floor', 'commit', '--quiet', ...flags, '-m', 'edit'));
  }
}

/** The commits on main have changed imports, so that the hook has to plan anew. */
function crossImports(job) {
  eachSide('switch', '--quiet', 'topic');
  bench.settle('ours', 'floor');
  bench.time(job('git switch, new imports'), 'ours', git('ours', 'switch', '--quiet', 'main'));
  bench.time(job('git switch, new imports, floor'), 'floor', git('floor', 'switch', '--quiet', 'main'));
  eachSide('switch', '--quiet', 'topic');
}

function withoutUs(job, url, cone) {
  bench.repeat(() => {
    bench.remove('other');
    bench.time(job('scalar clone'), 'other/src', ['scalar', 'clone', url, 'other'], setCone('other/src', cone));
    bench.remove('other');
    bench.time(job('full clone'), 'other', ['git', 'clone', '--quiet', url, 'other']);
    bench.settle('other');
    bench.time(job('git switch in a full clone'), 'other', git('other', 'switch', '--quiet', 'topic'));
  });
  return [
    ...['scalar clone', 'full clone'].map((name) => [job(name), job('clone, floor')]),
    [job('git switch in a full clone'), job('git switch, floor')],
  ];
}

function workspace(title, shape, withOthers = false) {
  const url = urlOf(...shape);
  const job = (name) => `${title}: ${name}`;
  const [a, b] = conesOf(url);
  bench.repeat(() => {
    bench.remove('ours', 'floor', 'other');
    bench.time(job('clone'), 'ours', ['monosparse', 'clone', url, 'ours', '--single-branch', '--profile', 'a']);
    bench.time(job('clone, floor'), 'floor', blobless(url), setCone('floor', a), CHECKOUT);
    changeProfile(job('new profile, fetching'), 'b', b);
    changeProfile(job('new profile'), 'a', a);
    bench.settle('ours', 'floor');
    bench.time(job('no-op, new index'), 'ours', ours('checkout', '--profile', 'a'));
    bench.time(job('no-op, new index, floor'), 'floor', setCone('floor', a));
    bench.time(job('no-op'), 'ours', ours('checkout', '--profile', 'a'));
    bench.time(job('no-op, floor'), 'floor', setCone('floor', a));
    changeBranch(job);
    commit(job);
    crossImports(job);
    useSparseIndex(true);
    bench.run(git('ours', 'update-index', '--force-write-index'));
    changeProfile(job('new profile, sparse index'), 'b', b);
  });
  const jobs = [
    'git switch',
    'git switch, new imports',
    'git pull',
    'git commit',
    'git commit -a',
    'checkout BRANCH',
    'new profile',
    'new profile, sparse index',
  ];
  bench.report(title, [
    ...[...jobs, 'new profile, fetching', 'no-op', 'no-op, new index', 'clone'].map((name) => [
      job(name),
      job(`${name}, floor`),
    ]),
    ...(withOthers ? withoutUs(job, url, a) : []),
  ]);
}

function shards() {
  bench.remove('other');
  bench.run(['git', 'clone', '--quiet', urlOf('rush', 1000), 'other']);
  const weigh = (repo) => {
    const files = bench.run(git(repo, 'ls-files', '-t')).match(/(?<=^H ).*/gm);
    return [files.length, files.reduce((sum, file) => sum + fs.statSync(bench.at(`${repo}/${file}`)).size, 0)];
  };
  const parts = Array.from({ length: 8 }, (_, index) => {
    bench.remove('ours');
    bench.run(['monosparse', 'clone', urlOf('rush', 1000), 'ours', '--ci', '--shard', `${index + 1}/8`]);
    return weigh('ours');
  });
  const row = (name, [files, bytes]) => `| ${name} | ${files.toLocaleString('en')} | ${(bytes / 1e6).toFixed(1)} MB |`;
  console.log('\n### 8 shards\n\n| checkout | files | bytes |\n| --- | --- | --- |');
  console.log(row('the largest shard', parts.sort((one, other) => other[0] - one[0])[0]));
  console.log(row('full', weigh('other')));
}

function fileLists() {
  const url = urlOf('list', 500);
  const rows = [];
  for (const size of [500, 5000]) {
    const list = `deploy/${size}.txt`;
    const patterns = `${list}\n${bench.run(['git', '-C', new URL(url).pathname, 'show', `main:${list}`])}`.replace(
      /^(?=.)/gm,
      '/',
    );
    bench.repeat(() => {
      bench.remove('ours', 'floor');
      bench.time(`${size} files`, 'ours', ['monosparse', 'clone', url, 'ours', '--depth', '1', '--manifest', list]);
      const setFiles = {
        run: ['git', '-C', 'floor', 'sparse-checkout', 'set', '--no-cone', '--stdin'],
        input: patterns,
      };
      bench.time(`${size} files, plain Git`, 'floor', blobless(url, '--depth=1'), setFiles, CHECKOUT);
    });
    assertSameFiles();
    rows.push([`${size} files`, `${size} files, plain Git`]);
  }
  for (const [name, flags] of withFullClones
    ? [
        ['depth-1 clone', ['--depth=1']],
        ['full clone', []],
      ]
    : []) {
    bench.repeat(() => {
      bench.remove('other');
      bench.time(name, 'other', ['git', 'clone', '--quiet', ...flags, url, 'other']);
    });
    rows.push([name, '500 files, plain Git']);
  }
  bench.report('A list of files, out of 50,000', rows);
}

const PARTS = {
  rush: () => workspace('Rush', ['rush', 1000], withFullClones),
  nx: () => workspace('Nx', ['nx', 1000]),
  pnpm: () => workspace('pnpm', ['pnpm', 1000]),
  list: fileLists,
  wide: () => workspace('Rush, ten times the files in unselected projects', ['rush', 1000, 1000]),
  scale: () => workspace('Rush, 10,000 projects', ['rush', 10_000]),
  shards,
  guard: () => scriptGuard(bench),
  rescue: () => rescue(bench, urlOf('rush', 1000)),
  lean: () => lean(bench, withFullClones),
  map: () => map(bench),
};

console.log(
  `${os.cpus().length} x ${os.cpus()[0].model}, Node ${process.version}, ${bench.run(['git', 'version']).trim()}, median of ${bench.rounds}`,
);
const chosen = Object.keys(PARTS).filter((part) => args.includes(part));
void (async () => {
  const [first, bare, project, turbo] = args;
  const amount = Number(/--check=(\d+)/.exec(args.join(' '))?.[1]);
  if (first === 'export') exporting(bench, { bare, project, turbo });
  else if (first === 'history') {
    await (amount ? checkKeptPlans : history)(bench, { bare: path.resolve(bare), project, amount });
  } else for (const part of chosen.length > 0 ? chosen : Object.keys(PARTS)) await PARTS[part]();
  bench.remove('ours', 'floor', 'other');
})();
