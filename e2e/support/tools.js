// The real tools that the tests drive. They are installed once into .tools/, not with the package's own dependencies,
// which everyone who installs it from a git URL would have to wait for.
const fs = require('node:fs');
const path = require('node:path');
const { execFile, execFileSync, spawnSync } = require('node:child_process');
const { promisify } = require('node:util');
const { EVERY_VERSION } = require('./versions');

/** On Windows npm is a script. */
const shell = process.platform === 'win32';
const ROOT = path.join(__dirname, '..', '..');
const TOOLS = path.join(ROOT, '.tools');

const SETS = {
  nx24: { nx: '24.1.1', '@nx/js': '24.1.1', typescript: '5.9.3' },
  nx22: { nx: '22.1.3', '@nx/js': '22.1.3', typescript: '5.9.3' },
  nx20: { nx: '20.8.4', '@nx/js': '20.8.4', typescript: '5.6.3' },
  'nx-too-old': { nx: '20.3.4' },
  'nx-plugins': {
    nx: '24.0.6',
    '@nx/js': '24.0.6',
    '@nx/eslint': '24.0.6',
    '@nx/jest': '24.0.6',
    eslint: '9.39.1',
    jest: '30.2.0',
    typescript: '5.9.3',
  },
  rush: { '@microsoft/rush': '5.179.0' },
  'rush-old': { '@microsoft/rush': '5.150.0' },
  hooks: { husky: '9.1.7', lefthook: '2.2.4' },
  workspaces: { pnpm: '10.34.10', bun: '1.5.0', turbo: '2.11.14' },
  berry: { '@yarnpkg/cli-dist': '4.18.1' },
  pnpm11: { pnpm: '11.29.1' },
  pnpm12: { pnpm: '12.30.1' },
  lerna: { lerna: '8.2.4' },
  managers: { pnpm: '9.15.9', yarn: '1.22.22' },
};

const modulesOf = (set) => path.join(TOOLS, set, 'node_modules');

async function installSet(set) {
  const folder = path.join(TOOLS, set);
  const manifest = JSON.stringify({ private: true, dependencies: SETS[set] });
  const done = path.join(folder, 'installed');
  if (fs.existsSync(done) && fs.readFileSync(done, 'utf8') === manifest) return;
  console.log(`Installing ${set} for the tests`);
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, 'package.json'), manifest);
  await promisify(execFile)('npm', ['install', '--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund'], {
    cwd: folder,
    shell,
  });
  fs.writeFileSync(done, manifest);
}

/** pnpm 11 needs a newer Node, and so is only part of the whole matrix. */
function installSets() {
  return Promise.all(
    Object.keys(SETS)
      .filter((set) => EVERY_VERSION || set !== 'pnpm11')
      .map(installSet),
  );
}

/** The install script of Bun, and of pnpm 12, would put the binary in place. */
function binaryFolder(set, scope, ...inside) {
  const folder = path.join(modulesOf(set), scope);
  return path.join(folder, fs.readdirSync(folder).sort()[0], ...inside);
}

/** The folder with a set's programs. */
const binOf = (set) => (set === 'pnpm12' ? binaryFolder(set, '@pnpm') : path.join(modulesOf(set), '.bin'));

const onPath = (name) =>
  process.env.PATH.split(path.delimiter).find((folder) =>
    ['', '.exe'].some((ending) => fs.existsSync(path.join(folder, name + ending))),
  );

/** A folder with the Git that is first on PATH, and none of the other programs that lie beside it. */
function linkGit(folder) {
  const home = onPath('git');
  if (process.platform === 'win32') return home;
  fs.mkdirSync(folder);
  for (const name of fs.readdirSync(home).filter((name) => /^(git(?!-lfs)(-.*)?|scalar)$/.test(name))) {
    fs.symlinkSync(path.join(home, name), path.join(folder, name));
  }
  return folder;
}

/** The folder that holds git-lfs, unpacking Debian's package if there is none. Undefined where that cannot be done. */
function findLfs() {
  const installed = onPath('git-lfs');
  const folder = path.join(TOOLS, 'git-lfs');
  const unpacked = path.join(folder, 'usr', 'bin');
  if (installed || fs.existsSync(unpacked)) return installed ?? unpacked;
  // Package lists of our own, so that this needs no root.
  fs.mkdirSync(path.join(folder, 'lists', 'partial'), { recursive: true });
  const apt = (...args) =>
    spawnSync('apt-get', ['-qq', '-o', `Dir::State::Lists=${folder}/lists`, '-o', `Dir::Cache=${folder}`, ...args], {
      cwd: folder,
    });
  apt('update');
  apt('download', 'git-lfs');
  const deb = fs.readdirSync(folder).find((name) => name.endsWith('.deb'));
  if (deb) spawnSync('dpkg-deb', ['-x', deb, '.'], { cwd: folder });
  return fs.existsSync(unpacked) ? unpacked : undefined;
}

/** Packs the built package and installs it in `folder`, outside the checkout. */
function installPacked(folder) {
  const output = execFileSync('npm', ['pack', '--ignore-scripts', '--json', '--pack-destination', folder], {
    cwd: ROOT,
    shell,
    encoding: 'utf8',
  });
  const tarball = path.join(folder, JSON.parse(output)[0].filename);
  fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true }');
  execFileSync('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error', tarball], {
    cwd: folder,
    shell,
  });
  return tarball;
}

module.exports = {
  ROOT,
  TOOLS,
  SETS,
  modulesOf,
  binOf,
  binaryFolder,
  installSet,
  installSets,
  findLfs,
  installPacked,
  linkGit,
};
