// What the guard adds to a script of a present member, with 999 absent ones.
const fs = require('node:fs');
const path = require('node:path');
const { writeFiles } = require('../support/files');
const { member, rootFiles } = require('../support/fixtures');
const { binOf, installSet } = require('../support/tools');

const MEMBERS = 1000;
/** A difference of milliseconds needs more rounds than a ratio does. */
const ROUNDS_EACH = 5;
const RELEASES = {
  npm: { manager: 'npm' },
  'pnpm 10': { manager: 'pnpm', set: 'workspaces' },
  'pnpm 12': { manager: 'pnpm', set: 'pnpm12' },
  'Yarn 1': { manager: 'yarn', set: 'managers' },
  'Yarn 4': { manager: 'berry', set: 'berry' },
};

async function addedBy(bench, name) {
  const { manager, set } = RELEASES[name];
  if (set) await installSet(set);
  const program = set ? path.join(binOf(set), manager.replace('berry', 'yarn')) : manager;
  const inFolder = (folder, ...words) => ['sh', '-c', 'cd "$0" && exec "$@"', folder, ...words];
  bench.remove('ours', 'floor', 'other');
  const members = Array.from({ length: MEMBERS }, (_, index) =>
    member(`pk/p${index}`, { scripts: { test: 'node -e 0' } }),
  );
  writeFiles(
    bench.at('other'),
    Object.assign(rootFiles(manager, ['pk/*'], { scripts: { test: 'node -e 0' } }), ...members),
  );
  bench.run(['git', 'init', '--quiet', 'other']);
  bench.run(inFolder('other', program, 'install'));
  for (const side of ['floor', 'ours']) {
    writeFiles(bench.at('other'), { '.sparse/config.json': { scriptGuard: side === 'ours' } });
    bench.run(['git', '-C', 'other', 'add', '-A']);
    bench.run(['git', '-C', 'other', 'commit', '-qm', 'next']);
    bench.run(['monosparse', 'clone', bench.at('other'), side, '--to', 'p0']);
    bench.run(inFolder(side, program, 'install'));
  }
  if (!fs.existsSync(bench.at('ours/pk/p1/README.not checked out, use monosparse run'))) {
    throw new Error('The guard is not on.');
  }
  bench.repeat(() => {
    for (let round = 0; round < ROUNDS_EACH; round++) {
      for (const side of ['ours', 'floor']) {
        bench.time(`${name}, ${side}`, side, inFolder(`${side}/pk/p0`, program, 'run', 'test'));
      }
    }
  });
  const [guarded, plain] = ['ours', 'floor'].map((side) => `${name}, ${side}`);
  return `| ${name} | ${Math.round(bench.median(plain))} | ${Math.round(bench.medianDifference(guarded, plain))} |`;
}

async function scriptGuard(bench) {
  console.log('\n### The guard\n\n| manager | ms without | ms added |\n| --- | --- | --- |');
  for (const name of Object.keys(RELEASES)) console.log(await addedBy(bench, name));
}

module.exports = { scriptGuard };
