// npm run bench [-- rush nx list scale] [--rounds=N] [--floor-only]
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { generate, sourceOf } = require('./generate');
const { Bench } = require('./measure');

const args = process.argv.slice(2);
const withFullClones = !args.includes('--floor-only');
const bench = new Bench(
  path.join(os.tmpdir(), 'monosparse-bench'),
  Number(/--rounds=(\d+)/.exec(args.join(' '))?.[1] ?? 5),
);
const urlOf = (kind, projects) => pathToFileURL(generate(bench.folder, kind, projects)).href;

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

/** Moves HEAD to a commit that edits one source file and adds another, as a plain `git switch` would. */
function moveOn() {
  for (const file of [sourceOf(0, 2), sourceOf(0, 1002)]) fs.writeFileSync(bench.at(`ours/${file}`), '// edited\n');
  bench.run(['git', '-C', 'ours', 'add', '--all']);
  bench.run([
    'git',
    '-C',
    'ours',
    '-c',
    'user.name=Bench',
    '-c',
    'user.email=bench@example.com',
    'commit',
    '--quiet',
    '-m',
    'edit',
  ]);
}

function workspace(kind, projects, withOthers) {
  const url = urlOf(kind, projects);
  const job = (name) => `${kind}${projects === 1000 ? '' : ' x10'}: ${name}`;
  bench.remove('ours');
  bench.run(['monosparse', 'clone', url, 'ours']);
  const [a, b] = ['a', 'b'].map((profile) => bench.run(ours('plan', '--profile', profile, '--format', 'paths')));
  bench.repeat(() => {
    bench.remove('ours', 'floor', 'other');
    bench.time(job('clone'), 'ours', ['monosparse', 'clone', url, 'ours', '--single-branch', '--profile', 'a']);
    bench.time(job('clone, floor'), 'floor', blobless(url), setCone('floor', a), CHECKOUT);
    bench.settle('ours', 'floor');
    bench.time(job('switch'), 'ours', ours('checkout', '--profile', 'b'));
    bench.time(job('switch, floor'), 'floor', setCone('floor', b));
    bench.settle('ours', 'floor');
    bench.time(job('switch back'), 'ours', ours('checkout', '--profile', 'a'));
    bench.time(job('switch back, floor'), 'floor', setCone('floor', a));
    if (bench.isCounting) assertSameFiles();
    bench.settle('ours', 'floor');
    bench.time(job('no-op checkout, new index'), 'ours', ours('checkout', '--profile', 'a'));
    bench.time(job('no-op checkout'), 'ours', ours('checkout', '--profile', 'a'));
    bench.time(job('no-op, floor'), 'floor', setCone('floor', a));
    bench.time(job('plan'), 'ours', ours('plan', '--profile', 'b', '--json'));
    moveOn();
    bench.time(job('no-op hook'), 'ours', [
      'git',
      '-C',
      'ours',
      'hook',
      'run',
      'post-checkout',
      '--',
      'HEAD~',
      'HEAD',
      '1',
    ]);
  });
  if (withOthers) {
    bench.repeat(() => {
      bench.remove('other');
      bench.time(job('full git clone'), 'other', ['git', 'clone', '--quiet', url, 'other']);
      bench.remove('other');
      bench.time(job('scalar clone'), 'other/src', ['scalar', 'clone', url, 'other'], setCone('other/src', a));
    });
  }
  const compared = (name, floor) => [[job(name), job(floor)], [job(floor)]];
  bench.report(`${kind}, ${projects} projects`, [
    ...compared('clone', 'clone, floor'),
    ...(withOthers ? ['scalar clone', 'full git clone'].map((name) => [job(name), job('clone, floor')]) : []),
    ...compared('switch', 'switch, floor'),
    ...compared('switch back', 'switch back, floor'),
    ...['no-op checkout', 'no-op checkout, new index'].map((name) => [job(name), job('no-op, floor')]),
    ...compared('no-op hook', 'no-op, floor'),
    [job('plan')],
  ]);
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
    rows.push([`${size} files`, `${size} files, plain Git`], [`${size} files, plain Git`]);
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
  rush: () => workspace('rush', 1000, withFullClones),
  nx: () => workspace('nx', 1000, withFullClones),
  list: fileLists,
  scale: () => workspace('rush', 10_000, false),
};

console.log(
  `${os.cpus().length} x ${os.cpus()[0].model}, Node ${process.version}, ${bench.run(['git', 'version']).trim()}, median of ${bench.rounds}`,
);
const chosen = Object.keys(PARTS).filter((part) => args.includes(part));
for (const part of chosen.length > 0 ? chosen : Object.keys(PARTS)) PARTS[part]();
bench.remove('ours', 'floor', 'other');
