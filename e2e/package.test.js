const fs = require('node:fs');
const path = require('node:path');
const { WEB, shop, sources } = require('./support/fixtures');
const { install, nx, nxSandbox, pathsWorkspace } = require('./support/nx');
const { PACKED, Sandbox } = require('./support/sandbox');
const { ROOT } = require('./support/tools');
const { slowTest } = require('./support/versions');

const manifestOf = (name) => require(path.join(PACKED, 'monosparse', name));

test('the tarball holds no tests or sources, and installs no other package', () => {
  const files = new Sandbox().must('tar', ['-tzf', process.env.E2E_TARBALL]).stdout.trim().split('\n');
  expect(files.filter((file) => /\.test\.|e2e\/|(?<!\.d)\.ts$/.test(file))).toEqual([]);
  expect(files.filter((file) => file.endsWith('.d.ts'))).toEqual(['package/dist/plugin/index.d.ts']);
  expect(files).toEqual(expect.arrayContaining(['package/LICENSE', 'package/schemas/profile.schema.json']));
  expect(fs.readdirSync(PACKED).filter((name) => !name.startsWith('.'))).toEqual(['monosparse']);
});

test('a program can use the typed API, which prints nothing', () => {
  const box = new Sandbox();
  const program = `import { clone, checkout, MonosparseError, type CheckoutResult } from 'monosparse';
async function main(url: string): Promise<void> {
  const result: CheckoutResult = await clone({ url, directory: 'repo', profile: ['web'] });
  const code = await checkout({ cwd: result.root, to: ['nope'] }).catch((error: MonosparseError) => error.exitCode);
  console.log(result.projects.length, code);
}
void main(${JSON.stringify(box.origin(shop()).url)});`;
  box.write({ 'main.ts': program, 'node_modules/monosparse': { link: path.join(PACKED, 'monosparse') } });
  box.must(path.join(ROOT, 'node_modules/.bin/tsc'), [
    '--strict',
    '--lib',
    'es2022',
    '--module',
    'node16',
    '--types',
    'node',
    '--typeRoots',
    path.join(ROOT, 'node_modules/@types'),
    'main.ts',
  ]);
  expect([box.must('node', ['main.js']).output, sources(box.at('repo'))]).toEqual(['3 2\n', WEB]);
});

test("the Rush and Nx commands offer the command line's options", () => {
  const box = new Sandbox();
  const flagsOf = (command) =>
    box
      .cli(command, '--help')
      .stdout.match(/(?<=^ {2}(-\w, )?)--[a-z-]+/gm)
      .filter((flag) => !['--help', '--quiet'].includes(flag));
  const { commands, parameters } = manifestOf('command-line.json');
  for (const { name } of commands) {
    const offered = parameters
      .filter((parameter) => parameter.associatedCommands.includes(name))
      .map((parameter) => parameter.longName);
    expect(offered.filter((flag) => flag !== '--branch').sort()).toEqual(flagsOf(name.replace('sparse-', '')).sort());
  }
  for (const [name, { schema }] of Object.entries(manifestOf('executors.json').executors)) {
    const offered = Object.keys(manifestOf(schema).properties).map(
      (key) => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`,
    );
    expect(
      flagsOf(name).filter(
        (flag) => !offered.includes(flag) && !/verbose|interactive|no-lfs|no-lean|version-policy|subspace/.test(flag),
      ),
    ).toEqual([]);
  }
});

// It installs and builds the whole package again.
slowTest('installed from a git URL, it does the job in both tools', () => {
  const box = nxSandbox().withRegistry();
  const source = box.origin();
  const names = box
    .at(ROOT)
    .git('ls-files', '-z', '--cached', '--others', '--exclude-standard')
    .split('\0')
    .filter((name) => fs.statSync(path.join(ROOT, name), { throwIfNoEntry: false })?.isFile());
  source.push(Object.fromEntries(names.map((name) => [name, fs.readFileSync(path.join(ROOT, name))])));
  const user = box.at('user').write({ 'package.json': { private: true } });
  user.must('npm', ['install', `git+${source.url}`]);
  user.must(user.path('node_modules/.bin/monosparse'), ['clone', box.origin(shop()).url, 'repo', '--profile', 'web']);
  expect(sources(user.at('repo'))).toEqual(WEB);
  const workspace = install(box.origin(pathsWorkspace()), 'nx24').write({
    'node_modules/monosparse': { link: user.path('node_modules/monosparse') },
  });
  nx(workspace, ['g', 'monosparse:init']);
  nx(workspace, ['run', 'sparse:checkout', '--to', 'api']);
  expect(sources(workspace)).toEqual(['api', 'util']);
});

test('the demo runs', () => {
  expect(new Sandbox().must('node', [path.join(ROOT, 'e2e/demo.js')]).stdout).toMatch(
    /Checked out profile web[^]*page\.js[^]*Checked out profile api/,
  );
});
