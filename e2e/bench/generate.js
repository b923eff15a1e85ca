// The benchmark's repositories, written with `git fast-import` and kept between runs.
const fs = require('node:fs');
const path = require('node:path');
const { execFileSync } = require('node:child_process');

const FILES_PER_PROJECT = 100;
const COMMITS = 500;
/** Each app has 14 libraries of its own and shares 5, so a profile has 20 projects. */
const GROUP = 15;
const SHARED = 5;

const json = (value) => `${JSON.stringify(value, undefined, 2)}\n`;
const nameOf = (index) => `p${index}`;
const isApp = (index) => index >= SHARED && (index - SHARED) % GROUP === GROUP - 1;
const rootOf = (index) => (isApp(index) ? `apps/p${index}` : `libs/area${index % 20}/p${index}`);
/** As in a repository of type packages, which have all their few files at their top level. */
const FILES_IF_FLAT = 6;
const flatSourceOf = (index, file) => `${rootOf(index)}/file${file < FILES_PER_PROJECT ? 2 + (file % 4) : file}.ts`;
const sourceOf = (index, file) => `${rootOf(index)}/src/part${file % 10}/file${file}.ts`;

const sourceIn = (kind, index, file) => (kind.startsWith('flat') ? flatSourceOf : sourceOf)(index, file);

function dependenciesOf(index) {
  if (index < SHARED) return [];
  return (index - SHARED) % GROUP === 0
    ? Array.from({ length: SHARED }, (_, shared) => shared)
    : [index - 1, index % SHARED];
}

function source(seed) {
  let state = seed + 1;
  const next = () => (state = (state * 48271) % 2147483647).toString(36);
  return Array.from({ length: 20 }, () => `export const ${`v${next()}`} = '${next()}${next()}${next()}';\n`).join('');
}

function* workspaceFiles(kind, count, filesIfUnselected) {
  const all = Array.from({ length: count }, (_, index) => index);
  const apps = all.filter(isApp);
  for (const [name, app] of [
    ['a', apps[0]],
    ['b', apps[1]],
  ]) {
    yield [`.sparse/profiles/${name}.json`, json({ selections: [{ selector: '--to', argument: nameOf(app) }] })];
  }
  const eachDependency = (index, value) =>
    Object.fromEntries(dependenciesOf(index).map((other) => [nameOf(other), value]));
  if (kind === 'rush') {
    yield [
      'rush.json',
      json({
        rushVersion: '5.179.0',
        projects: all.map((index) => ({ packageName: nameOf(index), projectFolder: rootOf(index) })),
      }),
    ];
  }
  if (kind.endsWith('-locked')) {
    const importers = all.map((index) => `  ${rootOf(index)}: {}\n`).join('');
    yield ['pnpm-lock.yaml', `lockfileVersion: '9.0'\nimporters:\n${importers}`];
  }
  if (/^(pnpm|flat)/.test(kind)) {
    yield ['package.json', json({ private: true })];
    yield ['pnpm-workspace.yaml', "packages:\n  - 'apps/*'\n  - 'libs/*/*'\n"];
  }
  if (kind === 'nx') {
    yield ['nx.json', json({ plugins: ['monosparse'] })];
    yield [
      '.sparse/graph.json',
      json({
        version: 4,
        facts: all.flatMap((index) => [
          `project | ${nameOf(index)} | ${rootOf(index)}`,
          ...Object.keys(eachDependency(index, '')).map((name) => `edge | ${nameOf(index)} | ${name} | static`),
        ]),
      }),
    ];
  }
  for (const index of all) {
    const manifest = { name: nameOf(index), version: '1.0.0', dependencies: eachDependency(index, 'workspace:*') };
    yield kind === 'nx'
      ? [`${rootOf(index)}/project.json`, json({ name: nameOf(index) })]
      : [`${rootOf(index)}/package.json`, json(manifest)];
    yield [`${rootOf(index)}/README.md`, `# ${nameOf(index)}\n`];
    const usual = index < SHARED + 2 * GROUP ? FILES_PER_PROJECT : filesIfUnselected;
    for (let file = 2; file < (kind.startsWith('flat') ? FILES_IF_FLAT : usual); file++) {
      yield [sourceIn(kind, index, file), source(index * FILES_PER_PROJECT + file)];
    }
  }
  if (kind !== 'list') return;
  // Spread evenly, which is the hardest case for patterns.
  for (const size of [500, 5000]) {
    const lines = Array.from({ length: size }, (_, line) =>
      sourceOf(line % count, 2 + ((line * 7 + Math.floor(line / count) * 9) % 98)),
    );
    yield [`deploy/${size}.txt`, `${lines.join('\n')}\n`];
  }
}

/** `kind` is rush, nx, list, pnpm or flat; the last two have a lockfile with `-locked`. Gives the bare repository. */
function generate(folder, kind, projects, filesIfUnselected = FILES_PER_PROJECT) {
  const bare = path.join(folder, `${kind}-${projects}x${filesIfUnselected}.git`);
  const done = path.join(bare, 'generated');
  if (fs.existsSync(done)) return bare;
  console.error(`Generating the ${kind} repository with ${projects} projects`);
  fs.rmSync(bare, { recursive: true, force: true });
  execFileSync('git', ['init', '--quiet', '--bare', '--initial-branch=main', bare]);
  const streamFile = path.join(bare, 'stream');
  const stream = fs.openSync(streamFile, 'w');
  const commit = (number, files, branch = 'main') => {
    fs.writeSync(
      stream,
      `commit refs/heads/${branch}\ncommitter Bench <bench@example.com> ${1_700_000_000 + number} +0000\ndata 6\nchange\n`,
    );
    if (branch !== 'main') fs.writeSync(stream, 'from refs/heads/main\n');
    for (const [file, content] of files) {
      fs.writeSync(stream, `M 100644 inline ${file}\ndata ${content.length}\n${content}\n`);
    }
  };
  commit(0, workspaceFiles(kind, projects, filesIfUnselected));
  for (let number = 1; number < COMMITS; number++) {
    commit(
      number,
      Array.from({ length: 20 }, (_, file) => [
        sourceIn(kind, (number * 37) % projects, 2 + file * 4),
        source(number * 7919 + file + 5e6),
      ]),
    );
  }
  // In a selected project and in an unselected one: nine edits, a new file, and an edit beside the manifest.
  const edits = (index) => [
    ...[2, 3, 4, 5, 6, 7, 8, 9, 10, 5000].map((file) => sourceIn(kind, index, file)),
    `${rootOf(index)}/README.md`,
  ];
  commit(
    COMMITS,
    [0, projects - 1].flatMap(edits).map((file) => [file, '// topic\n']),
    'topic',
  );
  const git = (args, input = 'ignore') =>
    execFileSync('git', ['-C', bare, ...args], { stdio: [input, 'ignore', 'inherit'] });
  git(['fast-import', '--quiet'], fs.openSync(streamFile, 'r'));
  fs.rmSync(streamFile);
  // As a hosting service keeps it.
  git(['repack', '-adbq']);
  for (const key of ['allowFilter', 'allowAnySHA1InWant']) git(['config', `uploadpack.${key}`, 'true']);
  fs.writeFileSync(done, '');
  return bare;
}

module.exports = { generate, sourceOf };
