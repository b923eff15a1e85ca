// Makes a small monorepo in a temporary folder, clones it sparsely and switches profiles.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { spawnSync } = require('node:child_process');
const { listFiles, writeFiles } = require('./support/files');
const { shop } = require('./support/fixtures');

const CLI = path.join(__dirname, '..', 'dist', 'plugin', 'monosparse.js');
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'monosparse-demo-'));
const [origin, clone] = ['origin', 'shop'].map((name) => path.join(folder, name));
const env = { ...process.env, GIT_CONFIG_GLOBAL: path.join(folder, 'gitconfig'), GIT_CONFIG_NOSYSTEM: '1' };

function run(cwd, program, args, expectedCode = 0) {
  const { status } = spawnSync(program, args, { cwd, env, stdio: 'inherit' });
  if (status !== expectedCode) throw new Error(`${args.join(' ')} ended with ${status}`);
}

function monosparse(cwd, args, expectedCode) {
  console.log(`\n$ monosparse ${args.join(' ')}`);
  run(cwd, process.execPath, [CLI, ...args], expectedCode);
}

function showTree() {
  console.log();
  let previous = [];
  for (const parts of listFiles(clone).map((file) => file.split('/'))) {
    const shared = parts.findIndex((part, depth) => part !== previous[depth]);
    parts
      .slice(shared)
      .forEach((part, offset) =>
        console.log(`${'  '.repeat(shared + offset + 2)}${part}${shared + offset < parts.length - 1 ? '/' : ''}`),
      );
    previous = parts;
  }
}

try {
  writeFiles(folder, { gitconfig: '[user]\nname = Demo\nemail = demo@example.com\n' });
  writeFiles(origin, shop());
  for (const args of [
    ['init', '-q', '-b', 'main'],
    ['add', '.'],
    ['commit', '-qm', 'A small shop'],
  ]) {
    run(origin, 'git', args);
  }

  monosparse(folder, ['clone', 'origin', 'shop', '--profile', 'web']);
  showTree();
  monosparse(clone, ['why', 'util']);
  monosparse(clone, ['checkout', '--profile', 'api']);
  showTree();
  console.log('\nAfter an edit to apps/api/src/index.js, the way back is refused:');
  writeFiles(clone, { 'apps/api/src/index.js': '// work in progress\n' });
  monosparse(clone, ['checkout', '--profile', 'web'], 3);
  monosparse(clone, ['checkout', '--add-profile', 'docs']);
  showTree();
  monosparse(clone, ['status']);
} finally {
  fs.rmSync(folder, { recursive: true, force: true });
}
