// Jest starts with the largest files until it has times of its own, which CI never has. Ours are slow by the tools that
// they drive, not by their size, and a slow one that starts last leaves the other workers idle.
const path = require('node:path');
const Sequencer = require('@jest/test-sequencer').default;

const SLOW =
  /^(nx-|rush-|(install|job-commit|many-machines|model|package|packages|recipes|run-reach|guard|guard-managers)\.)/;
const isSlow = (test) => SLOW.test(path.basename(test.path));

module.exports = class extends Sequencer {
  sort(tests) {
    return super.sort(tests).sort((a, b) => isSlow(b) - isSlow(a));
  }
};
