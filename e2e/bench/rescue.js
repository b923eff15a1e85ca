// What the rescue of untracked files adds to plain Git. The floor is the same clone with no hook and no monitor.
const fs = require('node:fs');
const { sourceOf } = require('./generate');

const SIDES = { ours: [], floor: ['-c', 'core.fsmonitor=false', '-c', 'core.hooksPath=none'] };
const git = (side, ...words) => ['git', '-C', side, ...SIDES[side], ...words];

function rescue(bench, url) {
  const rows = [];
  const compare = (name, wordsFor) => {
    let round = 0;
    bench.repeat(() => {
      const words = wordsFor(round++);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1100);
      for (const side of Object.keys(SIDES)) {
        bench.run(git(side, 'status'));
        bench.time(side === 'ours' ? name : `${name}, floor`, side, git(side, ...words));
      }
    });
    rows.push([name, `${name}, floor`]);
  };
  const both = (...words) => Object.keys(SIDES).forEach((side) => bench.run(git(side, ...words)));
  const switching = (name) => {
    both('switch', '--quiet', 'main');
    compare(name, (round) => ['switch', '--quiet', round % 2 === 0 ? 'topic' : 'main']);
  };
  bench.remove('ours', 'floor');
  for (const side of Object.keys(SIDES)) bench.run(['monosparse', 'clone', url, side, '--profile', 'a']);
  both('switch', '--quiet', 'topic');
  compare('git status', () => ['status']);
  for (const amount of [0, 5, 1000]) {
    for (const side of Object.keys(SIDES)) {
      for (let file = 0; file < amount; file++) fs.writeFileSync(bench.at(`${side}/${sourceOf(0, 2)}.${file}`), '');
    }
    switching(`git switch, ${amount} untracked files`);
  }
  both('clean', '--force', '--quiet');
  both('config', '--worktree', 'index.sparse', 'true');
  both('sparse-checkout', 'reapply');
  compare('git status, sparse index', () => ['status']);
  switching('git switch, sparse index');
  bench.report('The rescue', rows);
}

module.exports = { rescue };
