// A workspace for the guard's tests: kettle is selected, ladle is absent, and the root depends on lid.
/* global expect */
const { spawn } = require('node:child_process');
const { MANAGERS, member, rootFiles } = require('./managers');

/** `node --test` passes where it finds no test, and loads no other file first. */
const SCRIPTS = {
  test: 'touch test.ran && ls src',
  node: `node -e "fs.writeFileSync('node.ran','')"`,
  empty: 'node --test',
};

function kitchen(manager, scripts = {}, ladle = {}) {
  return {
    ...rootFiles(manager, ['pk/*'], {
      devDependencies: { lid: MANAGERS[manager].local },
      scripts: { check: 'node pk/check.js', ...scripts },
    }),
    'pk/check.js':
      "const fs = require('fs');\nconst names = fs.readdirSync(__dirname).filter((name) => fs.existsSync([__dirname, name, 'src'].join('/')));\nconsole.log(`checked ${names}`, ...process.argv.slice(2));\n",
    ...member('pk/lid', { scripts: { test: 'true' } }),
    ...member('pk/kettle', { scripts: SCRIPTS, files: ['src'] }),
    ...member('pk/ladle', { scripts: { ...SCRIPTS, ...ladle }, files: ['src'] }),
  };
}

const stopped = {
  code: 1,
  output: expect.stringMatching(/monosparse: ladle is not checked out[^]*monosparse run -- [^]*--absent-tasks skip/),
};

const ran = (repo) => repo.files().filter((file) => file.endsWith('.ran'));

/** Runs a line of shell in a real terminal, and presses `key` at each question. */
function atTerminal(repo, line, key) {
  const env = { ...repo.box.env, GIT_TERMINAL_PROMPT: undefined, SHELL: '/bin/sh' };
  const child = spawn('script', ['-qec', line, '/dev/null'], { cwd: repo.root, env });
  const result = { output: '', questions: 0 };
  child.stdout.on('data', (chunk) => {
    result.output += chunk;
    for (; result.questions < result.output.split('Any other key stops.').length - 1; result.questions++) {
      child.stdin.write(key);
    }
  });
  return new Promise((resolve) => child.on('close', (code) => resolve({ ...result, code })));
}

module.exports = { atTerminal, kitchen, ran, stopped };
